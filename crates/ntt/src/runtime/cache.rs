//! The twiddle tables that were built last.

use super::InstructionSet;
use super::fork::lock_shared;
use crate::options::Multiplier;
use crate::tuning::{KEPT_TABLE_BYTES, KEPT_TABLE_SETS};
use std::any::Any;
use std::sync::{Arc, Mutex};

/// What a set of tables was built for.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    isa: InstructionSet,
    multiplier: Multiplier,
    /// A list of several primes is a prefix of a fixed one, so these two name it. The
    /// floating-point transform has none.
    first_prime: Option<u64>,
    primes: usize,
}

impl Key {
    fn new(isa: InstructionSet, multiplier: Multiplier, primes: &[u64]) -> Self {
        Self { isa, multiplier, first_prime: primes.first().copied(), primes: primes.len() }
    }
}

struct Entry {
    key: Key,
    bytes: usize,
    tables: Arc<dyn Any + Send + Sync>,
}

/// Oldest first. Tables are built outside the lock: threads that race each build their own, and
/// none waits.
pub(crate) struct Cache(Mutex<Vec<Entry>>);

impl Cache {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn release(&self) {
        let _freed_after_the_lock = lock_shared(&self.0).map(|mut kept| std::mem::take(&mut *kept));
    }

    pub fn find<T: Any + Send + Sync>(
        &self,
        isa: InstructionSet,
        multiplier: Multiplier,
        primes: &[u64],
    ) -> Option<Arc<T>> {
        let key = Key::new(isa, multiplier, primes);
        let tables = lock_shared(&self.0)?.iter().find(|entry| entry.key == key)?.tables.clone();
        tables.downcast().ok()
    }

    pub fn keep(
        &self,
        isa: InstructionSet,
        multiplier: Multiplier,
        primes: &[u64],
        tables: Arc<dyn Any + Send + Sync>,
        bytes: usize,
    ) {
        let Some(mut kept) = lock_shared(&self.0) else { return };
        let key = Key::new(isa, multiplier, primes);
        kept.retain(|old| old.key != key);
        if bytes <= KEPT_TABLE_BYTES && kept.try_reserve(1).is_ok() {
            kept.push(Entry { key, bytes, tables });
        }
        while kept.len() > KEPT_TABLE_SETS
            || kept.iter().map(|entry| entry.bytes).sum::<usize>() > KEPT_TABLE_BYTES
        {
            kept.remove(0);
        }
    }
}

//! The twiddle tables that were built last.

use super::InstructionSet;
use super::fork::lock_shared;
use crate::options::Multiplier;
use crate::tuning::KEPT_TABLE_SETS;
use std::any::Any;
use std::sync::{Arc, Mutex};

/// What a set of tables was built for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TableKey {
    isa: InstructionSet,
    multiplier: Multiplier,
    /// A list of several primes is a prefix of a fixed one, so these two name it. The
    /// floating-point transform has none.
    first_prime: Option<u64>,
    primes: usize,
}

impl TableKey {
    pub fn new(isa: InstructionSet, multiplier: Multiplier, primes: &[u64]) -> Self {
        Self { isa, multiplier, first_prime: primes.first().copied(), primes: primes.len() }
    }
}

struct KeptTables {
    key: TableKey,
    bytes: usize,
    tables: Arc<dyn Any + Send + Sync>,
}

/// Oldest first. Tables are built outside the lock: threads that race each build their own, and
/// none waits.
pub(super) struct TableCache(Mutex<Vec<KeptTables>>);

impl TableCache {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn find<T: Any + Send + Sync>(&self, key: TableKey) -> Option<Arc<T>> {
        let tables = lock_shared(&self.0)?.iter().find(|entry| entry.key == key)?.tables.clone();
        tables.downcast().ok()
    }

    /// Keeps `tables`, which take `bytes`, and drops older ones to stay within `limit` bytes.
    pub fn keep(
        &self,
        key: TableKey,
        tables: Arc<dyn Any + Send + Sync>,
        bytes: usize,
        limit: usize,
    ) {
        let Some(mut kept) = lock_shared(&self.0) else { return };
        kept.retain(|old| old.key != key);
        if bytes <= limit && kept.try_reserve(1).is_ok() {
            kept.push(KeptTables { key, bytes, tables });
        }
        drop_oldest(&mut kept, limit);
    }

    /// Drops tables until at most `limit` bytes are left, and returns how many bytes are.
    pub fn trim(&self, limit: usize) -> usize {
        lock_shared(&self.0).map_or(0, |mut kept| drop_oldest(&mut kept, limit))
    }
}

fn drop_oldest(kept: &mut Vec<KeptTables>, limit: usize) -> usize {
    kept.retain(|entry| entry.bytes <= limit);
    let mut bytes = kept.iter().map(|entry| entry.bytes).sum();
    while kept.len() > KEPT_TABLE_SETS || bytes > limit {
        bytes -= kept.remove(0).bytes;
    }
    if kept.is_empty() {
        *kept = Vec::new();
    }
    bytes
}

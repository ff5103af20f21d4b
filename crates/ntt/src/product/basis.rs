//! A list of primes made ready for products, and the engine's cache of them.

use crate::backend::Proof;
use crate::kernel::Select;
use crate::parallel::lock;
use crate::product::primes::MAX_PRIMES;
use crate::transform::Transform;
use crate::tuning::{FIRST_TABLE_ENTRIES, KEPT_BASES, KEPT_TABLE_BYTES};
use crate::{Engine, Multiplier, Result, memory};
use modmath_core::lanes::Word;
use modmath_core::{LongModulus, Modulus, crt, primes};
use std::any::Any;
use std::sync::{Arc, Mutex};

/// One prime of a product.
pub(super) struct Channel<W> {
    pub transform: Transform<W>,
    /// Garner's weights for the earlier digits, as factors.
    weights: [[W; 2]; MAX_PRIMES],
    /// Garner's weight for this prime's residue, times what the leaves divide by.
    scale: u64,
}

pub(super) struct Basis<W> {
    pub channels: Vec<Channel<W>>,
}

impl<W: Select> Basis<W> {
    fn new(key: Key, list: &[u64], entries: usize) -> Result<Self> {
        let order_bits = |prime: &u64| (prime - 1).trailing_zeros();
        let first = list
            .iter()
            .map(|prime| 1u64 << (order_bits(prime) - 1))
            .fold(FIRST_TABLE_ENTRIES as u64, u64::min);
        let entries = entries.max(first as usize);
        let mut channels = memory::with_capacity(list.len())?;
        for (index, &prime) in list.iter().enumerate() {
            if !primes::is_prime(prime) {
                return Err(modmath_core::Error::NotPrime { modulus: prime }.into());
            }
            let (ring, kernel) =
                (LongModulus::new(prime)?, W::kernel(key.proof, key.multiplier, prime)?);
            let mut plain = [0; MAX_PRIMES];
            crt::garner_weights(&list[..=index], &mut plain[..=index])?;
            let mut weights = [[W::zeroed(); 2]; MAX_PRIMES];
            for (factor, &weight) in weights.iter_mut().zip(&plain[..index]) {
                *factor = kernel.factor(weight);
            }
            let scale = ring.mul(plain[index], ring.pow(2, kernel.fold_shift().into()));
            let order_bits = order_bits(&prime);
            let transform =
                Transform::new(kernel, ring, any_root(&ring, order_bits), order_bits, entries)?;
            channels.push(Channel { transform, weights, scale });
        }
        Ok(Self { channels })
    }
}

/// A primitive root of the largest order 2^`order_bits`. Any non-square leads to one, which saves
/// factoring `p - 1`.
fn any_root(ring: &LongModulus, order_bits: u32) -> u64 {
    let mut candidates =
        (2..ring.modulus()).map(|base| ring.pow(base, (ring.modulus() - 1) >> order_bits));
    candidates.find(|&root| ring.is_minus_one(ring.pow(root, 1 << (order_bits - 1)))).unwrap_or(1)
}

impl<W: Word> Basis<W> {
    pub fn lanes(&self) -> usize {
        self.channels[0].transform.kernel.lanes()
    }

    pub fn leaf(&self) -> usize {
        self.channels[0].transform.kernel.leaf()
    }

    pub fn primes(&self) -> impl ExactSizeIterator<Item = u64> {
        self.channels.iter().map(|channel| channel.transform.ring.modulus())
    }

    /// Entries per twiddle table.
    pub fn entries(&self) -> usize {
        self.channels[0].transform.entries()
    }

    /// Garner's method for the residues that an inverse transform of `len` words leaves.
    pub fn garner(&self, len: usize) -> Garner<'_, W> {
        let mut scales = [[W::zeroed(); 2]; MAX_PRIMES];
        for (slot, Channel { transform, scale, .. }) in scales.iter_mut().zip(&self.channels) {
            // The number of leaves divides p - 1, which gives its inverse.
            let prime = transform.ring.modulus();
            let inverse = prime - ((prime - 1) >> (len / self.leaf()).ilog2());
            *slot = transform.kernel.factor(transform.ring.mul(*scale, inverse));
        }
        Garner { channels: &self.channels, scales }
    }
}

pub(super) struct Garner<'a, W> {
    channels: &'a [Channel<W>],
    scales: [[W; 2]; MAX_PRIMES],
}

impl<W: Word> Garner<'_, W> {
    /// Fills `out` with the terms modulo the first prime.
    pub fn only_digit(&self, out: &mut [W], residues: &[W]) {
        self.channels[0].transform.kernel.only_digit(out, residues, self.scales[0]);
    }

    /// Turns the residues for each prime into digits in place. Places beyond the last prime are
    /// empty.
    pub fn digits<'a>(&self, residues: impl Iterator<Item = &'a mut [W]>) -> [&'a [W]; MAX_PRIMES] {
        let mut digits: [&[W]; MAX_PRIMES] = [&[]; MAX_PRIMES];
        for (index, (channel, residues)) in self.channels.iter().zip(residues).enumerate() {
            channel.transform.kernel.next_digit(
                residues,
                self.scales[index],
                &digits,
                &channel.weights[..index],
            );
            digits[index] = residues;
        }
        digits
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Key {
    proof: Proof,
    multiplier: Multiplier,
    word_bits: u32,
    /// A list of several primes is a prefix of the multiplier's, so these two name it.
    first_prime: u64,
    primes: usize,
}

struct Entry {
    key: Key,
    bytes: usize,
    basis: Arc<dyn Any + Send + Sync>,
}

/// The latest bases built, oldest first. They are built outside the lock: threads that race each
/// build their own, and none waits.
#[derive(Default)]
pub(crate) struct BasisCache(Mutex<Vec<Entry>>);

impl BasisCache {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn release(&self) {
        *lock(&self.0) = Vec::new();
    }

    fn find<W: Word>(&self, key: Key) -> Option<Arc<Basis<W>>> {
        let basis = lock(&self.0).iter().find(|entry| entry.key == key)?.basis.clone();
        basis.downcast().ok()
    }

    fn keep(&self, entry: Entry) {
        let mut kept = lock(&self.0);
        kept.retain(|old| old.key != entry.key);
        if entry.bytes <= KEPT_TABLE_BYTES && kept.try_reserve(1).is_ok() {
            kept.push(entry);
        }
        while kept.len() > KEPT_BASES
            || kept.iter().map(|entry| entry.bytes).sum::<usize>() > KEPT_TABLE_BYTES
        {
            kept.remove(0);
        }
    }
}

/// The basis of these odd primes, with tables of at least `entries`.
pub(super) fn basis<W: Select>(
    engine: &Engine,
    primes: &[u64],
    entries: usize,
) -> Result<Arc<Basis<W>>> {
    let key = Key {
        proof: *engine.proof()?,
        multiplier: engine.multiplier,
        word_bits: W::BITS,
        first_prime: primes[0],
        primes: primes.len(),
    };
    let cache = &engine.resources().bases;
    if let Some(basis) = cache.find(key).filter(|basis| basis.entries() >= entries) {
        return Ok(basis);
    }
    let basis = Basis::new(key, primes, entries)?;
    memory::check_headroom()?;
    let basis = Arc::new(basis);
    let bytes = basis.channels.iter().map(|channel| channel.transform.bytes()).sum();
    cache.keep(Entry { key, bytes, basis: basis.clone() });
    Ok(basis)
}

//! A list of primes made ready for products.

use super::garner::Weights;
use crate::error::Result;
use crate::kernel::KernelWord;
use crate::runtime::{Context, TableKey, memory};
use crate::transform::NttPrime;
use crate::tuning::FIRST_TABLE_ENTRIES;
use modmath_core::LongModulus;
use modmath_core::primes::{self, roots::two_adic_root};
use std::sync::Arc;

pub(crate) struct Basis<W> {
    pub primes: Vec<NttPrime<W>>,
    /// Garner's constants for each prime.
    pub(super) weights: Vec<Weights<W>>,
}

impl<W: KernelWord> Basis<W> {
    /// The basis of these odd primes, with twiddle tables of at least `entries`: from the cache, or
    /// else built and cached.
    pub fn get(cx: Context, list: &[u64], entries: usize) -> Result<Arc<Self>> {
        let key = TableKey::new(cx.isa, cx.settings.multiplier, list);
        let cached = cx.kept_tables::<Self>(key);
        if let Some(basis) = cached.filter(|basis| basis.entries() >= entries) {
            return Ok(basis);
        }
        let basis = Self::new(cx, list, None, entries)?;
        memory::check_headroom()?;
        let basis = Arc::new(basis);
        let bytes = basis.primes.iter().map(NttPrime::bytes).sum();
        cx.keep_tables(key, basis.clone(), bytes);
        Ok(basis)
    }

    /// Not cached. Residues that are stored or sent name their `roots`, each of the largest order
    /// that is a power of two; otherwise any will do.
    pub fn new(cx: Context, list: &[u64], roots: Option<&[u64]>, entries: usize) -> Result<Self> {
        let order_bits = |prime: &u64| (prime - 1).trailing_zeros();
        let most = list.iter().map(|prime| 1u64 << (order_bits(prime) - 1));
        let entries = entries.max(most.fold(FIRST_TABLE_ENTRIES as u64, u64::min) as usize);
        let mut basis = Self {
            primes: memory::with_capacity(list.len())?,
            weights: memory::with_capacity(list.len())?,
        };
        for (index, &prime) in list.iter().enumerate() {
            if !primes::is_prime(prime) {
                return Err(modmath_core::Error::NotPrime { modulus: prime }.into());
            }
            let kernel = W::kernel(cx.isa, cx.settings.multiplier, prime)?;
            let (ring, order_bits) = (LongModulus::new(prime)?, order_bits(&prime));
            let root = roots.map_or_else(|| two_adic_root(&ring), |roots| roots[index]);
            let prime = NttPrime::new(kernel, ring, root, order_bits, entries)?;
            basis.weights.push(Weights::new(&prime, &list[..=index])?);
            basis.primes.push(prime);
        }
        Ok(basis)
    }

    /// Entries per twiddle table.
    pub fn entries(&self) -> usize {
        self.primes[0].entries()
    }
}

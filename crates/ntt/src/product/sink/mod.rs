//! How the terms of a product modulo primes become its result: limbs or decimal words here, and
//! residues or signed integers in `convolution`.

mod decimal;
mod limbs;

pub(crate) use {decimal::DecimalSink, limbs::LimbSink};

use super::GROUP;
use crate::kernel::crt::Digits;

/// The way from a product's terms to its result, which the pipeline sees as bytes.
///
/// A sink for integers passes a *carry* from each term to the next. Threads write separate runs of
/// the result, each from a carry of zero, and the carries out of the runs are added in afterwards.
pub(crate) trait Sink: Sync {
    /// The bytes that a group of terms fills.
    fn group_bytes(&self) -> usize;

    /// Whether the result is just the residues modulo the only prime, in unsigned words.
    fn takes_residues(&self) -> bool {
        false
    }

    /// Fills `out` from `carry` and whole groups of terms, of which the first is term `first` of
    /// the product. Returns the carry out, unless `out` ends within the last group.
    ///
    /// Each byte of the result comes here once. It is as the caller left it, unless the request lends the result as scratch.
    fn write(&self, out: &mut [u8], terms: Digits<u64>, first: usize, carry: u128) -> u128;

    /// Adds `carry` to what is written already, and returns what is left of it.
    fn add_carry(&self, _out: &mut [u8], carry: u128) -> u128 {
        carry
    }
}

impl dyn Sink + '_ {
    /// Adds to each run the carry of the one before, and returns the carry of them all.
    pub(super) fn join_runs<'a>(
        &self,
        runs: impl Iterator<Item = &'a mut [u8]>,
        carries: &[u128],
    ) -> u128 {
        runs.zip(carries).fold(0, |carry, (run, own)| self.add_carry(run, carry) + own)
    }

    /// The bytes that these many terms fill, rounded up to groups.
    pub(super) fn bytes_for(&self, terms: usize) -> usize {
        terms.div_ceil(GROUP).saturating_mul(self.group_bytes())
    }

    /// The terms that fill these many bytes, likewise.
    pub(super) fn terms_for(&self, bytes: usize) -> usize {
        bytes.div_ceil(self.group_bytes()) * GROUP
    }
}

//! Garner's method: from a term's residues to its digits in the mixed radix of the primes,
//! `x = v0 + p0 (v1 + p1 (v2 + ...))`. Modulo prime `k`, digit `k` comes from residue `k` by taking away
//! `v0` and dividing by `p0`, then the same with `v1` and `p1`, and so on.
//!
//! The kernels only add, so they work on the negative: `(-r + v0) / p0`, and so on, with the last
//! divisor negated.

use super::Basis;
use super::primes::{MAX_NARROW_PRIMES, MAX_PRIMES};
use crate::error::Result;
use crate::kernel::crt::{Digits, join_digits};
use crate::runtime::InstructionSet;
use crate::runtime::memory::Aligned;
use crate::transform::NttPrime;
use crate::tuning::{CRT_TERMS, JOINED_TERMS};
use modmath_core::Modulus;
use modmath_core::crt::garner_weights;
use modmath_core::isa::Word;
use std::ops::{Deref, Range};

/// The constants for one digit.
pub(super) struct Weights<W> {
    /// The inverses of the primes before it, as factors.
    earlier: [[W; 2]; MAX_PRIMES],
    /// The sign of its residue, times what the leaves' products were divided by.
    own: u64,
}

impl<W: Word> Weights<W> {
    /// `prime` is the last of `list`.
    pub fn new(prime: &NttPrime<W>, list: &[u64]) -> Result<Self> {
        let (NttPrime { kernel, ring, .. }, last) = (prime, list.len() - 1);
        let mut earlier = [[W::zeroed(); 2]; MAX_PRIMES];
        for (index, factor) in earlier[..last].iter_mut().enumerate() {
            // Each division is Garner's step for two primes, whose weights are `-1 / p` and `1 / p`.
            let mut weights = [0; 2];
            garner_weights(&[list[index], list[last]], &mut weights)?;
            let [negated, inverse] = weights;
            *factor = kernel.factor(if index + 1 == last { negated } else { inverse });
        }
        let own = ring.pow(2, kernel.montgomery_bits().into());
        Ok(Self { earlier, own: if last == 0 { own } else { ring.neg(own) } })
    }
}

/// The radices of the digits that [`Garner::digits`] gives. Digits of 32-bit primes are joined in
/// pairs, so that what follows works in whole words.
#[derive(Clone, Copy)]
pub(crate) struct Radices {
    values: [u64; MAX_PRIMES],
    len: usize,
}

impl Radices {
    pub fn new(primes: &[u64], word_bits: u32) -> Self {
        let groups = primes.chunks(64 / word_bits as usize);
        let mut radices = Self { values: [1; MAX_PRIMES], len: groups.len() };
        for (radix, group) in radices.values.iter_mut().zip(groups) {
            *radix = group.iter().product();
        }
        radices
    }
}

impl Deref for Radices {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.values[..self.len]
    }
}

/// Garner's method for the residues that one inverse transform leaves.
pub(crate) struct Garner<'a, W> {
    isa: InstructionSet,
    basis: &'a Basis<W>,
    /// Each residue's weight, over the factor that the transform has left in it.
    scales: [[W; 2]; MAX_PRIMES],
}

impl<'a, W: Word> Garner<'a, W> {
    /// For a transform of `len` words.
    pub fn new(isa: InstructionSet, basis: &'a Basis<W>, len: usize) -> Self {
        Self::scaled(isa, basis, |prime| {
            // The number of leaves divides p - 1, which gives its inverse.
            let p = prime.ring.modulus();
            p - ((p - 1) >> (len.ilog2() - prime.kernel.leaf().ilog2()))
        })
    }

    /// For residues that are right once they are multiplied by `scale_for` their prime and by the kernel's
    /// Montgomery radix.
    pub fn scaled(
        isa: InstructionSet,
        basis: &'a Basis<W>,
        scale_for: impl Fn(&NttPrime<W>) -> u64,
    ) -> Self {
        let mut scales = [[W::zeroed(); 2]; MAX_PRIMES];
        for (scale, (prime, weights)) in
            scales.iter_mut().zip(basis.primes.iter().zip(&basis.weights))
        {
            *scale = prime.kernel.factor(prime.ring.mul(weights.own, scale_for(prime)));
        }
        Self { isa, basis, scales }
    }

    /// Fills `out` with the terms modulo the first prime.
    pub fn only_digit(&self, out: &mut [W], residues: &[W]) {
        self.basis.primes[0].kernel.only_digit(out, residues, self.scales[0]);
    }

    /// Turns residues modulo the first prime, a multiple of 64 of them, into the first digits.
    pub fn first_digit(&self, residues: &mut [W]) {
        self.basis.primes[0].kernel.next_digit(residues, self.scales[0], &[], &[]);
    }

    /// [`only_digit`](Self::only_digit) from residues in 32-bit words, which it overwrites.
    pub fn only_digit_widened(&self, out: &mut [u64], residues: &mut [W]) {
        for (out, residues) in out.chunks_mut(CRT_TERMS).zip(residues.chunks_mut(CRT_TERMS)) {
            let residues = &mut residues[..out.len().next_multiple_of(64)];
            self.first_digit(residues);
            join_digits(self.isa, out, bytemuck::cast_slice(residues), &[], 0);
        }
    }

    /// Turns the residues for each prime into digits, in place, and hands those of each range of
    /// terms to `take`, in order. The ranges are whole multiples of 64 terms, as the residues are.
    ///
    /// The first `known` of the `residues` are digits already.
    pub fn digits<'r>(
        &self,
        residues: impl Iterator<Item = &'r mut [W]>,
        known: usize,
        mut take: impl FnMut(Range<usize>, Digits<u64>),
    ) {
        let Basis { primes, weights } = self.basis;
        let mut digits: [&[W]; MAX_PRIMES] = [&[]; MAX_PRIMES];
        for (k, (prime, residues)) in primes.iter().zip(residues).enumerate() {
            if k >= known {
                prime.kernel.next_digit(
                    residues,
                    self.scales[k],
                    &digits,
                    &weights[k].earlier[..k],
                );
            }
            digits[k] = residues;
        }
        let len = digits[0].len();
        if W::BITS == 64 {
            return take(0..len, &digits.map(bytemuck::cast_slice)[..primes.len()]);
        }
        let Aligned(joined) = &mut Aligned([[0; JOINED_TERMS]; MAX_NARROW_PRIMES.div_ceil(2)]);
        for start in (0..len).step_by(JOINED_TERMS) {
            let terms = start..len.min(start + JOINED_TERMS);
            let digit =
                |k: usize| bytemuck::cast_slice(digits[k].get(terms.clone()).unwrap_or_default());
            for (k, joined) in (0..primes.len()).step_by(2).zip(&mut *joined) {
                join_digits(
                    self.isa,
                    joined,
                    digit(k),
                    digit(k + 1),
                    primes[k].ring.modulus() as u32,
                );
            }
            take(
                terms.clone(),
                &joined.each_ref().map(|digit| &digit[..terms.len()])[..primes.len().div_ceil(2)],
            );
        }
    }
}

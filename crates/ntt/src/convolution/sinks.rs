//! How the terms of an unsigned convolution leave the pipeline.

use super::ring::Ring;
use crate::backend::Proof;
use crate::kernel::{Digits, weighted_sums};
use crate::product::Sink;
use crate::product::primes::MAX_PRIMES;
use modmath_core::Modulus;
use modmath_core::lanes::Word;
use std::marker::PhantomData;

/// Writes terms that were computed modulo the ring's own prime.
pub(super) struct Copied<T>(pub Proof, pub PhantomData<T>);

impl<T: Word, W: Word> Sink<W> for Copied<T> {
    type Item = T;

    fn as_words<'a>(&self, out: &'a mut [T]) -> Option<&'a mut [W]> {
        (T::BITS == W::BITS).then(|| bytemuck::cast_slice_mut(out))
    }

    fn write(&self, out: &mut [T], terms: Digits<W>, _first: usize, _carry: u128) -> u128 {
        let words = terms[0];
        self.0.vectorize(
            #[inline(always)]
            move || {
                for (item, &word) in out.iter_mut().zip(words) {
                    *item = T::truncate(word.into());
                }
            },
        );
        0
    }
}

/// Writes terms that were computed modulo several primes.
pub(super) struct Reduced<T> {
    ring: Ring,
    proof: Proof,
    /// The residue of each digit's place value.
    places: [u64; MAX_PRIMES],
    primes: usize,
    item: PhantomData<T>,
}

impl<T: Word> Reduced<T> {
    pub fn new(ring: Ring, primes: &[u64], proof: Proof) -> Self {
        let mut places = [1; MAX_PRIMES];
        for k in 1..primes.len() {
            places[k] = ring.reduce(u128::from(places[k - 1]) * u128::from(primes[k - 1]));
        }
        Self { ring, proof, places, primes: primes.len(), item: PhantomData }
    }

    /// Each digit is below 2^49, so the sum is far from overflowing.
    #[inline(always)]
    fn write_with(
        &self,
        out: &mut [T],
        terms: Digits<u64>,
        primes: usize,
        reduce: impl Fn(u128) -> u64,
    ) {
        let places = self.places;
        let mut digits: [&[u64]; MAX_PRIMES] = [&[]; MAX_PRIMES];
        for k in 0..primes {
            digits[k] = &terms[k][..out.len()];
        }
        for (i, item) in out.iter_mut().enumerate() {
            let mut sum = u128::from(digits[0][i]);
            for k in 1..primes {
                sum += u128::from(digits[k][i]) * u128::from(places[k]);
            }
            *item = T::truncate(reduce(sum));
        }
    }

    /// A constant count unrolls.
    #[inline(always)]
    fn write_by_words(&self, out: &mut [T], terms: Digits<u64>, reduce: impl Fn(u128) -> u64) {
        match self.primes {
            2 => self.write_with(out, terms, 2, reduce),
            3 => self.write_with(out, terms, 3, reduce),
            4 => self.write_with(out, terms, 4, reduce),
            primes => self.write_with(out, terms, primes, reduce),
        }
    }
}

impl<T: Word> Sink<u64> for Reduced<T> {
    type Item = T;

    fn write(&self, out: &mut [T], terms: Digits<u64>, _first: usize, _carry: u128) -> u128 {
        match self.ring {
            Ring::Masked(mask) => self.write_by_words(out, terms, |sum| sum as u64 & mask),
            Ring::Modulo(ring)
                if weighted_sums(
                    self.proof,
                    ring.modulus(),
                    out,
                    terms,
                    &self.places[..self.primes],
                ) => {}
            Ring::Modulo(ring) => self.write_by_words(out, terms, |sum| ring.reduce_wide(sum)),
        }
        0
    }
}

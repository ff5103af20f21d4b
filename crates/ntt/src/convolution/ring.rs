//! The rings of unsigned convolutions, and how terms are reduced into them.

use super::pairs;
use crate::backend::Proof;
use crate::kernel::Digits;
use crate::product::Sink;
use crate::product::primes::MAX_PRIMES;
use crate::{Error, Result, memory};
use modmath_core::lanes::Word;
use modmath_core::{LongModulus, Modulus};
use std::borrow::Cow;
use std::marker::PhantomData;

#[derive(Clone, Copy)]
pub(super) enum Ring {
    /// Modulo a power of two, from 1 to 2^64: the bits that are kept.
    Masked(u64),
    Modulo(LongModulus),
}

impl Ring {
    pub const WRAPPING: Self = Self::Masked(u64::MAX);

    pub fn new(modulus: u64) -> Result<Self> {
        match modulus {
            0 => Err(Error::ZeroModulus),
            _ if modulus.is_power_of_two() => Ok(Self::Masked(modulus - 1)),
            _ => Ok(Self::Modulo(LongModulus::new(modulus)?)),
        }
    }

    /// The largest residue.
    pub fn max(&self) -> u64 {
        match self {
            Self::Masked(mask) => *mask,
            Self::Modulo(ring) => ring.modulus() - 1,
        }
    }

    #[inline]
    pub fn reduce(&self, value: u128) -> u64 {
        match self {
            Self::Masked(mask) => value as u64 & mask,
            Self::Modulo(ring) => ring.reduce_wide(value),
        }
    }

    #[inline]
    pub fn add<T: Word>(&self, a: T, b: T) -> T {
        T::truncate(match self {
            Self::Masked(mask) => a.into().wrapping_add(b.into()) & mask,
            Self::Modulo(ring) => ring.add(a.into(), b.into()),
        })
    }

    #[inline]
    pub fn sub<T: Word>(&self, a: T, b: T) -> T {
        T::truncate(match self {
            Self::Masked(mask) => a.into().wrapping_sub(b.into()) & mask,
            Self::Modulo(ring) => ring.sub(a.into(), b.into()),
        })
    }

    /// The residues of `terms`, copied only if they are not such already, and a bound on them.
    pub fn residues<'a, T: Word>(
        &self,
        proof: Proof,
        terms: &'a [T],
    ) -> Result<(Cow<'a, [T]>, u64)> {
        let largest: u64 = proof
            .vectorize(
                #[inline(always)]
                || {
                    let mut largest = T::zeroed();
                    for &term in terms {
                        largest = largest.max(term);
                    }
                    largest
                },
            )
            .into();
        if largest <= self.max() {
            return Ok((Cow::Borrowed(terms), largest));
        }
        let reduced = terms.iter().map(|&term| T::truncate(self.reduce(u128::from(term.into()))));
        Ok((Cow::Owned(memory::collect(reduced)?), self.max()))
    }

    /// The convolution by its definition, with one reduction per term. Inputs may be any words.
    pub fn naive<T: Word>(&self, out: &mut [T], a: &[T], b: &[T]) {
        for (k, term) in out.iter_mut().enumerate() {
            // The low and high halves of the products are summed apart, so neither overflows.
            let (low, high) = pairs(a, b, k).fold((0u128, 0u128), |(low, high), (x, y)| {
                let product = u128::from(x.into()) * u128::from(y.into());
                (low + u128::from(product as u64), high + (product >> 64))
            });
            let high =
                if T::BITS == 32 { low >> 64 } else { self.reduce(high + (low >> 64)).into() };
            *term = T::truncate(self.reduce(high << 64 | u128::from(low as u64)));
        }
    }
}

/// Writes terms that were computed modulo several primes.
pub(super) struct Reduced<T> {
    ring: Ring,
    /// The residue of each digit's place value.
    places: [u64; MAX_PRIMES],
    primes: usize,
    item: PhantomData<T>,
}

impl<T: Word> Reduced<T> {
    pub fn new(ring: Ring, primes: &[u64]) -> Self {
        let mut places = [1; MAX_PRIMES];
        for k in 1..primes.len() {
            places[k] = ring.reduce(u128::from(places[k - 1]) * u128::from(primes[k - 1]));
        }
        Self { ring, places, primes: primes.len(), item: PhantomData }
    }

    /// Each digit is below 2^49, so the sum is far from overflowing.
    #[inline(always)]
    fn write_with(&self, out: &mut [T], terms: Digits<u64>, primes: usize) {
        let (ring, places) = (self.ring, self.places);
        let terms = Digits { len: out.len(), ..terms };
        for (i, item) in out.iter_mut().enumerate() {
            let upper = (1..primes).map(|k| u128::from(terms.place(k)[i]) * u128::from(places[k]));
            *item = T::truncate(ring.reduce(upper.sum::<u128>() + u128::from(terms.place(0)[i])));
        }
    }
}

impl<T: Word> Sink<u64> for Reduced<T> {
    type Item = T;

    fn write(&self, out: &mut [T], terms: Digits<u64>, _first: usize, _carry: u128) -> u128 {
        // A constant count unrolls.
        match self.primes {
            2 => self.write_with(out, terms, 2),
            3 => self.write_with(out, terms, 3),
            4 => self.write_with(out, terms, 4),
            primes => self.write_with(out, terms, primes),
        }
        0
    }
}

/// Writes terms that were computed modulo the ring's own prime.
pub(super) struct Copied<T>(pub Proof, pub PhantomData<T>);

impl<T: Word, W: Word> Sink<W> for Copied<T> {
    type Item = T;

    fn write(&self, out: &mut [T], terms: Digits<W>, _first: usize, _carry: u128) -> u128 {
        self.0.vectorize(
            #[inline(always)]
            move || {
                for (item, &term) in out.iter_mut().zip(terms.place(0)) {
                    *item = T::truncate(term.into());
                }
            },
        );
        0
    }
}

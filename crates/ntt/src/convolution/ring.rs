//! The rings of unsigned convolutions, and how terms are reduced into them.

use crate::runtime::{Context, InstructionSet, memory};
use crate::tuning::UNREPORTED_COLUMNS;
use crate::{Error, Result};
use modmath_core::isa::Word;
use modmath_core::{LongModulus, Modulus};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) enum Ring {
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

    /// Adds each of `more` to the residue in `sums`.
    pub fn add_all<T: Word>(&self, isa: InstructionSet, sums: &mut [T], more: &[T]) {
        let largest = self.max();
        isa.vectorize(
            #[inline(always)]
            move || {
                for (sum, &more) in sums.iter_mut().zip(more) {
                    let (x, room) = ((*sum).into(), largest - more.into());
                    *sum = T::truncate(if x > room { x - room - 1 } else { x + more.into() });
                }
            },
        )
    }

    /// The residues of `terms`, copied only if they are not such already, and a bound on them.
    pub fn residues<'a, T: Word>(
        &self,
        cx: Context,
        terms: &'a [T],
    ) -> Result<(Cow<'a, [T]>, u64)> {
        let largest = largest(cx, terms, |term| term)?.into();
        if largest <= self.max() {
            return Ok((Cow::Borrowed(terms), largest));
        }
        let mut reduced = memory::with_capacity(terms.len())?;
        for chunk in terms.chunks(UNREPORTED_COLUMNS) {
            reduced.extend(
                chunk.iter().map(|&term| T::truncate(self.reduce(u128::from(term.into())))),
            );
            cx.check()?;
        }
        Ok((Cow::Owned(reduced), self.max()))
    }

    /// The sum of the products of `pairs` of any words, with one reduction.
    #[inline]
    pub fn sum_of_products<T: Word>(&self, pairs: impl Iterator<Item = (T, T)>) -> T {
        let (mut sum, mut carries) = (0u128, 0u64);
        for (x, y) in pairs {
            let overflows;
            (sum, overflows) = sum.overflowing_add(u128::from(x.into()) * u128::from(y.into()));
            carries += u64::from(T::BITS == 64 && overflows);
        }
        if carries > 0 {
            let high = self.reduce(u128::from(carries) << 64 | sum >> 64);
            sum = u128::from(high) << 64 | u128::from(sum as u64);
        }
        T::truncate(self.reduce(sum))
    }
}

/// The largest `size` of any term, or zero.
pub(super) fn largest<T: Copy, S: Word>(
    cx: Context,
    terms: &[T],
    size: impl Fn(T) -> S,
) -> Result<S> {
    let (isa, mut so_far) = (cx.isa, S::zeroed());
    for chunk in terms.chunks(UNREPORTED_COLUMNS) {
        so_far = isa.vectorize(
            #[inline(always)]
            || {
                let mut largest = so_far;
                for &term in chunk {
                    largest = largest.max(size(term));
                }
                largest
            },
        );
        cx.check()?;
    }
    Ok(so_far)
}

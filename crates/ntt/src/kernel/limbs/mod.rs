//! Loops on the limbs of big integers, for the 52-bit multiplier.

mod packing;
mod recombine;
mod schoolbook;

use super::Digits;
use crate::backend::Proof;
use modmath_core::lanes::IfmaLanes;
use packing::Packing;
use std::ops::RangeInclusive;

/// The digit widths that a [`LimbKernel`] unpacks and recombines: enough for 2^34 limbs.
pub(crate) const DIGIT_BITS: RangeInclusive<u32> = 56..=64;

/// The longest short operand of [`LimbKernel::schoolbook`].
pub(crate) const MAX_SCHOOLBOOK_LIMBS: usize = schoolbook::max_limbs(32);

/// Vector forms of the scalar loops in `bigint`.
pub(crate) trait LimbKernel: Send + Sync {
    /// Fills `digits`, whole vectors of them, from `limbs` followed by zeros.
    fn unpack(&self, digits: &mut [u64], limbs: &[u64], bits: u32);
    /// Writes `carry` plus the terms, spaced `bits` apart, to `limbs`, and returns the carry out.
    /// The terms are in the mixed radix of three primes below 2^49, of which these are the first.
    fn recombine(
        &self,
        limbs: &mut [u64],
        terms: Digits<u64>,
        primes: [u64; 2],
        bits: u32,
        carry: u128,
    ) -> u128;
    /// `out = long * short`, where `out` is as long as the two together.
    fn schoolbook(&self, out: &mut [u64], long: &[u64], short: &[u64]);
}

/// The kernel of this back end, if it has one.
#[inline]
pub(crate) fn kernel(proof: &Proof) -> Option<&dyn LimbKernel> {
    match proof {
        #[cfg(target_arch = "x86_64")]
        Proof::Avx512(lanes) => Some(lanes),
        #[cfg(test)]
        Proof::Emulated(lanes) => Some(lanes),
        _ => None,
    }
}

impl<L: IfmaLanes> LimbKernel for L {
    fn unpack(&self, digits: &mut [u64], limbs: &[u64], bits: u32) {
        let lanes = *self;
        lanes.enter(
            #[inline(always)]
            move || Packing::new(lanes, bits).unpack_all(bytemuck::cast_slice_mut(digits), limbs),
        );
    }

    fn recombine(
        &self,
        limbs: &mut [u64],
        terms: Digits<u64>,
        primes: [u64; 2],
        bits: u32,
        carry: u128,
    ) -> u128 {
        let lanes = *self;
        lanes.enter(
            #[inline(always)]
            move || match bits {
                // Telling the compiler the range folds away masks and packing.
                64 => recombine::recombine(lanes, limbs, terms, primes, 64, carry),
                _ => recombine::recombine(lanes, limbs, terms, primes, bits.clamp(56, 63), carry),
            },
        )
    }

    fn schoolbook(&self, out: &mut [u64], long: &[u64], short: &[u64]) {
        let lanes = *self;
        lanes.enter(
            #[inline(always)]
            move || match short.len() {
                // Clearing the larger buffers would cost as much as a small product.
                len if len <= schoolbook::max_limbs(8) => {
                    schoolbook::multiply::<L, 8>(lanes, out, long, short)
                }
                _ => schoolbook::multiply::<L, 32>(lanes, out, long, short),
            },
        );
    }
}

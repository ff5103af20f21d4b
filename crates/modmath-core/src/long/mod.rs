//! The long multiplier, for any 64-bit modulus.
//!
//! [`LongModulus`] is its one-lane form. Transforms run on Shoup's product below 2^62, and above
//! that on [`Montgomery`], with a shortcut for [`Goldilocks`]. Without vectors, primes below 2^56 run on
//! [`Signed`].

mod delayed_sum;
mod goldilocks;
mod montgomery;
mod signed;

pub use {goldilocks::Goldilocks, montgomery::Montgomery, signed::Signed};

use core::hint::select_unpredictable;

use self::delayed_sum::DelayedSum;
use crate::correction::Correction;
use crate::error::{Result, check_lengths, check_modulus};
use crate::modulus::Modulus;

/// Arithmetic on `u64` residues, for any modulus from 2 to 2^64 - 1.
///
/// A product takes three integer multiplications: Möller and Granlund's division of two words by
/// one, with a reciprocal that [`new`](Self::new) computes.
///
/// ```
/// use modmath_core::{LongModulus, Modulus};
///
/// let ring = LongModulus::new(u64::MAX)?;
/// assert_eq!(ring.mul(1 << 63, 4), 2);
/// assert_eq!(ring.reduce_wide(u128::MAX), 0);
/// # Ok::<(), modmath_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongModulus {
    modulus: u64,
    /// floor((2^64 - 1) / m), for dividing one word.
    word_reciprocal: u64,
    /// The leading zeros of m.
    scale: u32,
    /// m · 2^scale, whose top bit is set.
    divisor: u64,
    /// floor((2^128 - 1) / divisor) - 2^64, for dividing two words.
    wide_reciprocal: u64,
    delayed_sum: Option<DelayedSum>,
}

impl LongModulus {
    /// Prepares arithmetic modulo `modulus`, at the cost of four divisions.
    ///
    /// # Errors
    ///
    /// [`Error::ModulusOutOfRange`](crate::Error::ModulusOutOfRange) for 0 and 1.
    pub fn new(modulus: u64) -> Result<Self> {
        check_modulus(modulus, u64::MAX)?;
        Ok(Self::precompute(modulus))
    }

    /// As `new`, for a modulus that is known to be at least 2.
    pub(crate) fn precompute(modulus: u64) -> Self {
        let scale = modulus.leading_zeros();
        let divisor = modulus << scale;
        Self {
            modulus,
            word_reciprocal: u64::MAX / modulus,
            scale,
            divisor,
            wide_reciprocal: (join(!divisor, u64::MAX) / u128::from(divisor)) as u64,
            delayed_sum: DelayedSum::new(modulus),
        }
    }

    /// The residue of any 128-bit `value`. Fastest when its high word is below the modulus.
    ///
    /// ```
    /// let ring = modmath_core::LongModulus::new(1000)?;
    /// assert_eq!(ring.reduce_wide(1 << 100), 376);
    /// # Ok::<(), modmath_core::Error>(())
    /// ```
    #[inline]
    pub fn reduce_wide(&self, value: u128) -> u64 {
        let (mut high, low) = split(value);
        if high >= self.modulus {
            high = self.reduce(high);
        }
        self.div_rem_wide(high, low).1
    }

    /// The quotient and remainder of high · 2^64 + low by m, for `high` < m; otherwise unspecified.
    #[doc(hidden)]
    #[inline]
    pub fn div_rem_wide(&self, high: u64, low: u64) -> (u64, u64) {
        // The mask tells the compiler that the shift stays within a word.
        self.div_rem_scaled(join(high, low) << (self.scale & 63))
    }

    /// The quotient and remainder of n by m, given n · 2^scale for some n < m · 2^64.
    #[inline]
    fn div_rem_scaled(&self, scaled: u128) -> (u64, u64) {
        let (high, low) = split(scaled);
        let (estimate, fraction) = split(mul_wide(high, self.wide_reciprocal).wrapping_add(scaled));
        let quotient = estimate.wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.divisor));

        // A remainder that wrapped below zero is always above the fraction.
        let overshot = remainder > fraction;
        let mut quotient = quotient.wrapping_sub(overshot.into());
        let mut remainder =
            select_unpredictable(overshot, remainder.wrapping_add(self.divisor), remainder);

        if remainder >= self.divisor {
            rarely_reached();
            quotient = quotient.wrapping_add(1);
            remainder -= self.divisor;
        }
        (quotient, remainder >> self.scale)
    }

    /// The sum of `product(a[i], b[i])` modulo m, where each is at most (m - 1)^2.
    ///
    /// This is the inner product of all four multipliers.
    #[inline]
    pub(crate) fn sum_products<T: Copy>(
        &self,
        a: &[T],
        b: &[T],
        product: impl Fn(T, T) -> u128,
    ) -> Result<u64> {
        check_lengths(a.len(), b.len())?;
        if let Some(delayed_sum) = &self.delayed_sum {
            return Ok(self.reduce_wide(delayed_sum.sum(a, b, product)));
        }
        // Two words have no room for a run of products this large: count the carries in a third.
        let (mut sum, mut carries) = (0_u128, 0_u64);
        for (&a, &b) in a.iter().zip(b) {
            let carry;
            (sum, carry) = sum.overflowing_add(product(a, b));
            carries += u64::from(carry);
        }
        let (high, low) = split(sum);
        Ok(self.reduce_limbs(&[low, high, carries]))
    }
}

impl Modulus for LongModulus {
    type Residue = u64;

    #[inline]
    fn modulus(&self) -> u64 {
        self.modulus
    }

    #[inline]
    fn reduce(&self, value: u64) -> u64 {
        // The reciprocal is short of 2^64 / m by at most 1, so this is right or one too small.
        let (quotient, _) = split(mul_wide(value, self.word_reciprocal));
        (value - quotient * self.modulus).reduce_once(self.modulus)
    }

    #[inline]
    fn to_unsigned(&self, a: u64) -> u64 {
        a
    }

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        // As a - (m - b), because a + b may not fit in a word.
        self.sub(a, self.modulus.wrapping_sub(b))
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        a.sub_modulo(b, self.modulus)
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        self.div_rem_scaled(mul_wide(a, b << self.scale)).1
    }

    fn reduce_limbs(&self, limbs: &[u64]) -> u64 {
        limbs.iter().rfold(0, |high, &limb| self.div_rem_wide(high, limb).1)
    }

    fn inner_product(&self, a: &[u64], b: &[u64]) -> Result<u64> {
        self.sum_products(a, b, mul_wide)
    }
}

/// Keeps a well-predicted branch from being compiled to conditional moves.
#[cold]
#[inline]
fn rarely_reached() {}

#[inline]
pub(crate) fn mul_wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The high and the low word.
#[inline]
fn split(value: u128) -> (u64, u64) {
    ((value >> 64) as u64, value as u64)
}

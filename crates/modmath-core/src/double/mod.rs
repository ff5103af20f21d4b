//! The double multiplier, for moduli below 2^52. `docs/multipliers.md` proves its bounds.
//!
//! [`DoubleModulus`] is its one-lane form. Transforms run on its vector forms, for primes below
//! 2^50: [`Ifma`] on AVX-512, and [`Fma`] or [`Biased`] on AVX2 and NEON.

mod biased;
mod fma;
mod ifma;
mod slices;

pub use {
    biased::{BIASED_PRIMES, Biased},
    fma::Fma,
    ifma::Ifma,
};

use core::hint::select_unpredictable;

use crate::correction::Correction;
use crate::error::{Error, Result, check_lengths};
use crate::isa::with_default_floats;
use crate::long::{LongModulus, mul_wide};
use crate::modulus::Modulus;

/// From here to twice this, the doubles are exactly the integers.
const TWO_POW_52: f64 = (1_u64 << 52) as f64;

/// Up to this modulus, about 2^49.7, the half in 1 / (m + 0.5) outweighs three rounding errors: one to
/// nearest, and two in whichever direction the host program has set.
const MAX_FOR_ONE_CORRECTION: u64 = (1 << 52) / 5;

/// Arithmetic on whole numbers held in `f64`, for any modulus from 2 to 2^52 - 1.
///
/// A product's quotient is estimated in floating point, from 1 / (m + 0.5), and its remainder is
/// taken in the low 64 bits. Up to m = 2^52 / 5 the estimate is right or one too small, and one
/// comparison corrects it. Beyond, it can be further off either way, and two more comparisons keep
/// the result exact. See the crate's notes on [floating-point modes](crate#floating-point-modes).
///
/// ```
/// use modmath_core::{DoubleModulus, Modulus};
///
/// let ring = DoubleModulus::new(1e15 + 37.0)?;
/// assert_eq!(ring.mul(1e15, 1e15), 37.0 * 37.0);
/// assert!(DoubleModulus::new(7.5).is_err());
/// # Ok::<(), modmath_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DoubleModulus {
    modulus: f64,
    /// 1 / (m + 0.5).
    reciprocal: f64,
    /// Holds m as an integer, and reduces machine words and sums of products.
    wide: LongModulus,
}

impl DoubleModulus {
    /// Prepares arithmetic modulo `modulus`, at the cost of five divisions.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDoubleModulus`] unless `modulus` is whole and 2 ≤ `modulus` < 2^52.
    pub fn new(modulus: f64) -> Result<Self> {
        with_default_floats(|| Self::precompute(modulus))
    }

    fn precompute(modulus: f64) -> Result<Self> {
        let whole = to_integer(modulus);
        if !(2.0..TWO_POW_52).contains(&modulus) || to_double(whole) != modulus {
            return Err(Error::InvalidDoubleModulus { modulus });
        }
        Ok(Self {
            modulus,
            reciprocal: 1.0 / (modulus + 0.5),
            wide: LongModulus::precompute(whole),
        })
    }

    /// An estimate of x = a · b / m: in (x - 1, x] up to `MAX_FOR_ONE_CORRECTION`, and in
    /// (x - 3, x + 2) beyond.
    #[inline]
    fn estimate_quotient(&self, a: f64, b: f64) -> f64 {
        // Grouped so that a loop with a fixed b scales it once.
        a * (b * self.reciprocal)
    }
}

impl Modulus for DoubleModulus {
    type Residue = f64;

    #[inline]
    fn modulus(&self) -> u64 {
        self.wide.modulus()
    }

    #[inline]
    fn reduce(&self, value: u64) -> f64 {
        to_double(self.wide.reduce(value))
    }

    #[inline]
    fn to_unsigned(&self, a: f64) -> u64 {
        to_integer(a)
    }

    #[inline]
    fn add(&self, a: f64, b: f64) -> f64 {
        let sum = a + b; // below 2^53, so exact
        sum - select_unpredictable(sum >= self.modulus, self.modulus, 0.0)
    }

    #[inline]
    fn sub(&self, a: f64, b: f64) -> f64 {
        a - b + select_unpredictable(a < b, self.modulus, 0.0)
    }

    #[inline]
    fn mul(&self, a: f64, b: f64) -> f64 {
        let modulus = self.modulus();
        let quotient = (self.estimate_quotient(a, b) as i64).cast_unsigned();
        let product = to_integer(a).wrapping_mul(to_integer(b));
        let mut remainder = product.wrapping_sub(quotient.wrapping_mul(modulus));
        if modulus > MAX_FOR_ONE_CORRECTION {
            // From [-2m, 4m) to [0, 6m), and on to [0, 2m).
            remainder = remainder
                .wrapping_add(2 * modulus)
                .reduce_once(4 * modulus)
                .reduce_once(2 * modulus);
        }
        to_double(remainder.reduce_once(modulus))
    }

    fn reduce_limbs(&self, limbs: &[u64]) -> f64 {
        to_double(self.wide.reduce_limbs(limbs))
    }

    fn inner_product(&self, a: &[f64], b: &[f64]) -> Result<f64> {
        let product = |a, b| mul_wide(to_integer(a), to_integer(b));
        self.wide.sum_products(a, b, product).map(to_double)
    }

    fn mul_slices(&self, a: &mut [f64], b: &[f64]) -> Result<()> {
        check_lengths(a.len(), b.len())?;
        with_default_floats(|| {
            let done = slices::multiply(a, b, self);
            for (a, &b) in a[done..].iter_mut().zip(&b[done..]) {
                *a = self.mul(*a, b);
            }
        });
        Ok(())
    }
}

/// Exact for whole numbers in [0, 2^52), and cheaper than `as`, which has to saturate.
#[inline]
fn to_integer(whole: f64) -> u64 {
    (whole + TWO_POW_52).to_bits() ^ TWO_POW_52.to_bits()
}

/// Exact below 2^53. The signed conversion is the one that every CPU has an instruction for.
#[inline]
fn to_double(integer: u64) -> f64 {
    integer.cast_signed() as f64
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;
    use core::ops::RangeInclusive;

    use approx::assert_relative_eq;

    use super::*;

    /// The errors that the truncated estimate makes on random products with these moduli.
    fn quotient_errors(moduli: RangeInclusive<u64>) -> BTreeSet<i128> {
        let mut rng = fastrand::Rng::with_seed(1);
        let sample = |_| {
            let modulus = rng.u64(moduli.clone());
            let ring = DoubleModulus::new(modulus as f64).unwrap();
            let mut operand = || modulus - 1 - (rng.u64(..modulus) >> rng.u32(..8));
            let (a, b) = (operand(), operand());
            let product = mul_wide(a, b);
            let estimate = ring.estimate_quotient(a as f64, b as f64);

            // Three roundings in the estimate and two here, of half an epsilon each.
            let ideal = product as f64 / (modulus as f64 + 0.5);
            assert_relative_eq!(estimate, ideal, max_relative = 3.0 * f64::EPSILON);
            let remainder = product % u128::from(modulus);
            assert_eq!(ring.mul(a as f64, b as f64), remainder as f64);
            estimate as i128 - (product / u128::from(modulus)) as i128
        };
        (0..500_000).map(sample).collect()
    }

    #[test]
    fn one_correction_is_enough_up_to_its_limit() {
        for lowest in [2, MAX_FOR_ONE_CORRECTION - 1000] {
            let errors = quotient_errors(lowest..=MAX_FOR_ONE_CORRECTION);
            assert_eq!(errors, [-1, 0].into());
        }
    }

    #[test]
    fn the_estimate_can_be_too_large_beyond_the_limit() {
        let errors = quotient_errors(MAX_FOR_ONE_CORRECTION + 1..=(1 << 52) - 1);
        assert_eq!(errors, [-1, 0, 1].into());
    }

    #[test]
    fn the_limit_is_the_largest_that_the_proof_allows() {
        // (1 + 2^-53) (1 + 2^-52)^2 <= 1 + 1 / 2m, cleared of fractions.
        let unit = num_bigint::BigUint::from(1_u64 << 53);
        let proved =
            |m: u64| (&unit + 1_u8) * (&unit + 2_u8).pow(2) * (2 * m) <= unit.pow(3) * (2 * m + 1);
        assert!(proved(MAX_FOR_ONE_CORRECTION));
        assert!(!proved(MAX_FOR_ONE_CORRECTION + 1));
    }
}

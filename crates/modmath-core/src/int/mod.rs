//! The int multiplier, for moduli below 2^31. `docs/multipliers.md` proves its bounds.
//!
//! [`IntModulus`] is its one-lane form. Transforms run on its vector forms, in 32-bit lanes: [`Dot`]
//! where the CPU and the prime allow, otherwise [`Shoup`], and Montgomery's above 2^30.

mod dot;
mod shoup;
mod slices;
mod tight_shoup;

pub use {dot::Dot, shoup::Shoup, tight_shoup::TightShoup};

use crate::correction::Correction;
use crate::error::{Result, check_lengths, check_modulus};
use crate::isa::with_default_floats;
use crate::long::{LongModulus, mul_wide};
use crate::modulus::Modulus;

/// Twice the modulus must fit in 32 bits.
const MAX_MODULUS: u32 = (1 << 31) - 1;

/// Arithmetic on `u32` residues, for any modulus from 2 to 2^31 - 1.
///
/// A product's quotient is estimated in floating point, from 1 / (m + 0.5). The estimate is right
/// or one too small, so the remainder needs only the low 32 bits and one correction. See the crate's
/// notes on [floating-point modes](crate#floating-point-modes).
///
/// ```
/// use modmath_core::{IntModulus, Modulus};
///
/// let ring = IntModulus::new(1_000_000_007)?;
/// assert_eq!(ring.mul(1_000_000_000, 1_000_000_000), 49);
/// assert!(IntModulus::new(1 << 31).is_err());
/// # Ok::<(), modmath_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IntModulus {
    modulus: u32,
    /// 1 / (m + 0.5): the half outweighs every rounding error, so no estimate is too large.
    reciprocal: f64,
    /// Reduces what is wider than a product.
    wide: LongModulus,
}

impl IntModulus {
    /// Prepares arithmetic modulo `modulus`, at the cost of five divisions.
    ///
    /// # Errors
    ///
    /// [`Error::ModulusOutOfRange`](crate::Error::ModulusOutOfRange) unless 2 ≤ `modulus` < 2^31.
    pub fn new(modulus: u32) -> Result<Self> {
        check_modulus(modulus.into(), MAX_MODULUS.into())?;
        Ok(Self {
            modulus,
            reciprocal: with_default_floats(|| 1.0 / (f64::from(modulus) + 0.5)),
            wide: LongModulus::precompute(modulus.into()),
        })
    }

    /// An estimate in (x - 1, x] of x = a · b / m.
    #[inline]
    fn estimate_quotient(&self, a: u32, b: u32) -> f64 {
        // Grouped so that a loop with a fixed b scales it once.
        f64::from(a) * (f64::from(b) * self.reciprocal)
    }
}

impl Modulus for IntModulus {
    type Residue = u32;

    #[inline]
    fn modulus(&self) -> u64 {
        self.modulus.into()
    }

    #[inline]
    fn reduce(&self, value: u64) -> u32 {
        self.wide.reduce(value) as u32
    }

    #[inline]
    fn to_unsigned(&self, a: u32) -> u64 {
        a.into()
    }

    #[inline]
    fn add(&self, a: u32, b: u32) -> u32 {
        a.wrapping_add(b).reduce_once(self.modulus)
    }

    #[inline]
    fn sub(&self, a: u32, b: u32) -> u32 {
        a.sub_modulo(b, self.modulus)
    }

    #[inline]
    fn mul(&self, a: u32, b: u32) -> u32 {
        let quotient = self.estimate_quotient(a, b) as u32;
        let multiple = quotient.wrapping_mul(self.modulus);
        let remainder = a.wrapping_mul(b).wrapping_sub(multiple); // in [0, 2m)
        remainder.reduce_once(self.modulus)
    }

    fn reduce_limbs(&self, limbs: &[u64]) -> u32 {
        self.wide.reduce_limbs(limbs) as u32
    }

    fn inner_product(&self, a: &[u32], b: &[u32]) -> Result<u32> {
        let product = |a: u32, b: u32| mul_wide(a.into(), b.into());
        Ok(self.wide.sum_products(a, b, product)? as u32)
    }

    fn mul_slices(&self, a: &mut [u32], b: &[u32]) -> Result<()> {
        check_lengths(a.len(), b.len())?;
        with_default_floats(|| slices::multiply(a, b, self.modulus));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_estimate_is_right_or_one_too_small() {
        let mut rng = fastrand::Rng::with_seed(1);
        for modulus in [2, 3, 65_536, 998_244_353, MAX_MODULUS - 1, MAX_MODULUS] {
            let ring = IntModulus::new(modulus).unwrap();
            for _ in 0..100_000 {
                let mut operand = || modulus - 1 - (rng.u32(..modulus) >> rng.u32(..31));
                let (a, b) = (operand(), operand());
                let product = u64::from(a) * u64::from(b);
                let estimate = ring.estimate_quotient(a, b);

                // Three roundings in the estimate and two here, of half an epsilon each.
                let ideal = product as f64 / (f64::from(modulus) + 0.5);
                assert_relative_eq!(estimate, ideal, max_relative = 3.0 * f64::EPSILON);
                let error = estimate as i64 - (product / u64::from(modulus)) as i64;
                assert!(matches!(error, -1 | 0), "{a} * {b} / {modulus}: {error}");
            }
        }
    }
}

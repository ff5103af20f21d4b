//! Reciprocals by Newton's iteration, and quotients estimated from them. `B` is 2^64.
//!
//! Here a divisor of `n` limbs, whose top bit is set, is read as the *fraction* `x = divisor / B^n`.

use super::recursive;
use crate::Result;
use crate::bigint::linear::copy;
use crate::bigint::mul::{PreparedFactor, ResidualFactor};
use crate::kernel::limbs::{add_assign, negate, sub_word};
use crate::runtime::{Context, memory};
use crate::tuning::division_limits;
use std::borrow::Cow;

/// What is subtracted from each reciprocal to keep it too small. Only the top `precision` limbs of `x` are
/// read. The rest add less than `B^-precision` to `x >= 1/2`, and so lower `B^precision / x` by less than 4.
const MARGIN: u64 = 4;

/// A little less than `B^precision / x`, in `precision + 1` limbs, for a fraction `x` in [1/2, 1).
///
/// It is too small by more than 0 and less than 6, for every `x` with the same first `precision` limbs.
pub(crate) struct Reciprocal {
    pub limbs: Vec<u64>,
}

impl Reciprocal {
    /// The reciprocal of `fraction`, whose top bit is set, to a `precision` of at least 1 limb.
    pub fn new(cx: Context, fraction: &[u64], precision: usize) -> Result<Self> {
        if precision >= division_limits(cx.isa.backend()).newton_precision {
            let coarse = Self::new(cx.part(1, 2), fraction, precision / 2 + 1)?;
            return coarse.refined(cx.part(1, 2), fraction, precision);
        }
        // A short one is `(B^(2 precision) - 1) / leading limbs`, by recursive division.
        let mut ones = memory::with_capacity(2 * precision + 1)?;
        ones.resize(2 * precision, u64::MAX);
        ones.push(0);
        let mut limbs = memory::zeroed(precision + 1)?;
        recursive::divide(cx, &mut limbs, &mut ones, &leading(fraction, precision)?)?;
        sub_word(&mut limbs, MARGIN);
        Ok(Self { limbs })
    }

    pub fn precision(&self) -> usize {
        self.limbs.len() - 1
    }

    /// One step of Newton's iteration, `r + r (1 - x r)`, to a higher precision that is less than
    /// twice the present one. Both products are by `r`, which is transformed once.
    ///
    /// In integers: let `h` be the old precision and `p` the new, `R ≈ B^h / x` this reciprocal, and `X` the
    /// top `p` limbs of `x`. The error `E = B^(p + h) - X R` lies between 0 and `6 B^p`, and the result is
    ///
    /// ```text
    /// R B^(p - h)  +  floor(R floor(E / B^(h - 1)) / B^(h + 1))  -  MARGIN
    /// ```
    ///
    /// `E` and the product by `R` are both below `12 B^(p + 1)`, so each is a residual of `p + 2` limbs.
    pub fn refined(&self, cx: Context, fraction: &[u64], precision: usize) -> Result<Self> {
        let old_precision = self.precision();
        let by_self = ResidualFactor::new(cx.part(1, 5), &self.limbs, precision, precision + 2)?;

        let mut one = memory::zeroed(precision + old_precision + 1)?;
        one[precision + old_precision] = 1;
        let error = by_self.residual(cx.part(2, 5), &one, &leading(fraction, precision)?)?;
        // A residual is `value - product`, so the plain product is that of 0, negated.
        let zero = &one[..precision + 2];
        let mut correction =
            by_self.residual(cx.part(2, 5), zero, &error[old_precision - 1..=precision])?;
        negate(&mut correction);

        let mut limbs = memory::zeroed(precision + 1)?;
        limbs[precision - old_precision..].copy_from_slice(&self.limbs);
        add_assign(&mut limbs, &correction[old_precision + 1..]);
        sub_word(&mut limbs, MARGIN);
        Ok(Self { limbs })
    }

    /// Transforms the reciprocal, for estimating quotients of up to `precision - 1` limbs.
    pub fn estimator(&self, cx: Context) -> Result<Estimator> {
        let precision = self.precision();
        // An estimate is the product over `B^(precision + 1)`, and has up to `precision - 1` limbs.
        let wanted = precision + 1..2 * precision;
        PreparedFactor::middle(cx, copy(&self.limbs)?.into(), precision, wanted).map(Estimator)
    }
}

/// A reciprocal of `x` that is transformed once, for many quotients.
pub(crate) struct Estimator(PreparedFactor<'static>);

impl Estimator {
    /// Fills `quotient` with an estimate of `dividend / divisor` that is too small by 0, 1 or 2.
    ///
    /// `top` is the dividend without its lowest `divisor.len() - 1` limbs, so it has one limb more than
    /// `quotient`, which the true quotient must fit. The estimate is `top * reciprocal / B^(precision + 1)`.
    pub fn estimate(&self, cx: Context, quotient: &mut [u64], top: &[u64]) -> Result<()> {
        self.0.mul_into(cx, quotient, top)
    }
}

/// The top `len` limbs of a fraction, with zeros below if it has fewer.
fn leading(fraction: &[u64], len: usize) -> Result<Cow<'_, [u64]>> {
    if let Some(skipped) = fraction.len().checked_sub(len) {
        return Ok(fraction[skipped..].into());
    }
    let mut padded = memory::zeroed(len)?;
    padded[len - fraction.len()..].copy_from_slice(fraction);
    Ok(padded.into())
}

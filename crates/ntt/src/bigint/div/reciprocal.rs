//! Reciprocals by Newton's iteration, and quotients estimated from them. `B` is 2^64.

use super::recursive;
use crate::Result;
use crate::bigint::Middle;
use crate::bigint::residual::Residual;
use crate::kernel::limbs::{add_assign, negate, sub_word};
use crate::runtime::{Context, memory};
use crate::tuning::division_limits;
use std::borrow::Cow;

/// A divisor may go on in any way below the limbs that were read, which lowers its reciprocal by less
/// than this many last places.
const MARGIN: u64 = 4;

/// A little less than `B^precision / x`, in `precision + 1` limbs, for a fraction `x` in [1/2, 1).
///
/// It is too small by more than 0 and less than 6, for every `x` with the same first `precision` limbs.
pub(crate) struct Reciprocal(pub Vec<u64>);

impl Reciprocal {
    /// For the fraction with these limbs, whose top bit is set. `precision` is at least 1.
    pub fn new(cx: Context, fraction: &[u64], precision: usize) -> Result<Self> {
        if precision >= division_limits(cx.settings.isa()?.backend()).reciprocal {
            let half = Self::new(cx.part(1, 2), fraction, precision / 2 + 1)?;
            return half.refined(cx.part(1, 2), fraction, precision);
        }
        let mut ones = memory::with_capacity(2 * precision + 1)?;
        ones.resize(2 * precision, u64::MAX);
        ones.push(0);
        let mut limbs = memory::zeroed(precision + 1)?;
        recursive::divide(cx, &mut limbs, &mut ones, &leading(fraction, precision)?)?;
        sub_word(&mut limbs, MARGIN);
        Ok(Self(limbs))
    }

    pub fn precision(&self) -> usize {
        self.0.len() - 1
    }

    /// One step of Newton's iteration, `r + r (1 - x r)`, to a higher precision that is less than
    /// twice the present one. Both products are by `r`, which is transformed once.
    pub fn refined(&self, cx: Context, fraction: &[u64], precision: usize) -> Result<Self> {
        let half = self.precision();
        let by_self = Residual::new(cx.part(1, 5), &self.0, precision, precision + 2)?;

        let mut one = memory::zeroed(precision + half + 1)?;
        one[precision + half] = 1;
        let error = by_self.of(cx.part(2, 5), &one, &leading(fraction, precision)?)?;
        let zero = &one[..precision + 2];
        let mut correction = by_self.of(cx.part(2, 5), zero, &error[half - 1..=precision])?;
        negate(&mut correction);

        let mut limbs = memory::zeroed(precision + 1)?;
        limbs[precision - half..].copy_from_slice(&self.0);
        add_assign(&mut limbs, &correction[half + 1..]);
        sub_word(&mut limbs, MARGIN);
        Ok(Self(limbs))
    }

    /// For quotients of up to `precision - 1` limbs.
    pub fn estimator(&self, cx: Context) -> Result<Estimator> {
        let precision = self.precision();
        Middle::new(cx, &self.0, precision, precision + 1..2 * precision).map(Estimator)
    }
}

/// A reciprocal of `x` that is transformed once, for many quotients.
pub(crate) struct Estimator(Middle);

impl Estimator {
    /// Fills `quotient` with `top / (B x)`, rounded down and then at most 2 too small, even if `top`
    /// stands for a number that goes on below its point. `top` has one limb more than `quotient`,
    /// which the result must fit.
    pub fn estimate(&self, cx: Context, quotient: &mut [u64], top: &[u64]) -> Result<()> {
        self.0.mul_into(cx, quotient, top)
    }
}

/// The first `len` limbs of a fraction.
fn leading(fraction: &[u64], len: usize) -> Result<Cow<'_, [u64]>> {
    if let Some(skipped) = fraction.len().checked_sub(len) {
        return Ok(fraction[skipped..].into());
    }
    let mut padded = memory::zeroed(len)?;
    padded[len - fraction.len()..].copy_from_slice(fraction);
    Ok(padded.into())
}

//! Roots of any degree, by Newton's iteration with a precision that doubles.

use super::div::divide;
use super::linear::{add, copy, shl, shr, sub};
use super::mul::trimmed_mul;
use super::pow::{log2, power};
use super::sqrt::any_root;
use crate::kernel::limbs::{bit_len, compare, trimmed};
use crate::runtime::Context;
use crate::{Engine, Error, Result};

/// A root of up to this many bits is estimated in doubles.
const ESTIMATED_BITS: u64 = 40;

/// The root of `a` of the given `degree`, rounded down, and `a - root^degree`.
///
/// Takes the time of a few powers as long as `a`.
///
/// ```
/// assert_eq!(ntt::bigint::root_rem(&[1003], 3)?, (vec![10], vec![3]));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroDegree`](Error::ZeroDegree) if `degree` is 0.
pub fn root_rem(a: &[u64], degree: u64) -> Result<(Vec<u64>, Vec<u64>)> {
    Engine::shared().root_rem(a, degree)
}

impl Engine {
    /// [`bigint::root_rem`](root_rem) on this engine.
    pub fn root_rem(&self, a: &[u64], degree: u64) -> Result<(Vec<u64>, Vec<u64>)> {
        self.call(|cx| match (trimmed(a), degree) {
            (_, 0) => Err(Error::ZeroDegree),
            (a @ [], _) | (a, 1) => Ok((copy(a)?, Vec::new())),
            (a, 2) => any_root(cx, a),
            (a, _) if degree >= bit_len(a) => Ok((copy(&[1])?, sub(a, &[1])?)),
            (a, _) => {
                // The estimate is never too small, so counting down until `root^degree <= a` gives the root.
                let mut root = root_from_above(cx.part(1, 2), a, degree)?;
                let mut each_try = cx.part(1, 2);
                loop {
                    let whole_power = power(each_try, &root, degree)?;
                    if compare(&whole_power, a).is_le() {
                        return Ok((root, sub(a, &whole_power)?));
                    }
                    (root, each_try) = (sub(&root, &[1])?, cx.part(0, 1));
                }
            }
        })
    }
}

/// A number that is never below the root of `a`, rounded down, and seldom above. `a` is not zero, and `degree >= 2`.
fn root_from_above(cx: Context, a: &[u64], degree: u64) -> Result<Vec<u64>> {
    let root_bits = bit_len(a).div_ceil(degree);
    if root_bits <= ESTIMATED_BITS {
        let (log_of_top, low_bits) = log2(a);
        let mut root = ((log_of_top + low_bits as f64) / degree as f64).exp2() as u64;
        // The estimate is off by 1 at most, but nothing guarantees the accuracy of the system's logarithm.
        while compare(&power(cx.part(0, 1), &[root + 1], degree)?, a).is_le() {
            root += 1;
        }
        return copy(&[root]);
    }
    // The start `x = top 2^shift` is above the root by at most `2^(shift + 1)`. A step of Newton's iteration turns an
    // error `e` into less than `degree e^2 / (2 x)`, and this shift keeps that below 1/16.
    let shift = (root_bits.saturating_sub(u64::from(degree.ilog2()) + 7) / 2).max(1);
    let top = add(&root_from_above(cx.part(1, 3), &shr(a, shift * degree)?, degree)?, &[1])?;

    // The step gives the mean of `degree - 1` copies of `x` and of `a / x^(degree - 1)`. That is at least their
    // geometric mean, which is the root. Rounding down inside the mean changes nothing, as the rest is whole.
    let divisor = power(cx.part(1, 3), &top, degree - 1)?;
    let (quotient, _) = divide(cx.part(1, 3), &shr(a, shift * (degree - 1))?, &divisor)?;
    let copies = shl(&trimmed_mul(cx.part(0, 1), &top, &[degree - 1])?, shift)?;
    Ok(divide(cx.part(0, 1), &add(&copies, &quotient)?, &[degree])?.0)
}

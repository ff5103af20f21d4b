//! Division. `B` is 2^64, lengths count limbs, and `docs/exactness.md` bounds every estimate.
//!
//! | Module | Job |
//! |---|---|
//! | `normalized` | Shifts the divisor until its top bit is set, and chooses between the next two |
//! | `recursive` | Short operands: halves the quotient, down to schoolbook |
//! | `blocks` | Long operands: long division whose digits are blocks of many limbs |
//! | `reciprocal` | Newton's iteration for the reciprocal that `blocks` estimates each block from |
//!
//! In a long division, `divide` here first calls `Normalized::for_quotient`, which picks the length of a
//! block and builds the reciprocal. `Normalized::div_rem` then copies the dividend, and has
//! `BlockDivider::divide` find each block, from the top down.
//!
//! `Normalized::divide`, `recursive::divide` and `BlockDivider::divide` work in place. To find a
//! quotient of `k` limbs they take a `dividend` of
//! `k + divisor.len()` limbs that is below `divisor B^k`, and leave the remainder in its low limbs.
//!
//! `cx.part(a, b)` only tells the caller's observer that a step is `a / b` of the work.

mod blocks;
mod divisor;
mod normalized;
pub(super) mod reciprocal;
pub(super) mod recursive;

pub use divisor::Divisor;
pub(super) use normalized::Normalized;

use super::linear::{compact, copy};
use super::mul::{prefers_base_case, trimmed_mul};
use crate::kernel::limbs::{add_assign, compare, sub_assign, sub_word, trim, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::{DIV_STACK_LIMBS, DIV_UNREPORTED_LIMBS, SHORT_QUOTIENT_MIN_SKIPPED_LIMBS};
use crate::{Engine, Error, Result};

/// The quotient of `a / d`, rounded down, and the remainder.
///
/// Dividing 2n limbs by n takes about 2.5 products of n by n. With a quotient of k limbs, it takes
/// O((k + n) log min(k, n)) time. To divide by one number many times, use a [`Divisor`].
///
/// ```
/// // (2^64 + 7) / 10
/// let (quotient, remainder) = ntt::bigint::div_rem(&[7, 1], &[10])?;
/// assert_eq!((quotient, remainder), (vec![1_844_674_407_370_955_162], vec![3]));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`DivisionByZero`](Error::DivisionByZero) if `d` is zero.
#[inline]
pub fn div_rem(a: &[u64], d: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    Engine::shared().div_rem(a, d)
}

impl Engine {
    /// [`bigint::div_rem`](div_rem) on this engine.
    pub fn div_rem(&self, a: &[u64], d: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        let (a, d) = (trimmed(a), nonzero(d)?);
        self.call_unless_tiny(a.len(), |cx| divide(cx, a, d))
    }

    /// Runs `work`, a division or a square root of a number of `len` limbs. A tiny one skips the cost of a full call:
    /// it uses no transform, so it needs no floating-point modes, and it is too quick to report.
    #[inline]
    pub(super) fn call_unless_tiny<T>(
        &self,
        len: usize,
        work: impl FnOnce(Context) -> Result<T>,
    ) -> Result<T> {
        let cx = self.bare_context()?;
        let is_tiny = len <= DIV_UNREPORTED_LIMBS && prefers_base_case(cx, len + 2, len + 2);
        if is_tiny { work(cx) } else { self.call(work) }
    }
}

/// `d` without its high zero limbs, or an error if it is zero.
fn nonzero(d: &[u64]) -> Result<&[u64]> {
    Some(trimmed(d)).filter(|d| !d.is_empty()).ok_or(Error::DivisionByZero)
}

/// The quotient and the remainder of `a / d`. Neither operand has high zero limbs.
pub(super) fn divide(cx: Context, a: &[u64], d: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    if compare(a, d).is_lt() {
        return Ok((Vec::new(), copy(a)?));
    }
    let quotient_len = a.len() - d.len() + 1;
    if d.len() <= DIV_STACK_LIMBS && a.len() <= DIV_UNREPORTED_LIMBS {
        return normalized::by_short_divisor(cx, a, d);
    }
    if d.len() >= 3 * quotient_len + SHORT_QUOTIENT_MIN_SKIPPED_LIMBS {
        return short_quotient(cx, a, d, d.len() - quotient_len - 2);
    }
    Normalized::for_quotient(cx.part(2, 5), d, quotient_len)?.div_rem(cx.part(3, 5), a)
}

/// Division whose quotient is much shorter than the divisor, without normalizing all of that.
///
/// It first divides without the lowest `skipped` limbs of either operand, which leaves the divisor two
/// limbs more than the quotient has. That quotient is right, or too large by 1. Subtracting its product
/// with the skipped part of the divisor gives the remainder, and tells which.
fn short_quotient(
    cx: Context,
    a: &[u64],
    d: &[u64],
    skipped: usize,
) -> Result<(Vec<u64>, Vec<u64>)> {
    let ((a_low, a_top), (d_low, d_top)) = (a.split_at(skipped), d.split_at(skipped));
    let (tops, rest) = (5 * d_top.len(), d.len());
    let (mut quotient, top) = divide(cx.part(tops, tops + rest), a_top, d_top)?;
    let mut remainder = memory::with_capacity(d.len())?;
    remainder.extend_from_slice(a_low);
    remainder.extend_from_slice(&top);
    remainder.resize(d.len(), 0);
    if sub_assign(&mut remainder, &trimmed_mul(cx.part(rest, tops + rest), &quotient, d_low)?) {
        add_assign(&mut remainder, d);
        sub_word(&mut quotient, 1);
        trim(&mut quotient);
    }
    Ok((quotient, compact(remainder)?))
}

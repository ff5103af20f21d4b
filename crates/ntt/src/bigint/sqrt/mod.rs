//! Square roots. `docs/exactness.md` bounds every estimate. `B` is 2^64.
//!
//! A *normalized* radicand has an even number of limbs, and one of its top two bits set. Its root has
//! half as many limbs, and its top bit set. Its remainder, at most twice the root, has one limb more.

mod newton;
mod recursive;

use super::linear::compact;
use crate::kernel::limbs::{add_mul, bit_len, extend_shifted_left, shift_right, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::division_limits;
use crate::{Engine, Result};

/// The square root of `a`, rounded down, and `a - root^2`.
///
/// A root of n limbs takes a little over two products of n by n.
///
/// ```
/// assert_eq!(ntt::bigint::sqrt_rem(&[150])?, (vec![12], vec![6]));
/// assert_eq!(ntt::bigint::sqrt_rem(&[0, 1])?, (vec![1 << 32], vec![]));
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn sqrt_rem(a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    Engine::shared().sqrt_rem(a)
}

impl Engine {
    /// [`bigint::sqrt_rem`](sqrt_rem) on this engine.
    pub fn sqrt_rem(&self, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        let a = trimmed(a);
        self.call_unless_tiny(a.len(), |cx| {
            if a.is_empty() { Ok(Default::default()) } else { any_root(cx, a) }
        })
    }
}

/// The root and the remainder of an `a` that is not zero and has no high zero limbs. It is normalized by
/// a factor of `4^shift`, which multiplies the root by `2^shift`.
#[inline(always)]
pub(super) fn any_root(cx: Context, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    let len = a.len().div_ceil(2);
    let shift = ((128 * len as u64 - bit_len(a)) / 2) as u32;
    let mut rest = memory::with_capacity(2 * len + 1)?;
    if shift >= 32 {
        rest.push(0);
    }
    extend_shifted_left(&mut rest, a, 2 * shift % 64);
    rest.truncate(2 * len);
    let mut root;
    if len < division_limits(cx.isa.backend()).sqrt {
        root = memory::zeroed(len)?;
        recursive::sqrt_rem(cx, &mut root, &mut rest)?;
    } else {
        (root, rest) = newton::sqrt_rem(cx, &{ rest })?;
    }
    rest.truncate(len + 1);
    if shift > 0 {
        denormalize(&mut root, &mut rest, shift);
    }
    Ok((root, compact(rest)?))
}

/// From the root and the remainder of `4^shift a` to those of `a`, for `0 < shift < 64`.
///
/// Taking its `low` bits off the root adds `2 low root - low^2` to the remainder. The square is below `4^shift`, so
/// the shift drops it.
#[inline(always)]
fn denormalize(root: &mut [u64], remainder: &mut Vec<u64>, shift: u32) {
    let low = root[0] & ((1 << shift) - 1);
    remainder[root.len()] += add_mul(&mut remainder[..root.len()], root, 2 * low);
    if shift >= 32 {
        remainder.remove(0);
    }
    shift_right(remainder, 2 * shift % 64);
    shift_right(root, shift);
}

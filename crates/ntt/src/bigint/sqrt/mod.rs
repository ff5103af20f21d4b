//! Square roots. `docs/exactness.md` bounds every estimate. `B` is 2^64.
//!
//! A *normalized* radicand has an even number of limbs, and one of its top two bits set. Its root has
//! half as many limbs, and its top bit set. Its remainder, at most twice the root, has one limb more.

mod newton;
mod recursive;

use super::linear::{compact, copy};
use crate::kernel::limbs::{
    add_assign, bit_len, extend_shifted_left, mul_add_word, shift_right, trim, trimmed,
};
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
        self.call(|cx| match trimmed(a) {
            [] => Ok((Vec::new(), Vec::new())),
            a => any_root(cx, a),
        })
    }
}

/// The root and the remainder of an `a` that is not zero and has no high zero limbs. It is normalized by
/// a factor of `4^shift`, which multiplies the root by `2^shift`.
pub(super) fn any_root(cx: Context, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    let len = a.len().div_ceil(2);
    let shift = ((128 * len as u64 - bit_len(a)) / 2) as u32;
    let (zeros, bits) = (shift as usize / 32, 2 * shift % 64);
    let mut radicand = memory::with_capacity(2 * len + 1)?;
    radicand.resize(zeros, 0);
    extend_shifted_left(&mut radicand, a, bits);
    radicand.truncate(2 * len);
    let (mut root, mut remainder) = if len < division_limits(cx.isa.backend()).sqrt {
        recursive::sqrt_rem(cx, radicand)?
    } else {
        newton::sqrt_rem(cx, &{ radicand })?
    };

    if shift > 0 {
        // Taking its `low` bits off the root adds `2 low root - low^2` to the remainder. The square is
        // below `4^shift`, so the shift drops it.
        let low = root[0] & ((1 << shift) - 1);
        let mut gain = copy(&root)?;
        let overflow = mul_add_word(&mut gain, 2 * low, 0);
        add_assign(&mut remainder, &gain);
        add_assign(&mut remainder[len..], &[overflow]);
        remainder.drain(..zeros);
        shift_right(&mut remainder, bits);
        shift_right(&mut root, shift);
    }
    trim(&mut root);
    Ok((root, compact(remainder)?))
}

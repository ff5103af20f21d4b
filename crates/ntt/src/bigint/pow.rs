//! Powers, by repeated squaring.

use super::linear::{shr, whole_limbs};
use super::mul::{mul_into, strategy};
use crate::error::total_len;
use crate::kernel::limbs::{extend_shifted_left, trailing_zeros, trim, trimmed};
use crate::product::Second;
use crate::runtime::{Context, memory};
use crate::tuning::POW_PROBED_LIMBS;
use crate::{Engine, Result};

/// `base` to the power `exponent`, where `0^0` is 1.
///
/// Takes about twice the time of its last square. The base's factors of two cost only a shift.
///
/// ```
/// assert_eq!(ntt::bigint::pow(&[10], 20)?, [0x6BC7_5E2D_6310_0000, 5]);
/// assert!(ntt::bigint::pow(&[3], u64::MAX).is_err());
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`TooLong`](crate::Error::TooLong) or [`OutOfMemory`](crate::Error::OutOfMemory) for a power that
/// is too large to hold, before any work is done.
pub fn pow(base: &[u64], exponent: u64) -> Result<Vec<u64>> {
    Engine::shared().pow(base, exponent)
}

impl Engine {
    /// [`bigint::pow`](pow) on this engine.
    pub fn pow(&self, base: &[u64], exponent: u64) -> Result<Vec<u64>> {
        self.call(|cx| match (trimmed(base), exponent) {
            (_, 0) => memory::collect([1].into_iter()),
            ([], _) => Ok(Vec::new()),
            (base, _) => power(cx, base, exponent),
        })
    }
}

/// For a trimmed base and an exponent that are not zero.
pub(super) fn power(cx: Context, base: &[u64], exponent: u64) -> Result<Vec<u64>> {
    let twos = trailing_zeros(base);
    let (odd, shift) = (shr(base, twos)?, twos.saturating_mul(exponent));
    let odd_len = limbs_of_power(&odd, exponent);
    let len = total_len(odd_len, whole_limbs(shift))? + 1;
    if exponent > 1 {
        probe(cx, len, odd_len)?;
    }
    let (mut result, mut spare) = (memory::with_capacity(len)?, memory::with_capacity(odd_len)?);

    // The steps alternate between the two vectors. The last writes `result`, unless a shift is to.
    let steps = exponent.ilog2() + exponent.count_ones() - 1 + u32::from(shift > 0);
    let (mut now, mut next) = match steps % 2 {
        0 => (&mut result, &mut spare),
        _ => (&mut spare, &mut result),
    };
    now.extend_from_slice(&odd);
    for bit in (0..exponent.ilog2()).rev() {
        // Each step's share of the time is about the length that it adds.
        multiply(cx.part(now.len(), odd_len), next, now, now)?;
        (now, next) = (next, now);
        if exponent >> bit & 1 == 1 {
            multiply(cx.part(odd.len(), odd_len), next, now, &odd)?;
            (now, next) = (next, now);
        }
    }
    if shift > 0 {
        next.clear();
        next.resize(whole_limbs(shift), 0);
        extend_shifted_left(next, now, (shift % 64) as u32);
        trim(next);
    }
    Ok(result)
}

/// Fails now if there will be no memory for a result of `len` limbs, which is made from a square of `square_len`.
///
/// All memory is asked for as one block. A system that overcommits may grant each part, and kill the process when
/// they are in use together.
pub(super) fn probe(cx: Context, len: usize, square_len: usize) -> Result<()> {
    if square_len < POW_PROBED_LIMBS {
        return Ok(());
    }
    let scratch = strategy(cx, [square_len / 2; 2], Second::Same)?.method_scratch_bytes();
    memory::probe((8 * (len + square_len)).saturating_add(scratch))
}

/// `out = a * b`, trimmed, where `out` has the capacity.
fn multiply(cx: Context, out: &mut Vec<u64>, a: &[u64], b: &[u64]) -> Result<()> {
    debug_assert!(a.len() + b.len() <= out.capacity());
    out.resize(a.len() + b.len(), 0);
    mul_into(cx, out, a, b)?;
    trim(out);
    Ok(())
}

/// Enough limbs for the power of a trimmed `base`, and for the untrimmed product that yields it.
fn limbs_of_power(base: &[u64], exponent: u64) -> usize {
    let (log_of_top, low_bits) = log2(base);
    let log = log_of_top + low_bits as f64;
    // The margin is far above all rounding errors, and the conversion saturates.
    (log * (1.0 + 1e-9) * exponent as f64 / 64.0 + 3.0) as usize
}

/// About `log2` of trimmed `limbs` that are not zero, in two parts: that of the top two limbs, and the bits below those.
pub(super) fn log2(limbs: &[u64]) -> (f64, u64) {
    let top =
        limbs.iter().rev().take(2).fold(0.0, |high, &limb| high * 2f64.powi(64) + limb as f64);
    (top.log2(), 64 * limbs.len().saturating_sub(2) as u64)
}

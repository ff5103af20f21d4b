//! Reciprocals by Newton's iteration. `B` is 2^64.

use crate::Result;
use crate::bigint::mul::mul_into;
use crate::kernel::limbs::{add_assign, mul_add_word, sub_assign};
use crate::runtime::{Context, memory};

/// `B^(divisor.len() + precision) / divisor`, too small by less than 3, in `precision + 1` limbs.
///
/// `divisor` is trimmed and no power of two, and `precision >= 2`.
pub(super) fn reciprocal(cx: Context, divisor: &[u64], precision: usize) -> Result<Vec<u64>> {
    let scale = 1 << divisor[divisor.len() - 1].leading_zeros();
    let mut normalised = memory::with_capacity(divisor.len())?;
    normalised.extend_from_slice(divisor);
    mul_add_word(&mut normalised, scale, 0);
    // One more limb absorbs the growth of the error when the scale is put back.
    let mut result = newton(cx, &normalised, precision + 1)?;
    mul_add_word(&mut result, scale, 0);
    result.remove(0);
    Ok(result)
}

/// As [`reciprocal`], for a divisor with its top bit set.
///
/// The result is too small by less than 5 at precision 1, 27 at precision 2, and 3 from there on.
fn newton(cx: Context, divisor: &[u64], precision: usize) -> Result<Vec<u64>> {
    if precision == 1 {
        let estimate = u128::MAX / (u128::from(divisor[divisor.len() - 1]) + 1);
        let mut result = memory::with_capacity(2)?;
        result.extend([estimate as u64, (estimate >> 64) as u64]);
        return Ok(result);
    }
    let half = (precision / 2 + 1).min(precision - 1);
    let estimate = newton(cx.part(1, 2), divisor, half)?;

    // The residual 1 - divisor * estimate is below 27 / B^half and wanted to 1 / B^(precision + 1).
    let top = &divisor[divisor.len().saturating_sub(precision + 1)..];
    let mut product = memory::zeroed(top.len() + estimate.len())?;
    mul_into(cx.part(1, 4), &mut product, top, &estimate)?;
    let dropped = (top.len() + half).saturating_sub(precision + 1);
    let residual = &mut product[dropped..=top.len()];
    negate(residual);

    let mut correction = memory::zeroed(residual.len() + estimate.len())?;
    mul_into(cx.part(1, 4), &mut correction, residual, &estimate)?;
    let point = top.len() + 2 * half - precision - dropped;

    let mut result = memory::zeroed(precision + 1)?;
    result[precision - half..].copy_from_slice(&estimate);
    add_assign(&mut result, &correction[point..]);
    // Both truncations round the residual up; this keeps the result on the low side.
    sub_assign(&mut result, &[1]);
    Ok(result)
}

/// Two's complement.
fn negate(limbs: &mut [u64]) {
    limbs.iter_mut().for_each(|limb| *limb = !*limb);
    add_assign(limbs, &[1]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigUint;

    fn big(limbs: &[u64]) -> BigUint {
        let high_first = limbs.iter().rev();
        high_first.fold(BigUint::ZERO, |value, &limb| (value << 64) + limb)
    }

    #[test]
    fn the_error_is_one_sided_and_below_three() {
        let (engine, mut rng) = (crate::Engine::new(), fastrand::Rng::with_seed(1));
        for len in 2..14 {
            for top in [1, 2, (1 << 63) - 1, 1 << 63, u64::MAX, rng.u64(1..)] {
                for fill in [Some(0), Some(u64::MAX), None, None] {
                    let limb = |_| fill.unwrap_or_else(|| rng.u64(..));
                    let mut divisor: Vec<u64> = (0..len).map(limb).collect();
                    divisor[0] |= 1;
                    divisor[len - 1] = top;
                    for precision in 2..40 {
                        let result =
                            big(&engine.call(|cx| reciprocal(cx, &divisor, precision)).unwrap());
                        let one = BigUint::from(1u8) << (64 * (len + precision));
                        assert!(&result * big(&divisor) <= one);
                        assert!((result + 3u8) * big(&divisor) > one);
                    }
                }
            }
        }
    }
}

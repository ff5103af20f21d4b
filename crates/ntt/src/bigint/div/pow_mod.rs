//! Modular powers, by a window that slides down the exponent's bits.

use super::Normalized;
use crate::Result;
use crate::bigint::linear::copy;
use crate::bigint::mul::trimmed_mul;
use crate::kernel::limbs::bit_len;
use crate::runtime::{Context, memory};
use crate::tuning::POW_MOD_MAX_WINDOW_BITS;

/// `base^exponent` modulo `modulus`. Neither has high zero limbs.
pub(super) fn pow_mod(
    cx: Context,
    modulus: &Normalized,
    base: &[u64],
    exponent: &[u64],
) -> Result<Vec<u64>> {
    let reduce = |cx: Context, value: &[u64]| Ok(modulus.div_rem(cx, value)?.1);
    if exponent.is_empty() {
        return reduce(cx, &[1]);
    }
    let base = reduce(cx.part(0, 1), base)?;
    let bits = bit_len(exponent);
    // A short base gets no table: multiplying by it costs next to nothing, but its powers are long.
    let width = if base.len() <= modulus.len() / 16 { 1 } else { window_bits(bits) };
    let steps = bits + bits / (width + 1) + (1 << (width - 1));
    let half_step = cx.part(1, usize::try_from(2 * steps).unwrap_or(usize::MAX));
    let mul_mod = |a: &[u64], b: &[u64]| reduce(half_step, &trimmed_mul(half_step, a, b)?);

    let mut odd_powers = memory::with_capacity(1 << (width - 1))?;
    odd_powers.push(base);
    if width > 1 {
        let square = mul_mod(&odd_powers[0], &odd_powers[0])?;
        for index in 1..1 << (width - 1) {
            odd_powers.push(mul_mod(&odd_powers[index - 1], &square)?);
        }
    }

    let (mut done_from, first) = window(exponent, bits, width);
    let mut power = copy(&odd_powers[first / 2])?;
    while done_from > 0 {
        let (start, value) = window(exponent, done_from, width);
        for _ in start..done_from {
            power = mul_mod(&power, &power)?;
            cx.check()?;
        }
        if value > 0 {
            power = mul_mod(&power, &odd_powers[value / 2])?;
        }
        done_from = start;
    }
    Ok(power)
}

/// The window's width `w` that takes the fewest products: `2^(w - 1)` for the table of odd powers, and one
/// for about every `w + 1` bits of the exponent.
fn window_bits(exponent_bits: u64) -> u64 {
    let products = |width: &u64| (1 << (width - 1)) + exponent_bits / (width + 1);
    (1..=POW_MOD_MAX_WINDOW_BITS).min_by_key(products).unwrap_or(1)
}

/// The start and the value of the window that ends below bit `end`: a single zero, or up to `width`
/// bits with a one at either end.
fn window(exponent: &[u64], end: u64, width: u64) -> (u64, usize) {
    let bit = |index: u64| (exponent[(index / 64) as usize] >> (index % 64) & 1) as usize;
    let mut candidates = end.saturating_sub(width)..end;
    match candidates.find(|&index| bit(index) == 1) {
        Some(start) if bit(end - 1) == 1 => {
            (start, (start..end).rfold(0, |high, index| 2 * high + bit(index)))
        }
        _ => (end - 1, 0),
    }
}

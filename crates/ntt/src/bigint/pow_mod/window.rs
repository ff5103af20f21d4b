//! Powers in any ring, by a window that slides down the exponent's bits.

use crate::Result;
use crate::bigint::linear::copy;
use crate::kernel::limbs::bit_len;
use crate::runtime::{Context, memory};
use crate::tuning::POW_MOD_MAX_WINDOW_BITS;

/// `base^exponent`, for an exponent that is not zero and has no high zero limbs. All elements of the ring have
/// as many limbs as `base`, and `multiply(cx, out, a, b)` fills `out` with the product of two.
///
/// With `has_table`, it first makes a table of odd powers, and then needs fewer products.
#[inline]
pub(super) fn power(
    cx: Context,
    base: &[u64],
    exponent: &[u64],
    has_table: bool,
    mut multiply: impl FnMut(Context, &mut [u64], &[u64], &[u64]) -> Result<()>,
) -> Result<Vec<u64>> {
    let (len, bits) = (base.len(), bit_len(exponent));
    let width = if has_table { window_bits(bits) } else { 1 };
    let steps = bits + bits / (width + 1) + (1 << (width - 1));
    let step = cx.part(1, usize::try_from(steps).unwrap_or(usize::MAX));

    let (mut odd_powers, mut next) = (memory::zeroed(len << (width - 1))?, memory::zeroed(len)?);
    odd_powers[..len].copy_from_slice(base);
    if width > 1 {
        multiply(step, &mut next, base, base)?;
        for index in 1..1 << (width - 1) {
            let (known, rest) = odd_powers.split_at_mut(index * len);
            multiply(step, &mut rest[..len], &known[(index - 1) * len..], &next)?;
        }
    }
    let odd_power = |exponent: usize| &odd_powers[exponent / 2 * len..][..len];

    let (mut done_from, first) = window(exponent, bits, width);
    let mut power = copy(odd_power(first))?;
    while done_from > 0 {
        let (start, value) = window(exponent, done_from, width);
        for _ in start..done_from {
            multiply(step, &mut next, &power, &power)?;
            std::mem::swap(&mut power, &mut next);
        }
        if value > 0 {
            multiply(step, &mut next, &power, odd_power(value))?;
            std::mem::swap(&mut power, &mut next);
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
#[inline]
fn window(exponent: &[u64], end: u64, width: u64) -> (u64, usize) {
    let start = end.saturating_sub(width);
    let limb = |index: u64| u128::from(exponent.get(index as usize).copied().unwrap_or(0));
    let two_limbs = limb(start / 64 + 1) << 64 | limb(start / 64);
    let value = (two_limbs >> (start % 64)) as usize & ((1 << (end - start)) - 1);
    if value >> (end - start - 1) == 0 {
        return (end - 1, 0);
    }
    (start + u64::from(value.trailing_zeros()), value >> value.trailing_zeros())
}

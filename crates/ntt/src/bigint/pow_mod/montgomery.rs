//! Powers with no division. Modulo an odd `m` of `n` limbs, `x` is held in Montgomery's form: as any number of `n`
//! limbs that is congruent to `x B^n`.

use super::window;
use crate::Result;
use crate::bigint::div::divide;
use crate::bigint::linear::{add, compact, padded, shl, whole_limbs};
use crate::bigint::mul::trimmed_mul;
use crate::kernel::basecase::{self, Montgomery};
use crate::kernel::limbs::{add_word, bit_len, compare, sub_assign, trimmed};
use crate::runtime::{Context, memory};

/// `base^exponent` modulo an odd `modulus`. The exponent is not zero, and no operand has high zero limbs.
pub(super) fn power_modulo_odd(
    cx: Context,
    base: &[u64],
    exponent: &[u64],
    modulus: &[u64],
) -> Result<Vec<u64>> {
    let len = modulus.len();
    let inverse = negated_inverse(cx, modulus, Montgomery::inverse_len(cx.isa, len))?;
    let montgomery = Montgomery { isa: cx.isa, modulus, negated_inverse: &inverse };
    let (_, base) = divide(cx.part(0, 1), &shl(base, 64 * len as u64)?, modulus)?;
    let mut scratch = memory::zeroed(Montgomery::scratch_len(len))?;
    let power = window::power(cx, &padded(&base, len)?, exponent, true, |cx, out, a, b| {
        montgomery.multiply(out, a, b, &mut scratch);
        cx.done()
    })?;
    // A product by 1 leaves the form, and is at most the modulus.
    let mut residue = memory::zeroed(len)?;
    montgomery.multiply(&mut residue, &power, &padded(&[1], len)?, &mut scratch);
    if compare(&residue, modulus).is_eq() { Ok(Vec::new()) } else { compact(residue) }
}

/// The same modulo `odd 2^twos`, for `twos > 0`.
pub(super) fn power_modulo_even(
    cx: Context,
    base: &[u64],
    exponent: &[u64],
    odd: &[u64],
    twos: u64,
) -> Result<Vec<u64>> {
    let len = whole_limbs(twos - 1) + 1;
    let for_odd = power_modulo_odd(cx.part(odd.len(), odd.len() + len), base, exponent, odd)?;
    let for_twos = low_power(cx.part(len, odd.len() + len), &resized(base, len)?, exponent, twos)?;

    // The power is `for_odd + k odd`, where `k = (for_twos - for_odd) / odd` modulo `2^twos`.
    let mut difference = resized(&for_odd, len)?;
    sub_assign(&mut difference, &for_twos);
    let mut k = low_product(cx, &difference, &negated_inverse(cx, odd, len)?)?;
    k[len - 1] &= u64::MAX >> (twos.wrapping_neg() % 64);
    add(&for_odd, &trimmed_mul(cx.part(0, 1), &k, odd)?)
}

/// A number as long as `base` that is congruent to `base^exponent` modulo `2^twos`.
fn low_power(cx: Context, base: &[u64], exponent: &[u64], twos: u64) -> Result<Vec<u64>> {
    let len = base.len();
    if base[0].is_multiple_of(2) && compare(exponent, &[twos]).is_ge() {
        return memory::zeroed(len);
    }
    // The exponent is taken modulo `2^twos`, which an odd base's order divides. For an even base the exponent is below
    // `twos` here, and so does not change.
    let mut exponent = resized(exponent, len)?;
    exponent[len - 1] &= u64::MAX >> (twos.wrapping_neg() % 64);
    if bit_len(trimmed(&exponent)) == 0 {
        return padded(&[1], len);
    }
    let mut product = memory::zeroed(2 * len)?;
    window::power(cx, base, trimmed(&exponent), true, |cx, out, a, b| {
        basecase::multiply(cx.isa, &mut product, a, b);
        out.copy_from_slice(&product[..len]);
        cx.done()
    })
}

/// `-1 / odd` modulo `B^len`, by Newton's iteration: if `odd x = -1 + e`, then `odd x (1 + e) = -1 + e^2`.
fn negated_inverse(cx: Context, odd: &[u64], len: usize) -> Result<Vec<u64>> {
    // An odd number is its own inverse modulo 8, and five steps take 3 bits past 64.
    let step = |x: u64, _| x.wrapping_mul(odd[0].wrapping_mul(x).wrapping_add(2));
    let mut inverse = padded(&[(0..5).fold(odd[0].wrapping_neg(), step)], 1)?;
    while inverse.len() < len {
        let longer = padded(&inverse, len.min(2 * inverse.len()))?;
        let mut factor = low_product(cx, &resized(odd, longer.len())?, &longer)?;
        add_word(&mut factor, 2);
        inverse = low_product(cx, &longer, &factor)?;
    }
    Ok(inverse)
}

/// `a b` modulo `B^len`, for two numbers of `len` limbs.
fn low_product(cx: Context, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    let mut product = memory::zeroed(2 * a.len())?;
    basecase::multiply(cx.isa, &mut product, a, b);
    product.truncate(a.len());
    Ok(product)
}

/// `limbs` modulo `B^len`, in `len` limbs.
fn resized(limbs: &[u64], len: usize) -> Result<Vec<u64>> {
    padded(&limbs[..len.min(limbs.len())], len)
}

//! Linear-time arithmetic on little-endian limbs.

use modmath_core::isa::Word;
pub(super) use modmath_core::isa::{add_with_carry, sub_with_borrow};
use std::cmp::Ordering;

/// Limbs per loop step. The compiler keeps a carry in the flags only within a step.
const UNROLL: usize = 8;

/// `a` without its high zero words.
#[inline]
pub fn trimmed<W: Word>(a: &[W]) -> &[W] {
    let len = a.iter().rposition(|&word| word != W::zeroed()).map_or(0, |i| i + 1);
    &a[..len]
}

/// Drops the high zero limbs of `a`.
#[inline]
pub(crate) fn trim(a: &mut Vec<u64>) {
    a.truncate(trimmed(a).len());
}

/// Orders two numbers by value; either may have high zero limbs.
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    let (a, b) = (trimmed(a), trimmed(b));
    let by_limbs = || a.iter().rev().cmp(b.iter().rev());
    a.len().cmp(&b.len()).then_with(by_limbs)
}

/// `a += b` for `b.len() <= a.len()`; returns the carry out of `a`.
#[inline(always)]
pub(crate) fn add_assign(a: &mut [u64], b: &[u64]) -> bool {
    combine(a, b, add_with_carry)
}

/// `a -= b` for `b.len() <= a.len()`; returns the borrow out of `a`.
#[inline(always)]
pub(crate) fn sub_assign(a: &mut [u64], b: &[u64]) -> bool {
    combine(a, b, sub_with_borrow)
}

/// `out = |a - b|`, for `out` as long as `a` and `b` no longer; returns whether `a < b`.
#[inline(always)]
pub(crate) fn absolute_difference(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at(b.len());
    let is_less = high.iter().all(|&limb| limb == 0) && low.iter().rev().lt(b.iter().rev());
    let (larger, smaller) = if is_less { (b, low) } else { (low, b) };
    let (out, rest) = out.split_at_mut(b.len());
    let mut borrow = false;
    let mut run = |out: &mut [u64], x: &[u64], y: &[u64]| {
        for (slot, (&x, &y)) in out.iter_mut().zip(x.iter().zip(y)) {
            (*slot, borrow) = sub_with_borrow(x, y, borrow);
        }
    };
    let (out_steps, out_rest) = out.as_chunks_mut::<UNROLL>();
    let ((x_steps, x_rest), (y_steps, y_rest)) =
        (larger.as_chunks::<UNROLL>(), smaller.as_chunks::<UNROLL>());
    for (out, (x, y)) in out_steps.iter_mut().zip(x_steps.iter().zip(y_steps)) {
        run(out, x, y);
    }
    run(out_rest, x_rest, y_rest);
    for (slot, &limb) in rest.iter_mut().zip(high) {
        (*slot, borrow) = limb.overflowing_sub(borrow.into());
    }
    is_less
}

/// `a += b` modulo `2^(64 a.len()) - 1`, for any `b` and a non-empty `a`. Zero may come out as all ones.
pub(crate) fn add_cyclic(a: &mut [u64], b: &[u64]) {
    let mut carries: u64 = b.chunks(a.len()).map(|piece| u64::from(add_assign(a, piece))).sum();
    while carries > 0 {
        carries = add_word(a, carries).into();
    }
}

/// Flips every bit.
#[inline]
pub(crate) fn complement(a: &mut [u64]) {
    a.iter_mut().for_each(|limb| *limb = !*limb);
}

/// `a = -a`, in two's complement.
#[inline]
pub(crate) fn negate(a: &mut [u64]) {
    complement(a);
    add_word(a, 1);
}

/// `a += word`; returns whether that overflows `a`.
#[inline]
pub(crate) fn add_word(a: &mut [u64], word: u64) -> bool {
    ripple(a, word, u64::overflowing_add)
}

/// `a -= word`; returns whether that underflows `a`.
#[inline]
pub(crate) fn sub_word(a: &mut [u64], word: u64) -> bool {
    ripple(a, word, u64::overflowing_sub)
}

/// `a += word`; returns the carry out of `a`.
#[inline]
pub(crate) fn add_signed(a: &mut [u64], word: i64) -> i64 {
    match word {
        _ if a.is_empty() => word,
        0.. => add_word(a, word.unsigned_abs()).into(),
        _ => -i64::from(sub_word(a, word.unsigned_abs())),
    }
}

#[inline(always)]
fn ripple(a: &mut [u64], mut word: u64, step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    for limb in a {
        let carry;
        (*limb, carry) = step(*limb, word);
        if !carry {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// Adds or subtracts, as `step` does, and ripples the carry no further than it goes.
#[inline(always)]
fn combine(a: &mut [u64], b: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let mut carry = false;
    let mut run = |a: &mut [u64], b: &[u64]| {
        for (x, &y) in a.iter_mut().zip(b) {
            (*x, carry) = step(*x, y, carry);
        }
    };
    let (low, high) = a.split_at_mut(b.len());
    let (a_steps, a_rest) = low.as_chunks_mut::<UNROLL>();
    let (b_steps, b_rest) = b.as_chunks::<UNROLL>();
    for (a, b) in a_steps.iter_mut().zip(b_steps) {
        run(a, b);
    }
    run(a_rest, b_rest);
    ripple(high, carry.into(), |x, word| step(x, word, false))
}

/// `a = a * factor + addend`; returns the limb that overflows `a`.
#[inline]
pub(crate) fn mul_add_word(a: &mut [u64], factor: u64, addend: u64) -> u64 {
    let mut carry = addend;
    for x in a {
        let wide = u128::from(*x) * u128::from(factor) + u128::from(carry);
        (*x, carry) = (wide as u64, (wide >> 64) as u64);
    }
    carry
}

/// `a += b * factor`, for `a` as long as `b`; returns the limb that is carried.
#[inline(always)]
pub(crate) fn add_mul(a: &mut [u64], b: &[u64], factor: u64) -> u64 {
    ripple_product(a, b, factor, u64::overflowing_add)
}

/// `a -= b * factor`, for `a` as long as `b`; returns the limb that is borrowed.
#[inline(always)]
pub(crate) fn sub_mul(a: &mut [u64], b: &[u64], factor: u64) -> u64 {
    ripple_product(a, b, factor, u64::overflowing_sub)
}

#[inline(always)]
fn ripple_product(
    a: &mut [u64],
    b: &[u64],
    factor: u64,
    step: impl Fn(u64, u64) -> (u64, bool),
) -> u64 {
    let mut carry = 0;
    for (x, &y) in a.iter_mut().zip(b) {
        // The product joins the limb first, so that only two operations wait for the carry.
        let product = u128::from(y) * u128::from(factor);
        let (partial, first) = step(*x, product as u64);
        let (high, (limb, second)) =
            ((product >> 64) as u64 + u64::from(first), step(partial, carry));
        (*x, carry) = (limb, high + u64::from(second));
    }
    carry
}

/// [`add_mul`] for a length that is known, which keeps the limbs in registers.
#[inline(always)]
pub(crate) fn add_mul_array<const LEN: usize>(a: &mut [u64], b: [u64; LEN], factor: u64) -> u64 {
    combine_with_product(a, b, factor, add_with_carry)
}

/// [`sub_mul`] for a length that is known.
#[inline(always)]
pub(crate) fn sub_mul_array<const LEN: usize>(a: &mut [u64], b: [u64; LEN], factor: u64) -> u64 {
    combine_with_product(a, b, factor, sub_with_borrow)
}

/// The product comes first and the sum or difference after it, as the compiler keeps only one chain of
/// carries in the flags.
#[inline(always)]
fn combine_with_product<const LEN: usize>(
    a: &mut [u64],
    b: [u64; LEN],
    factor: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    let (mut product, mut high, mut carry, mut second_carry) = ([0; LEN], 0, false, false);
    for i in 0..LEN {
        let part = u128::from(b[i]) * u128::from(factor);
        (product[i], carry) = add_with_carry(part as u64, high, carry);
        high = (part >> 64) as u64;
    }
    high += u64::from(carry);
    for i in 0..LEN {
        (a[i], second_carry) = step(a[i], product[i], second_carry);
    }
    high + u64::from(second_carry)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carries_cross_every_length() {
        for len in 1..3 * UNROLL {
            for b_len in 1..=len {
                let mut one = vec![0; b_len];
                one[0] = 1;
                let mut a = vec![u64::MAX; len];
                assert!(add_assign(&mut a, &one));
                assert_eq!(a, vec![0; len]);
                assert!(sub_assign(&mut a, &one));
                assert_eq!(a, vec![u64::MAX; len]);
            }
        }
    }

    #[test]
    fn a_carry_stops_where_it_is_absorbed() {
        let mut a = [u64::MAX, u64::MAX, 5, 7];
        assert!(!add_assign(&mut a, &[2]));
        assert_eq!(a, [1, 0, 6, 7]);
        assert!(!sub_assign(&mut a, &[2]));
        assert_eq!(a, [u64::MAX, u64::MAX, 5, 7]);
    }

    #[test]
    fn comparison_ignores_high_zeros() {
        assert_eq!(compare(&[1, 0, 0], &[1]), Ordering::Equal);
        assert_eq!(compare(&[9, 1, 0], &[0, 2]), Ordering::Less);
        assert_eq!(compare(&[0, 1], &[9, 0, 0]), Ordering::Greater);
    }
}

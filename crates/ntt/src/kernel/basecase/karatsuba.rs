//! Karatsuba's method: three products of half the length in place of four.
//!
//! With `a = a0 + a1 B` and `b = b0 + b1 B`, the middle of the product is
//! `a0 b1 + a1 b0 = a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)`.

use super::schoolbook::{self, Strips};
use crate::kernel::limbs::{absolute_difference, add_assign, add_word, sub_assign};
use crate::tuning::KARATSUBA_MIN_LIMBS;

/// The longest short operand, for which the scratch on the stack is 20 KB.
pub(super) const MAX_LIMBS: usize = 600;

/// A product of `long < 2 short` limbs takes `long` limbs of scratch, and its halves as much again.
/// A longer product goes in pieces of `short` limbs, which need less.
const fn scratch_limbs(long: usize) -> usize {
    let half = long.div_ceil(2);
    if long < KARATSUBA_MIN_LIMBS { 0 } else { 2 * half + scratch_limbs(half) }
}

/// `out = long * short`, where `short` has 1 to [`MAX_LIMBS`] limbs. Operands that are one and the
/// same slice are squared.
#[inline(always)]
pub(super) fn multiply<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
    if short.len() > S::WIDTH {
        several_strips(strips, out, long, short);
    } else if long.len() != short.len() {
        strips.mul_strip::<false>(out, long, short);
    } else if long.as_ptr() == short.as_ptr() && short.len() >= S::LIMITS.square {
        strips.square_strip(out, long);
    } else {
        strips.mul_balanced(out, long, short);
    }
}

/// Apart, so that the shortest products pay for none of it.
#[inline(never)]
fn several_strips<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
    if !by_schoolbook(strips, out, long, short) {
        with_scratch(strips, out, long, short);
    }
}

/// Returns `false`, with nothing done, if the operands are too long for that.
#[inline(always)]
fn by_schoolbook<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) -> bool {
    let squares = S::LIMITS.square..S::LIMITS.karatsuba_square;
    if std::ptr::eq(long, short) && squares.contains(&short.len()) {
        schoolbook::square(strips, out, long);
    } else if S::WIDTH >= 8 && long.len() == 16 && short.len() == 16 {
        sixteen_limbs(strips, out, long, short);
    } else if short.len() < S::LIMITS.karatsuba {
        schoolbook::multiply(strips, out, long, short);
    } else {
        return false;
    }
    true
}

/// With constant lengths the method pays sooner, and many common sizes come down to this one.
#[inline(never)]
fn sixteen_limbs<S: Strips>(strips: S, out: &mut [u64], a: &[u64], b: &[u64]) {
    by_halves(
        &mut out[..32],
        &a[..16],
        &b[..16],
        &mut [0; 16],
        #[inline(always)]
        |out, a, b| strips.mul_balanced(out, a, b),
    );
}

#[inline(never)]
fn with_scratch<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
    /// Clearing a larger buffer than is needed would be felt.
    #[inline(never)]
    fn run<S: Strips, const LIMBS: usize>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
        split(strips, out, long, short, &mut [0; LIMBS]);
    }
    match long.len().min(2 * short.len()) {
        ..=36 => run::<S, { scratch_limbs(36) }>(strips, out, long, short),
        37..=72 => run::<S, { scratch_limbs(72) }>(strips, out, long, short),
        73..=144 => run::<S, { scratch_limbs(144) }>(strips, out, long, short),
        145..=400 => run::<S, { scratch_limbs(400) }>(strips, out, long, short),
        _ => run::<S, { scratch_limbs(2 * MAX_LIMBS) }>(strips, out, long, short),
    }
}

#[inline(always)]
fn product<S: Strips>(
    strips: S,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    scratch: &mut [u64],
) {
    if !by_schoolbook(strips, out, long, short) {
        split(strips, out, long, short, scratch);
    }
}

fn split<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64], scratch: &mut [u64]) {
    const { assert!(S::LIMITS.karatsuba >= KARATSUBA_MIN_LIMBS) };
    if short.len() <= long.len().div_ceil(2) {
        in_pieces(strips, out, long, short, scratch);
    } else {
        let (mixed, scratch) = scratch.split_at_mut(long.len().next_multiple_of(2));
        by_halves(out, long, short, mixed, |out, a, b| product(strips, out, a, b, scratch));
    }
}

/// For a `short` that reaches into the upper half of `long`. `mixed` is scratch for two halves.
#[inline(always)]
fn by_halves(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    mixed: &mut [u64],
    mut product: impl FnMut(&mut [u64], &[u64], &[u64]),
) {
    let half = long.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (long.split_at(half), short.split_at(half));

    // The differences wait where `a0 b0` will go.
    let (a_difference, b_difference) = out[..2 * half].split_at_mut(half);
    let a_is_negative = absolute_difference(a_difference, a0, a1);
    let (b_is_negative, b_difference) = if std::ptr::eq(long, short) {
        (a_is_negative, &*a_difference)
    } else {
        (absolute_difference(b_difference, b0, b1), &*b_difference)
    };
    product(mixed, a_difference, b_difference);
    let (low, high) = out.split_at_mut(2 * half);
    product(low, a0, b0);
    product(high, a1, b1);
    if a_is_negative == b_is_negative {
        add_middle::<true>(out, mixed);
    } else {
        add_middle::<false>(out, mixed);
    }
}

/// With `out = a0 b0 + a1 b1 B^2`, adds `(a0 b0 + a1 b1 ± mixed) B` to it.
#[inline(always)]
fn add_middle<const SUBTRACT: bool>(out: &mut [u64], mixed: &mut [u64]) {
    #[inline(always)]
    fn combine<const SUBTRACT: bool>(a: &mut [u64], b: &[u64]) -> u64 {
        (if SUBTRACT { sub_assign(a, b) } else { add_assign(a, b) }).into()
    }
    let (low, high) = out.split_at(mixed.len());
    // This leaves the middle or its negative in `mixed`, but for some units of `B^2`.
    let units = combine::<SUBTRACT>(mixed, low) + combine::<SUBTRACT>(mixed, high);
    let (middle, top) = out[mixed.len() / 2..].split_at_mut(mixed.len());
    let carry = combine::<SUBTRACT>(middle, mixed);
    add_word(top, if SUBTRACT { units - carry } else { units + carry });
}

/// Cuts `long` into pieces as long as `short`.
fn in_pieces<S: Strips>(
    strips: S,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    scratch: &mut [u64],
) {
    let len = short.len();
    let (overlap, scratch) = scratch.split_at_mut(len);
    for (index, piece) in long.chunks(len).enumerate() {
        let out = &mut out[index * len..][..len + piece.len()];
        overlap.copy_from_slice(&out[..len]);
        product(strips, out, short, piece, scratch);
        if index > 0 {
            add_assign(out, overlap);
        }
    }
}

//! Karatsuba's method: three products of half the length in place of four.
//!
//! With `a = a0 + a1 B` and `b = b0 + b1 B`, the middle of the product is
//! `a0 b1 + a1 b0 = a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)`.

use super::schoolbook::{self, Strips};
use crate::kernel::limbs::{absolute_difference, add_assign, add_word, sub_word};

/// The longest short operand, for which the scratch on the stack is 20 KB.
pub(super) const MAX_LIMBS: usize = 600;

/// A product of `long < 2 short` limbs takes `long` limbs of scratch, and its halves as much again.
/// A longer product goes in pieces of `short` limbs, which need less. Each level rounds up a little.
const fn scratch_limbs(long: usize) -> usize {
    2 * long + 32
}

/// `out = long * short`, where `short` has 1 to [`MAX_LIMBS`] limbs. Operands that are one and the
/// same slice are squared.
#[inline(always)]
pub(super) fn multiply<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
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
    } else if short.len() < S::LIMITS.karatsuba {
        schoolbook::multiply(strips, out, long, short);
    } else {
        return false;
    }
    true
}

#[inline(never)]
fn with_scratch<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
    /// Clearing a larger buffer than is needed would be felt.
    #[inline(never)]
    fn run<S: Strips, const LIMBS: usize>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
        product(strips, out, long, short, &mut [0; LIMBS]);
    }
    match long.len().min(2 * short.len()) {
        ..=48 => run::<S, { scratch_limbs(48) }>(strips, out, long, short),
        49..=128 => run::<S, { scratch_limbs(128) }>(strips, out, long, short),
        129..=400 => run::<S, { scratch_limbs(400) }>(strips, out, long, short),
        _ => run::<S, { scratch_limbs(2 * MAX_LIMBS) }>(strips, out, long, short),
    }
}

fn product<S: Strips>(
    strips: S,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    scratch: &mut [u64],
) {
    if by_schoolbook(strips, out, long, short) {
        return;
    }
    if short.len() <= long.len().div_ceil(2) {
        in_pieces(strips, out, long, short, scratch);
    } else {
        by_halves(strips, out, long, short, scratch);
    }
}

/// For a `short` that reaches into the upper half of `long`.
fn by_halves<S: Strips>(
    strips: S,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    scratch: &mut [u64],
) {
    let half = long.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (long.split_at(half), short.split_at(half));
    let (mixed, scratch) = scratch.split_at_mut(2 * half);

    // The differences wait where `a0 b0` will go.
    let (a_difference, b_difference) = out[..2 * half].split_at_mut(half);
    let a_is_negative = absolute_difference(a_difference, a0, a1);
    let (b_is_negative, b_difference) = if std::ptr::eq(long, short) {
        (a_is_negative, &*a_difference)
    } else {
        (absolute_difference(b_difference, b0, b1), &*b_difference)
    };
    product(strips, mixed, a_difference, b_difference, scratch);
    let (low, high) = out.split_at_mut(2 * half);
    product(strips, low, a0, b0, scratch);
    product(strips, high, a1, b1, scratch);
    if a_is_negative == b_is_negative {
        add_middle::<true>(out, mixed);
    } else {
        add_middle::<false>(out, mixed);
    }
}

/// With `out = a0 b0 + a1 b1 B^2`, adds `(a0 b0 + a1 b1 ± mixed) B` to it.
///
/// In halves, `out` is `[l0, l1, h0, h1]`. Its second half gains `l0 + h0` and its third `l1 + h1`,
/// so both become `l1 + h0` and something more. One loop does both, each with a carry of its own.
/// Subtracting `mixed` is adding its complement and 1, less `B^2`.
fn add_middle<const SUBTRACT: bool>(out: &mut [u64], mixed: &[u64]) {
    let half = mixed.len() / 2;
    let (l0, rest) = out.split_at_mut(half);
    let (l1, rest) = rest.split_at_mut(half);
    let (h0, h1) = rest.split_at_mut(half);
    let (m0, m1) = (&mixed[..half], &mixed[half..][..half]);
    let signed = |limb: u64| u128::from(if SUBTRACT { !limb } else { limb });

    let (mut lower_carry, mut upper_carry) = (u64::from(SUBTRACT), 0);
    for i in 0..half {
        let shared = u128::from(l1[i]) + u128::from(h0[i]);
        let lower = shared + u128::from(l0[i]) + signed(m0[i]) + u128::from(lower_carry);
        let upper =
            shared + u128::from(*h1.get(i).unwrap_or(&0)) + signed(m1[i]) + u128::from(upper_carry);
        (l1[i], lower_carry) = (lower as u64, (lower >> 64) as u64);
        (h0[i], upper_carry) = (upper as u64, (upper >> 64) as u64);
    }
    // The product fits `out`, so what these carry or borrow past its end cancels.
    let carried = upper_carry + u64::from(add_word(h0, lower_carry));
    match carried.checked_sub(SUBTRACT.into()) {
        Some(carried) => add_word(h1, carried),
        None => sub_word(h1, 1),
    };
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

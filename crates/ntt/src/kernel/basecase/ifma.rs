//! Schoolbook products in radix 2^52, eight columns at a time.

use super::radix52::{Writer, digits, vectors_for, whole_limbs};
use bytemuck::cast;
use modmath_core::isa::IfmaLanes;

/// The longest short operand for buffers of `capacity` vectors: a column reaches back one further.
const fn max_limbs(capacity: usize) -> usize {
    (capacity - 1) * 13 / 2
}

pub(super) const MAX_LIMBS: usize = max_limbs(32);

#[inline(never)]
pub(super) fn multiply<L: IfmaLanes>(lanes: L, out: &mut [u64], long: &[u64], short: &[u64]) {
    macro_rules! run {
        ($method:ident, $size:literal) => {
            lanes.enter(
                #[inline(always)]
                move || $method::<L, $size>(lanes, out, long, short),
            )
        };
    }
    match long.len() {
        // Tests of the lengths would be a third of the time.
        8 if short.len() == 8 => run!(balanced, 8),
        9 if short.len() == 9 => run!(balanced, 9),
        ..=13 => run!(in_registers, 2),
        14..=19 => run!(in_registers, 3),
        20..=26 => run!(in_registers, 4),
        27..=32 => run!(in_registers, 5),
        // Clearing the larger buffers would cost as much as a small product.
        _ if short.len() <= max_limbs(8) => run!(by_columns, 8),
        _ => run!(by_columns, 32),
    }
}

#[inline(always)]
fn balanced<L: IfmaLanes, const LIMBS: usize>(lanes: L, out: &mut [u64], a: &[u64], b: &[u64]) {
    in_registers::<L, 2>(lanes, &mut out[..2 * LIMBS], &a[..LIMBS], &b[..LIMBS]);
}

/// For a long operand of up to `N <= 5` vectors. Each digit of the short one is a row.
#[inline(always)]
fn in_registers<L: IfmaLanes, const N: usize>(
    lanes: L,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
) {
    let zero = lanes.splat(0);
    let (mut long_digits, mut short_digits) = ([zero; 7], [[0u64; 8]; N]);
    unrolled!(k in [0 1 2 3 4] < N, {
        long_digits[k + 1] = digits(lanes, long, k);
        short_digits[k] = cast(digits(lanes, short, k));
    });
    // Digits are broadcast from memory for nothing, and from a register by a shuffle.
    let short_digits = std::hint::black_box(&short_digits);

    let (mut low, mut high) = ([zero; 10], [zero; 10]);
    unrolled!(shift < 8, {
        let mut shifted = [zero; 6];
        unrolled!(k in [0 1 2 3 4 5] < N + 1, { shifted[k] = lanes.slide(long_digits[k], long_digits[k + 1], shift) });
        unrolled!(block in [0 1 2 3 4] < N, {
            if short.len() > whole_limbs(8 * block + shift) {
                let digit = lanes.splat(short_digits[block][shift]);
                for k in 0..N + 1 {
                    if k < N || long.len() > whole_limbs(8 * N - shift) {
                        low[block + k] = lanes.mul_add_low52(low[block + k], shifted[k], digit);
                        high[block + k] = lanes.mul_add_high52(high[block + k], shifted[k], digit);
                    }
                }
            }
        });
    });
    let mut writer = Writer::new(lanes);
    unrolled!(column in [0 1 2 3 4 5 6 7 8 9] < 2 * N, {
        if 13 * column < 2 * out.len() {
            writer.write(out, column, low[column], high[column]);
        }
    });
}

/// The long operand streams through a ring buffer, so it may have any length. A column sums at most
/// `16 CAPACITY` halves of products, each below 2^52, which fits a lane.
#[inline(always)]
fn by_columns<L: IfmaLanes, const CAPACITY: usize>(
    lanes: L,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
) {
    let zero = lanes.splat(0);
    let mut short_digits = [[0u64; 8]; CAPACITY];
    let short_digits = &mut short_digits[..vectors_for(short.len())];
    for (index, slot) in short_digits.iter_mut().enumerate() {
        *slot = cast(digits(lanes, short, index));
    }

    let mut ring = [zero; CAPACITY];
    let mut writer = Writer::new(lanes);
    for column in 0..vectors_for(out.len()) {
        ring[column % CAPACITY] = digits(lanes, long, column);
        // Four pairs of sums keep the multiplier busy through its latency.
        let (mut low, mut high) = ([zero; 4], [zero; 4]);
        let rows =
            column.saturating_sub(vectors_for(long.len()))..short_digits.len().min(column + 1);
        for row in rows {
            let now = ring[(column - row) % CAPACITY];
            let before = ring[(column - row + CAPACITY - 1) % CAPACITY];
            unrolled!(i < 8, {
                let (a, b) = (lanes.slide(before, now, i), lanes.splat(short_digits[row][i]));
                low[i % 4] = lanes.mul_add_low52(low[i % 4], a, b);
                high[i % 4] = lanes.mul_add_high52(high[i % 4], a, b);
            });
        }
        writer.write(out, column, total(lanes, low), total(lanes, high));
    }
}

#[inline(always)]
fn total<L: IfmaLanes>(lanes: L, [a, b, c, d]: [L::Vector; 4]) -> L::Vector {
    lanes.add(lanes.add(a, b), lanes.add(c, d))
}

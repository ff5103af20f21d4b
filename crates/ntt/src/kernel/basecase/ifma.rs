//! Schoolbook products in radix 2^52, eight columns at a time.

use crate::kernel::limbs::packing::{Packing, add_rippling};
use bytemuck::cast;
use modmath_core::isa::IfmaLanes;

/// Eight digits are 6.5 limbs.
const fn vectors_for(limbs: usize) -> usize {
    (2 * limbs).div_ceil(13)
}

/// The longest short operand for buffers of `capacity` vectors: a column reaches back one further.
const fn max_limbs(capacity: usize) -> usize {
    (capacity - 1) * 13 / 2
}

pub(super) const MAX_LIMBS: usize = max_limbs(32);

pub(super) fn multiply<L: IfmaLanes>(lanes: L, out: &mut [u64], long: &[u64], short: &[u64]) {
    lanes.enter(
        #[inline(always)]
        move || match short.len() {
            // Clearing the larger buffers would cost as much as a small product.
            len if len <= max_limbs(8) => by_columns::<L, 8>(lanes, out, long, short),
            _ => by_columns::<L, 32>(lanes, out, long, short),
        },
    );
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
    let packing = Packing::new(lanes, 52);
    let (mask, zero) = (packing.mask(), lanes.splat(0));
    let mut short_digits = [[0u64; 8]; CAPACITY];
    let short_digits = &mut short_digits[..vectors_for(short.len())];
    for (index, digits) in short_digits.iter_mut().enumerate() {
        *digits = cast(packing.unpack(short, index));
    }

    let mut ring = [zero; CAPACITY];
    let (mut last_high, mut last_spill, mut ripple) = (zero, zero, 0);
    for column in 0..vectors_for(out.len()) {
        ring[column % CAPACITY] = packing.unpack(long, column);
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
        let high = total(lanes, high);
        let sum = lanes.add(total(lanes, low), lanes.slide(last_high, high, 1));
        let spill = lanes.shr(sum, 52);
        let digits = add_rippling(
            lanes,
            lanes.and(sum, mask),
            lanes.slide(last_spill, spill, 1),
            mask,
            &mut ripple,
        );
        packing.pack(out, column, digits);
        (last_high, last_spill) = (high, spill);
    }
}

#[inline(always)]
fn total<L: IfmaLanes>(lanes: L, [a, b, c, d]: [L::Vector; 4]) -> L::Vector {
    lanes.add(lanes.add(a, b), lanes.add(c, d))
}

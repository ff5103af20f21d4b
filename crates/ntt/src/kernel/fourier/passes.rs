//! The butterflies, swept over memory in radix 2 and 4.

use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use modmath_core::isa::FourierLanes;

/// One level on the halves of a block: `(x, y)` becomes `(x + w y, x - w y)`. If not `FORWARD`, it undoes
/// that but for a factor of 2.
#[inline(always)]
pub(super) fn radix2<L: FourierLanes, const FORWARD: bool>(
    lanes: L,
    [lower, upper]: [&mut [Complex<L>]; 2],
    &[_, w, _]: &Entry<L>,
) {
    for (x, y) in lower.iter_mut().zip(upper) {
        lanes.start_step();
        (*x, *y) = if const { FORWARD } {
            let product = lanes.mul(*y, w);
            (lanes.add(*x, product), lanes.sub(*x, product))
        } else {
            (lanes.add(*x, *y), lanes.div(lanes.sub(*x, *y), w))
        };
    }
}

/// Two levels on the quarters of a block. If not `FORWARD`, it undoes them but for a factor of 4.
#[inline(always)]
pub(super) fn radix4<L: FourierLanes, const FORWARD: bool>(
    lanes: L,
    [a, b, c, d]: [&mut [Complex<L>]; 4],
    &w: &Entry<L>,
) {
    for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
        lanes.start_step();
        [*a, *b, *c, *d] = if const { FORWARD } {
            forward(lanes, [*a, *b, *c, *d], w)
        } else {
            inverse(lanes, [*a, *b, *c, *d], w)
        };
    }
}

/// [`radix4`] on each block of `size` terms, given the blocks' entries.
#[inline(always)]
pub(super) fn radix4_blocks<L: FourierLanes, const FORWARD: bool>(
    lanes: L,
    data: &mut [Complex<L>],
    size: usize,
    entries: &[Entry<L>],
) {
    let quarter = size / 4;
    for (block, entry) in data.chunks_exact_mut(4 * quarter).zip(entries) {
        let (lower, upper) = block.split_at_mut(2 * quarter);
        let ((a, b), (c, d)) = (lower.split_at_mut(quarter), upper.split_at_mut(quarter));
        radix4::<L, FORWARD>(lanes, [a, b, c, d], entry);
    }
}

#[inline(always)]
fn forward<L: FourierLanes>(
    lanes: L,
    [a, b, c, d]: [Complex<L>; 4],
    w: Entry<L>,
) -> [Complex<L>; 4] {
    let (b, d, c) = (lanes.mul(b, w[0]), lanes.mul(d, w[2]), lanes.mul(c, w[1]));
    let (odd_sum, odd_difference) = (lanes.add(b, d), lanes.sub(b, d));
    let (even_sum, even_difference) = (lanes.add(a, c), lanes.sub(a, c));
    [
        lanes.add(even_sum, odd_sum),
        lanes.sub(even_sum, odd_sum),
        lanes.add_turned(even_difference, odd_difference),
        lanes.sub_turned(even_difference, odd_difference),
    ]
}

#[inline(always)]
fn inverse<L: FourierLanes>(
    lanes: L,
    [a, b, c, d]: [Complex<L>; 4],
    w: Entry<L>,
) -> [Complex<L>; 4] {
    let (lower_sum, lower_difference) = (lanes.add(a, b), lanes.sub(a, b));
    let (upper_sum, upper_difference) = (lanes.add(c, d), lanes.sub(c, d));
    [
        lanes.add(lower_sum, upper_sum),
        lanes.div(lanes.sub_turned(lower_difference, upper_difference), w[0]),
        lanes.div(lanes.sub(lower_sum, upper_sum), w[1]),
        lanes.div(lanes.add_turned(lower_difference, upper_difference), w[2]),
    ]
}

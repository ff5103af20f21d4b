//! Products of leaves that each fill a vector.

use super::vectors::broadcast;
use super::{CODELET, Factors};
use modmath_core::field::{Field, Vector};
use modmath_core::isa::Lanes;

/// For each leaf the sum of `b[i] x^i a`, in which the top `i` lanes of `a` wrap round times `c`.
/// `parents` has the `c` of each even leaf.
/// The leaves are interleaved, so that each fills the others' latency.
#[inline(always)]
pub(super) fn products<F: Field>(
    field: F,
    a: [Vector<F>; CODELET],
    b: &[F::Word],
    parents: Factors<F::Word>,
) -> [Vector<F>; CODELET] {
    let (lanes, mut wrapped) = (field.lanes(), a);
    unrolled!(n in [0 1 2 3] < CODELET / 2, {
        let w = broadcast(field, parents.get(n));
        wrapped[2 * n] = field.scale_multiplicand(a[2 * n], w);
        wrapped[2 * n + 1] = field.scale_multiplicand(field.negate(a[2 * n + 1]), w);
    });
    let (mut totals, mut sums) = (a, [field.empty_sum(); CODELET]);
    unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < F::LANES, {
        unrolled!(leaf < CODELET, {
            let shifted = lanes.slide(wrapped[leaf], a[leaf], i);
            sums[leaf] = field.accumulate(sums[leaf], shifted, lanes.splat(b[leaf * F::LANES + i]));
            if (i + 1).is_multiple_of(F::MAX_SUMMANDS) || i + 1 == F::LANES {
                let reduced = field.reduce_sum(std::mem::replace(&mut sums[leaf], field.empty_sum()));
                totals[leaf] = if i < F::MAX_SUMMANDS { reduced } else { field.add(totals[leaf], reduced) };
            }
        });
    });
    totals
}

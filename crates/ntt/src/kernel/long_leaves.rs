//! Products of leaves that each fill a vector.

use super::views::broadcast;
use super::{BOTTOM, Factors};
use modmath_core::lanes::{Field, Lanes, Vector};

/// For each leaf the sum of `b[i] x^i a`, in which the top `i` lanes of `a` come round times `c`.
/// The leaves go in step, so that each fills the others' latency.
#[inline(always)]
pub(super) fn products<F: Field>(
    field: F,
    a: [Vector<F>; BOTTOM],
    b: &[F::Word],
    parents: Factors<F::Word>,
) -> [Vector<F>; BOTTOM] {
    let (lanes, mut twisted) = (field.lanes(), a);
    unrolled!(n < BOTTOM / 2, {
        let w = broadcast(field, parents.get(n));
        twisted[2 * n] = field.twist(a[2 * n], w);
        twisted[2 * n + 1] = field.twist(field.negate(a[2 * n + 1]), w);
    });
    let (mut totals, mut sums) = (a, [field.empty_sum(); BOTTOM]);
    unrolled!(i < F::LANES, {
        unrolled!(leaf < BOTTOM, {
            let shifted = lanes.slide(twisted[leaf], a[leaf], i);
            sums[leaf] = field.accumulate(sums[leaf], shifted, lanes.splat(b[leaf * F::LANES + i]));
            if (i + 1).is_multiple_of(F::TERMS) || i + 1 == F::LANES {
                let folded = field.fold(std::mem::replace(&mut sums[leaf], field.empty_sum()));
                totals[leaf] = if i < F::TERMS { folded } else { field.add(totals[leaf], folded) };
            }
        });
    });
    totals
}

//! Products of leaves that each fill a vector.

use super::Factors;
use super::vectors::{broadcast, vectors_mut};
use modmath_core::field::Field;
use modmath_core::isa::Lanes;

/// Multiplies the leaves of `data` by those of `other`, or squares them. `parents` has the twiddle of
/// each two siblings' parent.
///
/// A product is the sum of `b[i] x^i a`, in which the top `i` lanes of `a` wrap round times `c`.
#[inline(always)]
pub(super) fn multiply<F: Field>(
    field: F,
    data: &mut [F::Word],
    other: Option<&[F::Word]>,
    parents: Factors<F::Word>,
) {
    let lanes = field.lanes();
    for (index, siblings) in vectors_mut::<F>(data).as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let b = match other {
            Some(other) => &other[2 * F::LANES * index..][..2 * F::LANES],
            None => bytemuck::cast_slice(siblings),
        };
        let (a, w) = (
            [lanes.load(&siblings[0]), lanes.load(&siblings[1])],
            broadcast(field, parents.get(index)),
        );
        let wrapped =
            [field.scale_multiplicand(a[0], w), field.scale_multiplicand(field.negate(a[1]), w)];
        let (mut totals, mut sums) = (a, [field.empty_sum(); 2]);
        let mut previous =
            [lanes.slide(a[0], a[0], F::LANES - 1), lanes.slide(a[1], a[1], F::LANES - 1)];
        unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < F::LANES, {
            unrolled!(leaf in [0 1] < 2, {
                let shifted = lanes.slide(wrapped[leaf], a[leaf], i);
                let pair = [shifted, std::mem::replace(&mut previous[leaf], shifted)];
                sums[leaf] = field.accumulate_scaled(sums[leaf], pair, lanes.splat(b[leaf * F::LANES + i]));
                if (i + 1).is_multiple_of(F::MAX_SUMMANDS) || i + 1 == F::LANES {
                    let sum = field.reduce_sum(std::mem::replace(&mut sums[leaf], field.empty_sum()));
                    totals[leaf] = if i < F::MAX_SUMMANDS { sum } else { field.add(totals[leaf], sum) };
                }
            });
        });
        unrolled!(leaf in [0 1] < 2, { lanes.store(&mut siblings[leaf], totals[leaf]) });
    }
}

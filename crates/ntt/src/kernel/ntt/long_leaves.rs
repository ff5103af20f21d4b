//! Products of leaves that each fill a vector.

use super::Factors;
use super::butterflies::in_order;
use super::vectors::{broadcast, load_all, vectors, vectors_mut};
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
    let (lanes, data) = (field.lanes(), vectors_mut::<F>(data).as_chunks_mut::<2>().0);
    let other = other.map(|other| &vectors::<F>(other).as_chunks::<2>().0[..data.len()]);
    let parents = parents.range(0, data.len());
    macro_rules! wrap {
        ($index:expr) => {{
            let ([first, second], w) =
                (load_all(field, &data[$index]), broadcast(field, parents.get($index)));
            let wrapped = (
                field.scale_multiplicand(first, w),
                field.scale_multiplicand(field.negate(second), w),
            );
            <[_; 2]>::from(in_order(field, wrapped))
        }};
    }
    let mut next = wrap!(0);
    for index in 0..data.len() {
        // Each pair is wrapped one step early, or its products would wait for that.
        let wrapped = std::mem::replace(&mut next, wrap!((index + 1).min(data.len() - 1)));
        let siblings = &mut data[index];
        let b: &[F::Word] = bytemuck::cast_slice(other.map_or(&*siblings, |other| &other[index]));
        let a = load_all(field, siblings);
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

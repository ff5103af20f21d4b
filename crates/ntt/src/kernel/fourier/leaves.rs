//! Products of leaves: polynomials of `N` terms modulo `x^N - c`, one in each lane.

use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use crate::kernel::prefetch_after;
use modmath_core::isa::FourierLanes;

/// Multiplies the leaves of `data` by those of `other`, or squares them. Each entry is that of a
/// block of four leaves.
#[inline(always)]
pub(super) fn multiply<L: FourierLanes, const N: usize>(
    lanes: L,
    data: &mut [Complex<L>],
    other: Option<&[Complex<L>]>,
    entries: &[Entry<L>],
) {
    let other = other.map(|other| other.as_chunks::<N>().0);
    let blocks = data.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0;
    let count = blocks.len();
    for (index, (leaves, entry)) in blocks.iter_mut().zip(entries).enumerate() {
        // The entries of the next batch, whose passes would otherwise wait for each of them.
        prefetch_after(std::slice::from_ref(entry), count);
        let mut c = entry[0];
        // Leaves 0, 1, 2 and 3 have `c`, `-c`, `i c` and `-i c`. In this order, each is `i` times the last.
        for leaf in [0, 2, 1, 3] {
            let a = &leaves[leaf];
            leaves[leaf] = product(lanes, a, other.map_or(a, |other| &other[4 * index + leaf]), c);
            c = lanes.turn(c);
        }
    }
}

/// `a b` modulo `x^N - c`. Coefficient `k` is `c` times the sum of the products of degree `N + k`, plus
/// the sum of those of degree `k`.
#[inline(always)]
fn product<L: FourierLanes, const N: usize>(
    lanes: L,
    a: &[Complex<L>; N],
    b: &[Complex<L>; N],
    c: Complex<L>,
) -> [Complex<L>; N] {
    let mut terms = *a;
    unrolled!(k < N, {
        let mut sum = if k + 1 < N { lanes.mul(a[N - 1], b[(k + 1) % N]) } else { a[0] };
        unrolled!(i < N, {
            if i > k && i + 1 < N {
                sum = lanes.mul_add(sum, a[i], b[(N + k - i) % N]);
            }
        });
        sum = if k + 1 < N { lanes.mul(sum, c) } else { lanes.mul(a[0], b[k]) };
        unrolled!(i < N, {
            if i <= k && (i > 0 || k + 1 < N) {
                sum = lanes.mul_add(sum, a[i], b[(N + k - i) % N]);
            }
        });
        terms[k] = sum;
    });
    terms
}

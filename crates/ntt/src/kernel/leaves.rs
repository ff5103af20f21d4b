//! Products of whole vectors, as polynomials modulo `x^LANES - c`.
//!
//! Stopping the transform here spares it the levels within a vector, and most of its table.

use super::views::{broadcast, vectors_mut};
use super::{Blocks, Factors};
use modmath_core::lanes::{Field, Lanes, Vector};

/// Leaves `2n` and `2n + 1` have `c = w[n]` and `c = -w[n]`.
#[inline(always)]
pub(super) fn multiply<F: Field>(
    field: F,
    leaves: Blocks<F::Word>,
    other: Option<&[F::Word]>,
    twiddles: Factors<F::Word>,
) {
    let lanes = field.lanes();
    let twiddles = twiddles.range(leaves.node / 2, leaves.data.len() / (2 * F::LANES));
    for (n, pair) in leaves.data.chunks_exact_mut(2 * F::LANES).enumerate() {
        let w = broadcast(field, twiddles.get(n));
        let stored = vectors_mut::<F>(pair);
        let (even, odd) = (lanes.load(&stored[0]), lanes.load(&stored[1]));
        let (even, odd, b) = match other {
            Some(b) => {
                (field.operand(even), field.operand(odd), &b[n * pair.len()..][..pair.len()])
            }
            None => (even, odd, &*pair),
        };
        let twisted = [field.twist(even, w), field.twist(field.negate(odd), w)];
        let products = wrapped_products(field, [even, odd], twisted, b);
        for (slot, product) in vectors_mut::<F>(pair).iter_mut().zip(products) {
            lanes.store(slot, product);
        }
    }
}

/// The sums of `b[i] x^i a`, where the top `i` lanes of `a` come round from `twisted = c a`.
/// Two leaves go in step, so that one fills the other's latency.
#[inline(always)]
fn wrapped_products<F: Field>(
    field: F,
    a: [Vector<F>; 2],
    twisted: [Vector<F>; 2],
    b: &[F::Word],
) -> [Vector<F>; 2] {
    let lanes = field.lanes();
    let mut totals = a;
    let mut sums = [field.empty_sum(); 2];
    unrolled!(i < F::LANES, {
        for leaf in 0..2 {
            let shifted = lanes.slide(twisted[leaf], a[leaf], i);
            sums[leaf] = field.accumulate(sums[leaf], shifted, lanes.splat(b[leaf * F::LANES + i]));
            if (i + 1) % F::TERMS == 0 || i + 1 == F::LANES {
                let folded = field.fold(sums[leaf]);
                totals[leaf] = if i < F::TERMS { folded } else { field.add(totals[leaf], folded) };
                sums[leaf] = field.empty_sum();
            }
        }
    });
    totals
}

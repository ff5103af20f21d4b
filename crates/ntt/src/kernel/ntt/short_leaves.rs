//! Products of leaves of four terms, where a vector holds more. Each leaf gets a lane.

use super::butterflies::in_order;
use super::vectors::{load_all, vectors};
use super::{CODELET, Factors};
use modmath_core::field::{Field, Vector};
use modmath_core::isa::Lanes;

const TERMS: usize = 4;

/// From a term of several leaves in each quarter of a vector, to term `k` of all first siblings in
/// vector `2k`, and of all second ones in vector `2k + 1`. It is its own inverse.
#[inline(always)]
pub(super) fn transpose<F: Field>(field: F, x: [Vector<F>; CODELET]) -> [Vector<F>; CODELET] {
    let a = field.lanes().transpose_quarters([x[0], x[2], x[4], x[6]]);
    let b = field.lanes().transpose_quarters([x[1], x[3], x[5], x[7]]);
    [a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]]
}

/// Multiplies transposed leaves, and undoes the transposition.
#[inline(always)]
pub(super) fn products<F: Field>(
    field: F,
    a: [Vector<F>; CODELET],
    b: &[F::Word],
    parents: Factors<F::Word>,
) -> [Vector<F>; CODELET] {
    const { assert!(F::LEAF == TERMS || F::LEAF == F::LANES) };
    let b = load_all::<F, CODELET>(field, &vectors::<F>(b).as_chunks().0[0]);
    let w = [field.lanes().repeat(parents.values), field.lanes().repeat(parents.quotients)];
    // A term that wraps round comes back times `c`. The constant term never does.
    let (mut wrapped, mut products) = (a, a);
    unrolled!(k in [0 1 2] < TERMS - 1, {
        let (first, second) = (2 * k + 2, 2 * k + 3);
        let pair = (field.scale_multiplicand(a[first], w), field.scale_multiplicand(field.negate(a[second]), w));
        (wrapped[first], wrapped[second]) = in_order(field, pair);
    });
    unrolled!(sibling in [0 1] < 2, {
        let mut sums = [field.empty_sum(); TERMS];
        unrolled!(step in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < TERMS * TERMS, {
            let (i, k) = (step / TERMS, step % TERMS);
            let a = if i <= k { &a } else { &wrapped }[(TERMS + k - i) % TERMS * 2 + sibling];
            sums[k] = field.accumulate(sums[k], a, b[2 * i + sibling]);
        });
        unrolled!(k in [0 1 2 3] < TERMS, {
            products[2 * k + sibling] = field.lanes().keep_order(field.reduce_sum(sums[k]))
        });
    });
    transpose(field, products)
}

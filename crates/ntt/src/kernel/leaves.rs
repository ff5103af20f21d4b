//! The bottom of a product: the last three levels down, products of whole vectors as polynomials
//! modulo `x^LANES - c`, and three levels back up, all in registers.
//!
//! Stopping at vectors spares the transform the levels within them, and most of its table.

use super::butterflies::{Butterfly, heap};
use super::views::{broadcast, load_all, store_all, vectors_mut};
use super::{BOTTOM, Blocks, Factors, Twiddles};
use modmath_core::lanes::{Field, Lanes, Vector};

/// Splits each block into leaves that are operands.
#[inline(always)]
pub(super) fn prepare<F: Field>(field: F, blocks: Blocks<F::Word>, twiddles: Factors<F::Word>) {
    for (block, node) in
        vectors_mut::<F>(blocks.data).as_chunks_mut().0.iter_mut().zip(blocks.node..)
    {
        store_all(field, block, operands(field, load_all(field, block), twiddles, node));
    }
}

/// Multiplies each block by its prepared counterpart in `other`, or else squares a prepared block.
#[inline(always)]
pub(super) fn multiply<F: Field>(
    field: F,
    blocks: Blocks<F::Word>,
    other: Option<&[F::Word]>,
    twiddles: Twiddles<F::Word>,
) {
    let size = BOTTOM * F::LANES;
    for (index, block) in blocks.data.chunks_exact_mut(size).enumerate() {
        let node = blocks.node + index;
        let own = load_all(field, &vectors_mut::<F>(block).as_chunks().0[0]);
        let (leaves, b) = match other {
            Some(b) => (operands(field, own, twiddles.forward, node), &b[index * size..][..size]),
            None => (own, &*block),
        };
        // Leaves `2n` and `2n + 1` have `c = w[n]` and `c = -w[n]`.
        let parents = twiddles.forward.range(node * BOTTOM / 2, BOTTOM / 2);
        let mut twisted = leaves;
        unrolled!(n < BOTTOM / 2, {
            let w = broadcast(field, parents.get(n));
            twisted[2 * n] = field.twist(leaves[2 * n], w);
            twisted[2 * n + 1] = field.twist(field.negate(leaves[2 * n + 1]), w);
        });
        let products = wrapped_products(field, leaves, twisted, b);
        let merged = field.merge(products, &heap(field, twiddles.inverse, node));
        store_all(field, &mut vectors_mut::<F>(block).as_chunks_mut().0[0], merged);
    }
}

#[inline(always)]
fn operands<F: Field>(
    field: F,
    block: [Vector<F>; BOTTOM],
    twiddles: Factors<F::Word>,
    node: usize,
) -> [Vector<F>; BOTTOM] {
    let mut leaves = field.split(block, &heap(field, twiddles, node));
    unrolled!(i < BOTTOM, { leaves[i] = field.operand(leaves[i]) });
    leaves
}

/// For each leaf the sum of `b[i] x^i a`, in which the top `i` lanes of `a` come round from
/// `twisted = c a`. The leaves go in step, so that each fills the others' latency.
#[inline(always)]
fn wrapped_products<F: Field>(
    field: F,
    a: [Vector<F>; BOTTOM],
    twisted: [Vector<F>; BOTTOM],
    b: &[F::Word],
) -> [Vector<F>; BOTTOM] {
    let lanes = field.lanes();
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

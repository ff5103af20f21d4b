//! The codelet of a product: the last levels down, products of the leaves as polynomials modulo
//! `x^LEAF - c`, and the same levels back up. `prepare` goes down, and `multiply` does the rest.
//!
//! Stopping at leaves spares the transform its dearest levels, and most of its table. Of two
//! sibling leaves, the first has their parent's twiddle for `c`, and the second its negative.

use super::codelets::{forward_levels, inverse_levels};
use super::interleave::{Interleaved, groups};
use super::{Blocks, CODELET, Factors, Twiddles, long_leaves, short_leaves};
use modmath_core::field::{Field, Vector};

/// Splits each block into leaves of multiplicands.
#[inline(always)]
pub(super) fn prepare<F: Field>(field: F, blocks: Blocks<F::Word>, twiddles: Factors<F::Word>) {
    for mut group in groups::<F, CODELET>(blocks) {
        let mut x = group.load(field);
        to_multiplicands(field, &mut x, twiddles, group.nodes);
        group.store(field, &x);
    }
}

/// Multiplies prepared blocks by their counterparts in `other`, or else squares them, and takes the
/// products back up to blocks.
#[inline(always)]
pub(super) fn multiply<F: Field>(
    field: F,
    blocks: Blocks<F::Word>,
    other: Option<&[F::Word]>,
    twiddles: Twiddles<F::Word>,
) {
    let (size, first) = (CODELET * F::LANES, blocks.node);
    let parents = size / F::LEAF / 2;
    // In a loop of their own, whose steps are short enough for the CPU to overlap.
    if const { F::LEAF == F::LANES } {
        let parents = twiddles.forward.range(first * parents, blocks.data.len() / size * parents);
        long_leaves::multiply(field, blocks.data, other, parents);
    }
    for mut group in groups::<F, CODELET>(blocks) {
        let mut x = group.load(field);
        if const { F::LEAF < F::LANES } {
            interleaved!(k, {
                let node = group.nodes[k];
                let b = other.map_or(group.words(k), |b| &b[(node - first) * size..][..size]);
                x[k] = short_leaves::products(
                    field,
                    x[k],
                    b,
                    twiddles.forward.range(node * parents, parents),
                );
            });
        }
        inverse_levels::<F, CODELET, false>(field, &mut x, twiddles.inverse, group.nodes);
        group.store(field, &x);
    }
}

#[inline(always)]
fn to_multiplicands<F: Field>(
    field: F,
    x: &mut Interleaved<[Vector<F>; CODELET]>,
    twiddles: Factors<F::Word>,
    nodes: Interleaved<usize>,
) {
    forward_levels::<F, CODELET, false>(field, x, twiddles, nodes);
    interleaved!(k, {
        unrolled!(i < CODELET, { x[k][i] = field.to_multiplicand(x[k][i]) });
        if const { F::LEAF < F::LANES } {
            x[k] = short_leaves::transpose(field, x[k]);
        }
    });
}

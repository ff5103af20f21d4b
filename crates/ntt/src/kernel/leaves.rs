//! The bottom of a product: the last levels down, products of the leaves as polynomials modulo
//! `x^LEAF - c`, and the same levels back up, all in registers.
//!
//! Stopping at leaves spares the transform its dearest levels, and most of its table. Of two
//! sibling leaves, the first has their parent's twiddle for `c`, and the second its negative.

use super::groups::{Abreast, groups};
use super::in_register::{merge, split};
use super::{BOTTOM, Blocks, Factors, Twiddles, long_leaves, short_leaves};
use modmath_core::lanes::{Field, Vector};

/// Splits each block into leaves that are operands.
#[inline(always)]
pub(super) fn prepare<F: Field>(field: F, blocks: Blocks<F::Word>, twiddles: Factors<F::Word>) {
    for mut group in groups::<F, BOTTOM>(blocks) {
        let mut x = group.load(field);
        to_operands(field, &mut x, twiddles, group.nodes);
        group.store(field, &x);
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
    let (size, first) = (BOTTOM * F::LANES, blocks.node);
    for mut group in groups::<F, BOTTOM>(blocks) {
        let mut x = group.load(field);
        if other.is_some() {
            to_operands(field, &mut x, twiddles.forward, group.nodes);
        }
        abreast!(k, {
            let (node, parents) = (group.nodes[k], size / F::LEAF / 2);
            let b = other.map_or(group.words(k), |b| &b[(node - first) * size..][..size]);
            let parents = twiddles.forward.range(node * parents, parents);
            x[k] = if const { F::LEAF == F::LANES } {
                long_leaves::products(field, x[k], b, parents)
            } else {
                short_leaves::products(field, x[k], b, parents)
            };
        });
        merge::<F, BOTTOM, false>(field, &mut x, twiddles.inverse, group.nodes);
        group.store(field, &x);
    }
}

#[inline(always)]
fn to_operands<F: Field>(
    field: F,
    x: &mut Abreast<[Vector<F>; BOTTOM]>,
    twiddles: Factors<F::Word>,
    nodes: Abreast<usize>,
) {
    split::<F, BOTTOM, false>(field, x, twiddles, nodes);
    abreast!(k, {
        unrolled!(i < BOTTOM, { x[k][i] = field.operand(x[k][i]) });
        if const { F::LEAF < F::LANES } {
            x[k] = short_leaves::transpose(field, x[k]);
        }
    });
}

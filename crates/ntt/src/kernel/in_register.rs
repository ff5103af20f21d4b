//! The levels within a vector, which only a full transform needs.
//!
//! Zipping two vectors puts the halves of each of their blocks in the same lane of different
//! registers, with the blocks in rotation. The next zip does the same for the halves' halves, and
//! one zip after the last level restores the order.

use super::views::{Packed, broadcast, vectors_mut};
use super::{Blocks, Factors};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Vector};

/// Vectors that go in step, since each pair alone is one long chain of dependent instructions.
const ABREAST: usize = 8;

/// Takes `scale` for the inverse direction, and `None` for the forward one.
#[inline(always)]
pub(super) fn transform<F: Field>(
    field: F,
    leaves: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
    scale: Option<[F::Word; 2]>,
) {
    let (groups, rest) = vectors_mut::<F>(leaves.data).as_chunks_mut::<ABREAST>();
    let rest_node = leaves.node + groups.len() * ABREAST;
    for (i, group) in groups.iter_mut().enumerate() {
        transform_group(field, group, leaves.node + i * ABREAST, twiddles, scale);
    }
    for (i, pair) in rest.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        transform_group(field, pair, rest_node + i * 2, twiddles, scale);
    }
}

#[inline(always)]
fn transform_group<F: Field, const N: usize>(
    field: F,
    group: &mut [Packed<F>; N],
    node: usize,
    twiddles: Factors<F::Word>,
    scale: Option<[F::Word; 2]>,
) {
    let lanes = field.lanes();
    let mut x = [Vector::<F>::zeroed(); N];
    unrolled!(i < N, { x[i] = lanes.load(&group[i]) });
    match scale {
        None => forward(field, &mut x, node, twiddles),
        Some(scale) => inverse(field, &mut x, node, twiddles, broadcast(field, scale)),
    }
    unrolled!(i < N, { lanes.store(&mut group[i], x[i]) });
}

#[inline(always)]
fn forward<F: Field, const N: usize>(
    field: F,
    x: &mut [Vector<F>; N],
    node: usize,
    twiddles: Factors<F::Word>,
) {
    let lanes = field.lanes();
    unrolled!(level < F::LANES.ilog2() as usize, {
        let twiddles = twiddles.range(node << level, N << level);
        unrolled!(pair < N / 2, {
            let (low, high) = lanes.zip(x[2 * pair], x[2 * pair + 1]);
            let low = if level % 3 == 0 { field.settle::<3>(low) } else { low };
            (x[2 * pair], x[2 * pair + 1]) =
                field.forward(low, high, rotation(field, twiddles, pair, level));
        });
    });
    unrolled!(pair < N / 2, {
        let (low, high) = (
            field.export(field.tighten(x[2 * pair])),
            field.export(field.tighten(x[2 * pair + 1])),
        );
        (x[2 * pair], x[2 * pair + 1]) = lanes.zip(low, high);
    });
}

#[inline(always)]
fn inverse<F: Field, const N: usize>(
    field: F,
    x: &mut [Vector<F>; N],
    node: usize,
    twiddles: Factors<F::Word>,
    scale: Factor<F>,
) {
    let lanes = field.lanes();
    unrolled!(pair < N / 2, {
        let (low, high) = lanes.unzip(x[2 * pair], x[2 * pair + 1]);
        (x[2 * pair], x[2 * pair + 1]) =
            (field.mul(field.import(low), scale), field.mul(field.import(high), scale));
    });
    unrolled!(done < F::LANES.ilog2() as usize, {
        let level = F::LANES.ilog2() as usize - 1 - done;
        let twiddles = twiddles.range(node << level, N << level);
        unrolled!(pair < N / 2, {
            let (sum, product) = field.inverse::<2, 0>(
                x[2 * pair],
                x[2 * pair + 1],
                rotation(field, twiddles, pair, level),
            );
            (x[2 * pair], x[2 * pair + 1]) = lanes.unzip(field.settle::<0>(sum), product);
        });
    });
}

/// The twiddles of the blocks that a pair of vectors holds on `level`, in rotation.
#[inline(always)]
fn rotation<F: Field>(
    field: F,
    twiddles: Factors<F::Word>,
    pair: usize,
    level: usize,
) -> Factor<F> {
    let blocks = 2 << level;
    let own = twiddles.range(pair * blocks, blocks);
    [field.lanes().repeat(own.values), field.lanes().repeat(own.hints)]
}

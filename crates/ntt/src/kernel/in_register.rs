//! The bottom of a full transform: the last levels across vectors, and those within a vector.
//!
//! Zipping two vectors puts the halves of each of their blocks in the same lane of different
//! registers, with the blocks in rotation. The next zip does the same for the halves' halves, and
//! one zip after the last level restores the order.

use super::butterflies::{Butterfly, heap};
use super::views::{load_all, store_all, vectors_mut};
use super::{Blocks, Factors};
use modmath_core::lanes::{Factor, Field, Lanes, Word};

/// From loose blocks of `N` vectors to plain words.
#[inline(always)]
pub(super) fn forward<F: Field + Butterfly<F, N>, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    let lanes = field.lanes();
    for (block, node) in
        vectors_mut::<F>(blocks.data).as_chunks_mut().0.iter_mut().zip(blocks.node..)
    {
        let mut x = field.split(load_all(field, block), &heap(field, twiddles, node));
        unrolled!(level < F::LANES.ilog2() as usize, {
            let twiddles = twiddles.range((node * N) << level, N << level);
            unrolled!(pair < N / 2, {
                let (low, high) = lanes.zip(x[2 * pair], x[2 * pair + 1]);
                let low = if level.is_multiple_of(3) { field.settle::<3>(low) } else { low };
                (x[2 * pair], x[2 * pair + 1]) =
                    field.forward(low, high, rotation(field, twiddles, pair, level));
            });
        });
        unrolled!(pair < N / 2, {
            let (low, high) = (field.tighten(x[2 * pair]), field.tighten(x[2 * pair + 1]));
            (x[2 * pair], x[2 * pair + 1]) = lanes.zip(field.export(low), field.export(high));
        });
        store_all(field, block, x);
    }
}

/// From any words to tight blocks of `N` vectors.
#[inline(always)]
pub(super) fn inverse<F: Field + Butterfly<F, N>, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    let (lanes, bound) = (field.lanes(), F::Word::truncate(field.tight_words()));
    for (block, node) in
        vectors_mut::<F>(blocks.data).as_chunks_mut().0.iter_mut().zip(blocks.node..)
    {
        let mut x = load_all(field, block);
        // A spectrum is seldom anything but reduced, and looking is cheaper than reducing.
        if bytemuck::cast_slice::<_, F::Word>(block)
            .iter()
            .fold(false, |any, &word| any | (word >= bound))
        {
            unrolled!(i < N, { x[i] = field.tighten(field.import(x[i])) });
        }
        unrolled!(pair < N / 2, {
            (x[2 * pair], x[2 * pair + 1]) = lanes.unzip(x[2 * pair], x[2 * pair + 1])
        });
        unrolled!(done < F::LANES.ilog2() as usize, {
            let level = F::LANES.ilog2() as usize - 1 - done;
            let twiddles = twiddles.range((node * N) << level, N << level);
            unrolled!(pair < N / 2, {
                let w = rotation(field, twiddles, pair, level);
                let (sum, product) = field.inverse::<2, 0>(x[2 * pair], x[2 * pair + 1], w);
                (x[2 * pair], x[2 * pair + 1]) = lanes.unzip(field.settle::<0>(sum), product);
            });
        });
        store_all(field, block, field.merge(x, &heap(field, twiddles, node)));
    }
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

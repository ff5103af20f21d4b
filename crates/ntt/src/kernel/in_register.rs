//! The last levels across vectors, and those within a vector.
//!
//! Zipping two vectors puts the halves of each of their blocks in the same lane of different
//! registers, with the blocks in rotation. The next zip does the same for the halves' halves, and
//! one zip after the last level restores the order.

use super::butterflies::{Butterflies, Heaps, heap, in_order};
use super::views::{Abreast, groups};
use super::{Blocks, Factors};
use modmath_core::lanes::{Factor, Field, Lanes, Place, Vector, Word};

/// The levels within a vector: all of them, or those down to a product's leaves.
const fn depth<F: Field, const ALL: bool>() -> usize {
    (if ALL { F::LANES } else { F::LANES / F::LEAF }).ilog2() as usize
}

/// Splits loose blocks into vectors, and those by [`depth`] more levels.
#[inline(always)]
pub(super) fn split<F: Field, const N: usize, const ALL: bool>(
    field: F,
    x: &mut Abreast<[Vector<F>; N]>,
    twiddles: Factors<F::Word>,
    nodes: Abreast<usize>,
) {
    let heaps = Heaps::Own([heap(twiddles, nodes[0]), heap(twiddles, nodes[1])]);
    Butterflies { field, x, heaps }.split();
    unrolled!(level < depth::<F, ALL>(), {
        let twiddles = [
            twiddles.range((nodes[0] * N) << level, N << level),
            twiddles.range((nodes[1] * N) << level, N << level),
        ];
        unrolled!(pair < N / 2, {
            abreast!(k, {
                let (x, w) = (&mut x[k], rotation(field, twiddles[k], pair, 2 << level));
                let (low, high) = field.lanes().zip(x[2 * pair], x[2 * pair + 1]);
                let low = if level.is_multiple_of(3) { field.settle::<3>(low) } else { low };
                (x[2 * pair], x[2 * pair + 1]) =
                    in_order(field, field.forward(low, high, w, Place::ALONE));
            });
        });
    });
}

/// Undoes [`split`] on tight vectors, but for a factor of two on each level.
#[inline(always)]
pub(super) fn merge<F: Field, const N: usize, const ALL: bool>(
    field: F,
    x: &mut Abreast<[Vector<F>; N]>,
    twiddles: Factors<F::Word>,
    nodes: Abreast<usize>,
) {
    unrolled!(done < depth::<F, ALL>(), {
        let level = depth::<F, ALL>() - 1 - done;
        let twiddles = [
            twiddles.range((nodes[0] * N) << level, N << level),
            twiddles.range((nodes[1] * N) << level, N << level),
        ];
        unrolled!(pair < N / 2, {
            abreast!(k, {
                let (x, w) = (&mut x[k], rotation(field, twiddles[k], pair, 2 << level));
                let (sum, product) =
                    field.inverse::<2, 0>(x[2 * pair], x[2 * pair + 1], w, Place::ALONE);
                (x[2 * pair], x[2 * pair + 1]) =
                    in_order(field, field.lanes().unzip(field.settle::<0>(sum), product));
            });
        });
    });

    let heaps = Heaps::Own([heap(twiddles, nodes[0]), heap(twiddles, nodes[1])]);
    Butterflies { field, x, heaps }.merge();
}

/// From loose blocks of `N` vectors to plain words.
#[inline(always)]
pub(super) fn forward<F: Field, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    for mut group in groups::<F, N>(blocks) {
        let mut x = group.load(field);
        split::<F, N, true>(field, &mut x, twiddles, group.nodes);
        abreast!(k, {
            let x = &mut x[k];
            unrolled!(i < N, { x[i] = field.export(field.tighten(x[i])) });
            unrolled!(pair < N / 2, {
                (x[2 * pair], x[2 * pair + 1]) = field.lanes().zip(x[2 * pair], x[2 * pair + 1]);
            });
        });
        group.store(field, &x);
    }
}

/// From any words to tight blocks of `N` vectors.
#[inline(always)]
pub(super) fn inverse<F: Field, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    let bound = F::Word::truncate(field.tight_words());
    for mut group in groups::<F, N>(blocks) {
        let mut x = group.load(field);
        // A spectrum is seldom anything but reduced, and looking is cheaper than reducing.
        let mut tight = true;
        abreast!(k, {
            tight &= group.words(k).iter().fold(true, |all, &word| all & (word < bound))
        });
        abreast!(k, {
            let x = &mut x[k];
            if !tight {
                unrolled!(i < N, { x[i] = field.tighten(field.import(x[i])) });
            }
        });
        abreast!(k, {
            let x = &mut x[k];
            unrolled!(pair < N / 2, {
                (x[2 * pair], x[2 * pair + 1]) = field.lanes().unzip(x[2 * pair], x[2 * pair + 1]);
            });
        });
        merge::<F, N, true>(field, &mut x, twiddles, group.nodes);
        group.store(field, &x);
    }
}

/// The twiddles of the `blocks` that a pair of vectors holds, in rotation.
#[inline(always)]
fn rotation<F: Field>(
    field: F,
    twiddles: Factors<F::Word>,
    pair: usize,
    blocks: usize,
) -> Factor<F> {
    let own = twiddles.range(pair * blocks, blocks);
    [field.lanes().repeat(own.values), field.lanes().repeat(own.hints)]
}

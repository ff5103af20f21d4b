//! The last levels across vectors, and those within a vector.
//!
//! Zipping two vectors puts the halves of each of their blocks in the same lane of different
//! registers, with the blocks in rotation. The next zip does the same for the halves' halves, and
//! one zip after the last level restores the order.

use super::butterflies::{Butterflies, in_order};
use super::groups::{Abreast, groups};
use super::heaps::Heaps;
use super::{Blocks, Factors};
use modmath_core::lanes::{Factor, Field, Lanes, Place, Vector, Word};

/// Replaces each pair of neighbouring vectors, in every block, before anything that follows.
macro_rules! each_pair {
    ($field:ident, $x:ident, |$low:ident, $high:ident, $k:tt, $pair:tt| $step:expr) => {
        unrolled!(pair < N / 2, {
            abreast!(k, {
                let (x, $k, $pair) = (&mut $x[k], k, pair);
                let ($low, $high) = (x[2 * pair], x[2 * pair + 1]);
                (x[2 * pair], x[2 * pair + 1]) = in_order($field, $step);
            });
        })
    };
}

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
    Butterflies { field, x, heaps: Heaps::own(twiddles, nodes) }.split();
    unrolled!(level < depth::<F, ALL>(), {
        let twiddles = descendants(twiddles, nodes, N << level);
        each_pair!(field, x, |a, b, _, _| field.lanes().zip(a, b));
        each_pair!(field, x, |low, high, k, pair| {
            let low = if level.is_multiple_of(3) { field.settle::<3>(low) } else { low };
            field.forward(low, high, rotation(field, twiddles[k], pair, level), Place::ALONE)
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
        let twiddles = descendants(twiddles, nodes, N << level);
        each_pair!(field, x, |low, high, k, pair| {
            let w = rotation(field, twiddles[k], pair, level);
            let (sum, product) = field.inverse::<2, 0>(low, high, w, Place::ALONE);
            (field.settle::<0>(sum), product)
        });
        each_pair!(field, x, |a, b, _, _| field.lanes().unzip(a, b));
    });
    Butterflies { field, x, heaps: Heaps::own(twiddles, nodes) }.merge();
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
        each_pair!(field, x, |a, b, _, _| {
            (field.export(field.tighten(a)), field.export(field.tighten(b)))
        });
        each_pair!(field, x, |a, b, _, _| field.lanes().zip(a, b));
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
        if !tight {
            each_pair!(field, x, |a, b, _, _| {
                (field.tighten(field.import(a)), field.tighten(field.import(b)))
            });
        }
        each_pair!(field, x, |a, b, _, _| field.lanes().unzip(a, b));
        merge::<F, N, true>(field, &mut x, twiddles, group.nodes);
        group.store(field, &x);
    }
}

/// The twiddles of the generation below each node that has `count` members.
#[inline(always)]
fn descendants<W: Word>(
    twiddles: Factors<W>,
    nodes: Abreast<usize>,
    count: usize,
) -> Abreast<Factors<W>> {
    [twiddles.range(nodes[0] * count, count), twiddles.range(nodes[1] * count, count)]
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

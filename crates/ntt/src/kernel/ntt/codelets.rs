//! Codelets: the last three levels across vectors, and the levels within a vector, all in registers.
//!
//! A butterfly needs its `x` and `y` in the same lane of two registers. Zipping two vectors arranges
//! that for the blocks that they hold: afterwards lane `i` of the first has a term from the lower
//! half of block `i % 2`, and that of the second its partner. The next zip does the same for the
//! four halves, and so on; one zip after the last level restores the order.

use super::block_twiddles::BlockTwiddles;
use super::butterflies::{Butterflies, in_order};
use super::interleave::{Interleaved, groups};
use super::{Blocks, Factors};
use modmath_core::field::{Factor, Field, Place, Vector};
use modmath_core::isa::{Lanes, Word};

/// Replaces each pair of neighbouring vectors by `$step`, in every block, before anything that follows.
/// `$k` is the block and `$pair` the pair.
macro_rules! each_pair {
    ($field:ident, $x:ident, |$low:ident, $high:ident, $k:tt, $pair:tt| $step:expr) => {
        unrolled!(pair in [0 1 2 3] < N / 2, {
            interleaved!(k, {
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

/// Splits unreduced blocks into vectors, and those by [`depth`] more levels.
#[inline(always)]
pub(super) fn forward_levels<F: Field, const N: usize, const ALL: bool>(
    field: F,
    x: &mut Interleaved<[Vector<F>; N]>,
    twiddles: Factors<F::Word>,
    nodes: Interleaved<usize>,
) {
    Butterflies { field, x, twiddles: BlockTwiddles::in_table(twiddles, nodes) }.forward();
    unrolled!(level in [0 1 2 3] < depth::<F, ALL>(), {
        let twiddles = descendants(twiddles, nodes, N << level);
        each_pair!(field, x, |a, b, _, _| field.lanes().zip(a, b));
        each_pair!(field, x, |low, high, k, pair| {
            let place = if level.is_multiple_of(3) { Place::ALONE } else { Place::FOLLOWING };
            field.forward(low, high, lane_twiddles(field, twiddles[k], pair, level), place)
        });
    });
}

/// Undoes [`forward_levels`] on partly reduced vectors, but for a factor of two on each level.
#[inline(always)]
pub(super) fn inverse_levels<F: Field, const N: usize, const ALL: bool>(
    field: F,
    x: &mut Interleaved<[Vector<F>; N]>,
    twiddles: Factors<F::Word>,
    nodes: Interleaved<usize>,
) {
    unrolled!(done in [0 1 2 3] < depth::<F, ALL>(), {
        let level = depth::<F, ALL>() - 1 - done;
        let twiddles = descendants(twiddles, nodes, N << level);
        each_pair!(field, x, |low, high, k, pair| {
            field.inverse(low, high, lane_twiddles(field, twiddles[k], pair, level), Place::ALONE)
        });
        each_pair!(field, x, |a, b, _, _| field.lanes().unzip(a, b));
    });
    Butterflies { field, x, twiddles: BlockTwiddles::in_table(twiddles, nodes) }.inverse();
}

/// From unreduced blocks of `N` vectors to canonical words.
#[inline(always)]
pub(super) fn forward<F: Field, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    for mut group in groups::<F, N>(blocks) {
        let mut x = group.load(field);
        forward_levels::<F, N, true>(field, &mut x, twiddles, group.nodes);
        each_pair!(field, x, |a, b, _, _| {
            (field.to_canonical(field.reduce_partly(a)), field.to_canonical(field.reduce_partly(b)))
        });
        each_pair!(field, x, |a, b, _, _| field.lanes().zip(a, b));
        group.store(field, &x);
    }
}

/// From any words to partly reduced blocks of `N` vectors.
#[inline(always)]
pub(super) fn inverse<F: Field, const N: usize>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) {
    let bound = F::Word::truncate(field.partly_reduced_bound());
    for mut group in groups::<F, N>(blocks) {
        let mut x = group.load(field);
        // A spectrum is seldom anything but reduced, and looking is cheaper than reducing.
        let mut in_range = true;
        interleaved!(k, {
            in_range &= group.words(k).iter().fold(true, |all, &word| all & (word < bound))
        });
        if !in_range {
            each_pair!(field, x, |a, b, _, _| {
                (field.reduce_partly(field.import(a)), field.reduce_partly(field.import(b)))
            });
        }
        each_pair!(field, x, |a, b, _, _| field.lanes().unzip(a, b));
        inverse_levels::<F, N, true>(field, &mut x, twiddles, group.nodes);
        group.store(field, &x);
    }
}

/// The twiddles of the generation below each node that has `count` members.
#[inline(always)]
fn descendants<W: Word>(
    twiddles: Factors<W>,
    nodes: Interleaved<usize>,
    count: usize,
) -> Interleaved<Factors<W>> {
    [twiddles.range(nodes[0] * count, count), twiddles.range(nodes[1] * count, count)]
}

/// The twiddles of the blocks that a pair of vectors holds on `level`: lane `i` belongs to
/// block `i % blocks`.
#[inline(always)]
fn lane_twiddles<F: Field>(
    field: F,
    twiddles: Factors<F::Word>,
    pair: usize,
    level: usize,
) -> Factor<F> {
    let blocks = 2 << level;
    let own = twiddles.range(pair * blocks, blocks);
    [field.lanes().repeat(own.values), field.lanes().repeat(own.quotients)]
}

//! Radix-4 and radix-8 butterflies swept over memory.

use super::block_twiddles::{BlockTwiddles, load_twiddles};
use super::butterflies::Butterflies;
use super::interleave::Interleaved;
use super::vectors::{Packed, vectors_mut};
use super::{AnyBlocks, Factors, Prefetcher};
use bytemuck::{Zeroable, cast_slice_mut};
use modmath_core::field::{Factor, Field, Vector};
use modmath_core::isa::{Isa, Lanes};

/// Takes each block as `N` parts, and runs a butterfly on every column: the vectors at one offset in
/// each part.
#[inline(always)]
pub(super) fn pass<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut any_blocks: AnyBlocks<F::Word>,
    twiddles: Factors<F::Word>,
    prefetcher: Option<&Prefetcher>,
) {
    let (nodes, sweeps) = match &any_blocks {
        AnyBlocks::Words(blocks) => (blocks.nodes(), 1),
        AnyBlocks::Rows(blocks) => (blocks.nodes(), blocks.size / N),
        AnyBlocks::Ragged(blocks) => (
            blocks.node..blocks.node + blocks.data.len() / blocks.size,
            1 + usize::from(!blocks.size.is_multiple_of(N * F::LANES)),
        ),
    };
    // The last vector of a ragged part overlaps the one before. So it is copied out first, takes a sweep
    // of its own, and is copied back. The words that both sweeps compute come out the same.
    let has_tails = sweeps == 2 && matches!(any_blocks, AnyBlocks::Ragged(_));
    let mut tails = [Packed::<F>::zeroed(); N];
    for (index, node) in nodes.enumerate() {
        let w = load_twiddles(field, twiddles, node);
        for row in 0..sweeps {
            let mut parts = any_blocks.parts::<N>(index, row);
            if has_tails && row == 0 {
                unrolled!(i < N, { tails[i] = *last_vector::<F>(parts[i]) });
            } else if has_tails {
                parts = tails.each_mut().map(|tail| cast_slice_mut(std::slice::from_mut(tail)));
            }
            sweep::<F, N, FORWARD>(field, parts, &w, prefetcher);
        }
        if has_tails {
            let parts = any_blocks.parts::<N>(index, 0);
            unrolled!(i < N, { *last_vector::<F>(parts[i]) = tails[i] });
        }
    }
}

#[inline(always)]
fn last_vector<F: Field>(words: &mut [F::Word]) -> &mut Packed<F> {
    let start = words.len() - F::LANES;
    &mut vectors_mut::<F>(&mut words[start..])[0]
}

/// Whether the registers hold two columns of `radix` vectors, with as much again for their products and
/// twiddles. A pass of that radix is then *pipelined*.
pub(super) const fn is_pipelined<F: Field>(radix: usize) -> bool {
    4 * radix <= F::Lanes::REGISTERS
}

/// Runs the butterflies on each column of whole vectors in turn.
///
/// Each level of a column waits for the one before, and the CPU cannot look far enough ahead to fill
/// that time. So a pipelined pass starts the next column before it runs the last level of this one.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "a column indexes each part, not the list of them")]
fn sweep<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut words: [&mut [F::Word]; N],
    w: &[Factor<F>; N],
    prefetcher: Option<&Prefetcher>,
) {
    let (lanes, count) = (field.lanes(), words[0].len() / F::LANES);
    // Cut to one length, which spares the loop its bounds checks.
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    unrolled!(i < N, {
        parts[i] = vectors_mut::<F>(&mut std::mem::take(&mut words[i])[..count * F::LANES]);
    });
    macro_rules! run {
        ($level:ident, $x:ident) => {
            Butterflies { field, x: &mut $x, twiddles: BlockTwiddles::InRegisters(w, 1) }
                .$level::<FORWARD>()
        };
    }
    macro_rules! start {
        ($column:expr) => {{
            if let Some(prefetcher) = prefetcher {
                prefetcher.advance(N * size_of::<Packed<F>>());
            }
            let mut x: Interleaved<_> = [[Vector::<F>::zeroed(); N]; 2];
            unrolled!(i < N, { x[0][i] = lanes.load(&parts[i][$column]) });
            run!(first_level, x);
            x
        }};
    }
    macro_rules! finish {
        ($column:expr, $x:ident) => {
            run!(last_level, $x);
            unrolled!(i < N, { lanes.store(&mut parts[i][$column], $x[0][i]) });
        };
    }

    if const { !is_pipelined::<F>(N) } {
        for column in 0..count {
            let mut x = start!(column);
            run!(middle_level, x);
            finish!(column, x);
        }
    } else if count > 0 {
        let mut previous = start!(0);
        run!(middle_level, previous);
        for column in 1..count {
            let mut x = start!(column);
            finish!(column - 1, previous);
            run!(middle_level, x);
            previous = x;
        }
        finish!(count - 1, previous);
    }
}

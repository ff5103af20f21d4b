//! Radix-4 and radix-8 butterflies swept over memory.

use super::block_twiddles::{BlockTwiddles, interleaved_columns, load_twiddles};
use super::butterflies::Butterflies;
use super::vectors::{Packed, vectors_mut};
use super::{AnyBlocks, Factors, Prefetcher};
use bytemuck::Zeroable;
use modmath_core::field::{Factor, Field, Vector};
use modmath_core::isa::Lanes;

/// Takes each block as `N` parts, and runs a butterfly on every column: the vectors at one offset in
/// each part.
#[inline(always)]
pub(super) fn pass<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut any_blocks: AnyBlocks<F::Word>,
    twiddles: Factors<F::Word>,
    prefetcher: Option<&Prefetcher>,
) {
    let (nodes, rows_per_part) = match &any_blocks {
        AnyBlocks::Words(blocks) => (blocks.nodes(), 1),
        AnyBlocks::Rows(blocks) => (blocks.nodes(), blocks.size / N),
    };
    for (index, node) in nodes.enumerate() {
        let w = load_twiddles(field, twiddles, node);
        for row in 0..rows_per_part {
            sweep::<F, N, FORWARD>(field, any_blocks.parts(index, row), &w, prefetcher);
        }
    }
}

#[inline(always)]
fn sweep<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut words: [&mut [F::Word]; N],
    w: &[Factor<F>; N],
    prefetcher: Option<&Prefetcher>,
) {
    let (lanes, width) = (field.lanes(), interleaved_columns::<F, N>());
    debug_assert!(words[0].len().is_multiple_of(width * F::LANES));
    let steps = words[0].len() / F::LANES / width;
    // Cut to one length, which spares the loop its bounds checks.
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    unrolled!(i < N, {
        parts[i] = &mut vectors_mut::<F>(std::mem::take(&mut words[i]))[..steps * width];
    });
    for step in 0..steps {
        if let Some(prefetcher) = prefetcher {
            prefetcher.advance(N * width * size_of::<Packed<F>>());
        }
        let (mut x, column) = ([[Vector::<F>::zeroed(); N]; 2], step * width);
        unrolled!(i < N, {
            for k in 0..width {
                x[k][i] = lanes.load(&parts[i][column + k]);
            }
        });
        let butterflies = Butterflies { field, x: &mut x, twiddles: BlockTwiddles::InRegisters(w) };
        if const { FORWARD } {
            butterflies.forward()
        } else {
            butterflies.inverse()
        }
        unrolled!(i < N, {
            for k in 0..width {
                lanes.store(&mut parts[i][column + k], x[k][i]);
            }
        });
    }
}

//! Radix-4 and radix-8 butterflies swept over memory.

use super::block_twiddles::{BlockTwiddles, interleaved_columns, load_twiddles};
use super::butterflies::Butterflies;
use super::interleave::Interleaved;
use super::vectors::{Packed, vectors_mut};
use super::{Factors, Layout, Prefetcher};
use bytemuck::Zeroable;
use modmath_core::field::{Factor, Field, Vector};
use modmath_core::isa::Lanes;

/// What a pass does to a column: the vectors at one offset in each of a block's `N` parts.
pub(super) trait Column<const N: usize> {
    /// The parts that are read.
    const INPUTS: usize = N;

    fn apply<F: Field>(field: F, x: &mut Interleaved<[Vector<F>; N]>, w: &[Factor<F>; N]);
}

pub(super) struct Forward;
pub(super) struct Inverse;
pub(super) struct ForwardPadded;

impl<const N: usize> Column<N> for Forward {
    #[inline(always)]
    fn apply<F: Field>(field: F, x: &mut Interleaved<[Vector<F>; N]>, w: &[Factor<F>; N]) {
        Butterflies { field, x, twiddles: BlockTwiddles::InRegisters(w) }.forward();
    }
}

impl<const N: usize> Column<N> for Inverse {
    #[inline(always)]
    fn apply<F: Field>(field: F, x: &mut Interleaved<[Vector<F>; N]>, w: &[Factor<F>; N]) {
        Butterflies { field, x, twiddles: BlockTwiddles::InRegisters(w) }.inverse();
    }
}

/// With `y = 0` the top level only copies `x`, and each copy takes a radix-4 butterfly.
impl Column<8> for ForwardPadded {
    const INPUTS: usize = 4;

    #[inline(always)]
    fn apply<F: Field>(field: F, x: &mut Interleaved<[Vector<F>; 8]>, w: &[Factor<F>; 8]) {
        let inputs = [x[0][0], x[0][1], x[0][2], x[0][3]];
        unrolled!(child in [0 1] < 2, {
            let (mut half, w) = ([inputs; 2], [w[0], w[2 + child], w[4 + 2 * child], w[5 + 2 * child]]);
            Butterflies { field, x: &mut half, twiddles: BlockTwiddles::OneColumn(&w) }.forward();
            x[0][4 * child..][..4].copy_from_slice(&half[0]);
        });
    }
}

/// Takes each block as `N` parts, and applies `C` to every column of them.
#[inline(always)]
pub(super) fn pass<F: Field, const N: usize, C: Column<N>>(
    field: F,
    mut layout: Layout<F::Word>,
    twiddles: Factors<F::Word>,
    prefetcher: Option<&Prefetcher>,
) {
    let (nodes, rows_per_part) = match &layout {
        Layout::Words(blocks) => (blocks.nodes(), 1),
        Layout::Rows(blocks) => (blocks.nodes(), blocks.size / N),
    };
    for (index, node) in nodes.enumerate() {
        let w = load_twiddles(field, twiddles, node);
        for row in 0..rows_per_part {
            sweep::<F, N, C>(field, layout.parts(index, row), &w, prefetcher);
        }
    }
}

#[inline(always)]
fn sweep<F: Field, const N: usize, C: Column<N>>(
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
        unrolled!(i < C::INPUTS, {
            for k in 0..width {
                x[k][i] = lanes.load(&parts[i][column + k]);
            }
        });
        C::apply(field, &mut x, w);
        unrolled!(i < N, {
            for k in 0..width {
                lanes.store(&mut parts[i][column + k], x[k][i]);
            }
        });
    }
}

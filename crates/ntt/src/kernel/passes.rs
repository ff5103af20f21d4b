//! Butterflies swept over memory.

use super::butterflies::Butterflies;
use super::heaps::{Heaps, columns, heap};
use super::views::{Packed, vectors_mut};
use super::{Factors, Layout, Lookahead};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Vector};

/// Splits or merges each block in `N` parts.
#[inline(always)]
pub(super) fn pass<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut layout: Layout<F::Word>,
    twiddles: Factors<F::Word>,
    lookahead: Option<&Lookahead>,
) {
    let (nodes, rows_per_part) = match &layout {
        Layout::Words(blocks) => (blocks.nodes(), 1),
        Layout::Rows(blocks) => (blocks.nodes(), blocks.size / N),
    };
    for (index, node) in nodes.enumerate() {
        let w = heap(field, twiddles, node);
        for row in 0..rows_per_part {
            let parts = match &mut layout {
                Layout::Words(blocks) => as_vectors::<F, N>(blocks.parts(index)),
                Layout::Rows(blocks) => {
                    let mut rows: [&mut [F::Word]; N] = std::array::from_fn(|_| Default::default());
                    for (slot, part) in rows.iter_mut().zip(blocks.parts::<N>(index)) {
                        *slot = part[row];
                    }
                    as_vectors::<F, N>(rows)
                }
            };
            sweep::<F, N, FORWARD>(field, parts, &w, lookahead);
        }
    }
}

/// Cut to one length, which spares the loop its bounds checks.
#[inline(always)]
fn as_vectors<F: Field, const N: usize>(mut words: [&mut [F::Word]; N]) -> [&mut [Packed<F>]; N] {
    let len = words[0].len() / F::LANES;
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    unrolled!(i < N, { parts[i] = &mut vectors_mut::<F>(std::mem::take(&mut words[i]))[..len] });
    parts
}

/// A butterfly on each column of equally long parts.
#[inline(always)]
fn sweep<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut parts: [&mut [Packed<F>]; N],
    w: &[Factor<F>; N],
    lookahead: Option<&Lookahead>,
) {
    let (lanes, width) = (field.lanes(), columns::<F, N>());
    debug_assert!(parts[0].len().is_multiple_of(width));
    let steps = parts[0].len() / width;
    unrolled!(i < N, { parts[i] = &mut std::mem::take(&mut parts[i])[..steps * width] });
    for step in 0..steps {
        if let Some(lookahead) = lookahead {
            lookahead.advance(N * width * size_of::<Packed<F>>());
        }
        let (mut x, column) = ([[Vector::<F>::zeroed(); N]; 2], step * width);
        unrolled!(i < N, {
            for k in 0..width {
                x[k][i] = lanes.load(&parts[i][column + k]);
            }
        });
        let butterflies = Butterflies { field, x: &mut x, heaps: Heaps::Shared(w) };
        if FORWARD {
            butterflies.split()
        } else {
            butterflies.merge()
        }
        unrolled!(i < N, {
            for k in 0..width {
                lanes.store(&mut parts[i][column + k], x[k][i]);
            }
        });
    }
}

//! Butterflies swept over memory.

use super::butterflies::{Butterflies, Heap, Heaps, columns, loaded_heap};
use super::views::{Packed, broadcast, vectors_mut};
use super::{Cross, Factors, Layout, Lookahead};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Place, Vector};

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
        let w = loaded_heap(field, twiddles, node);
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
    w: &Heap<Factor<F>, N>,
    lookahead: Option<&Lookahead>,
) {
    let (lanes, width) = (field.lanes(), columns::<F, N>());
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

#[inline(always)]
pub(super) fn cross<F: Field>(
    field: F,
    step: Cross<F::Word>,
    left: &mut [F::Word],
    right: &mut [F::Word],
    w: [F::Word; 2],
    prime: u64,
) {
    let (lanes, w) = (field.lanes(), broadcast(field, w));
    let pairs = vectors_mut::<F>(left).iter_mut().zip(vectors_mut::<F>(right));
    // Each step is its own loop. It yields the new left vector, and the right one if that changes.
    macro_rules! each {
        (|$x:ident, $y:tt| $step:expr) => {
            for (left, right) in pairs {
                let ($x, $y) = (lanes.load(left), lanes.load(right));
                for (slot, value) in [left, right].into_iter().zip($step) {
                    lanes.store(slot, value);
                }
            }
        };
    }
    match step {
        Cross::First => each!(|x, y| split(field, field.import(x), field.import(y), w)),
        Cross::Last(scale) => each!(|x, y| {
            let (_, product) = field.inverse::<2, 0>(x, y, w, Place::ALONE);
            let sum = field.mul(field.add_loosely(x, y), broadcast(field, scale));
            [field.export(sum), field.export(product)]
        }),
        Cross::Forward => each!(|x, y| split(field, x, y, w)),
        Cross::Fold => each!(|x, y| [split(field, x, y, w)[0]]),
        Cross::Inverse => each!(|x, y| {
            let (sum, product) = field.inverse::<2, 0>(x, y, w, Place::ALONE);
            [field.settle::<0>(sum), product]
        }),
        Cross::Extend => each!(|x, y| {
            let difference = field.tighten(split(field, field.loosen(x), field.loosen(y), w)[1]);
            [field.add(x, difference), difference]
        }),
        Cross::Double => each!(|x, _| [field.add(x, x), x]),
        Cross::Average => {
            let half = field.factor(field.splat(prime.div_ceil(2)));
            each!(|x, y| [field.mul(field.add_loosely(x, field.mul(field.loosen(y), w)), half)]);
        }
    }
}

#[inline(always)]
pub(super) fn split<F: Field>(
    field: F,
    x: Vector<F>,
    y: Vector<F>,
    w: Factor<F>,
) -> [Vector<F>; 2] {
    field.forward(field.settle::<3>(x), y, w, Place::ALONE).into()
}

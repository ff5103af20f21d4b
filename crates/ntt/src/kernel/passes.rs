//! Butterflies swept over memory.

use super::butterflies::{Butterflies, Family};
use super::views::{Packed, broadcast, vectors_mut};
use super::{Blocks, Cross, Factors, Lookahead};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Vector};

/// Splits or merges each block in `N` parts.
#[inline(always)]
pub(super) fn on_words<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
    lookahead: Option<&Lookahead>,
) {
    for (mut block, node) in blocks.data.chunks_mut(blocks.size).zip(blocks.node..) {
        let mut parts: [&mut [F::Word]; N] = std::array::from_fn(|_| Default::default());
        for part in &mut parts {
            (*part, block) = block.split_at_mut(blocks.size / N);
        }
        sweep::<F, N, FORWARD>(field, parts, Family::of::<N>(twiddles, node), lookahead);
    }
}

/// The same for blocks of rows.
#[inline(always)]
pub(super) fn on_rows<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    blocks: Blocks<&mut [F::Word]>,
    twiddles: Factors<F::Word>,
    lookahead: Option<&Lookahead>,
) {
    let part = blocks.size / N;
    for (block, node) in blocks.data.chunks_mut(blocks.size).zip(blocks.node..) {
        let w = Family::of::<N>(twiddles, node);
        for offset in 0..part {
            let mut rows: [&mut [F::Word]; N] = std::array::from_fn(|_| Default::default());
            for (row, rows) in rows.iter_mut().zip(block.chunks_mut(part)) {
                *row = rows[offset];
            }
            sweep::<F, N, FORWARD>(field, rows, w, lookahead);
        }
    }
}

/// A butterfly on each column of equally long parts.
#[inline(always)]
fn sweep<F: Field, const N: usize, const FORWARD: bool>(
    field: F,
    mut words: [&mut [F::Word]; N],
    w: Family<F::Word>,
    lookahead: Option<&Lookahead>,
) {
    let (lanes, steps) = (field.lanes(), words[0].len() / F::LANES / F::ABREAST);
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    unrolled!(i < N, {
        parts[i] = &mut vectors_mut::<F>(std::mem::take(&mut words[i]))[..steps * F::ABREAST];
    });
    for step in 0..steps {
        if let Some(lookahead) = lookahead {
            lookahead.advance(N * F::ABREAST * size_of::<Packed<F>>());
        }
        let (mut x, column) = ([[Vector::<F>::zeroed(); N]; 2], step * F::ABREAST);
        unrolled!(i < N, {
            abreast!(k, { x[k][i] = lanes.load(&parts[i][column + k]) });
        });
        let butterflies = Butterflies { field, x: &mut x, w: [w; 2] };
        if FORWARD {
            butterflies.split()
        } else {
            butterflies.merge()
        }
        unrolled!(i < N, {
            abreast!(k, { lanes.store(&mut parts[i][column + k], x[k][i]) });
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
            let (sum, product) = field.inverse::<2, 0>(x, y, w);
            [
                field.export(field.mul(field.loosen(sum), broadcast(field, scale))),
                field.export(product),
            ]
        }),
        Cross::Forward => each!(|x, y| split(field, x, y, w)),
        Cross::Fold => each!(|x, y| [split(field, x, y, w)[0]]),
        Cross::Inverse => each!(|x, y| {
            let (sum, product) = field.inverse::<2, 0>(x, y, w);
            [field.settle::<0>(sum), product]
        }),
        Cross::Extend => each!(|x, y| {
            let difference = field.tighten(split(field, field.loosen(x), field.loosen(y), w)[1]);
            [field.add(x, difference), difference]
        }),
        Cross::Double => each!(|x, _| [field.add(x, x), x]),
        Cross::Average => {
            let half = field.factor(field.splat(prime.div_ceil(2)));
            each!(|x, y| [field.mul(split(field, field.loosen(x), field.loosen(y), w)[0], half)]);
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
    field.forward(field.settle::<3>(x), y, w).into()
}

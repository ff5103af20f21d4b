//! Butterflies swept over memory.

use super::butterflies::{Butterfly, heap};
use super::views::{Packed, broadcast, vectors_mut};
use super::{Blocks, Cross, Factors, Lookahead};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Vector};

/// Splits or merges each block in `N` parts.
#[inline(always)]
pub(super) fn on_words<F: Field + Butterfly<F, N>, const N: usize, const FORWARD: bool>(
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
        sweep::<F, N, FORWARD>(field, parts, &heap(field, twiddles, node), lookahead);
    }
}

/// The same for blocks of rows.
#[inline(always)]
pub(super) fn on_rows<F: Field + Butterfly<F, N>, const N: usize, const FORWARD: bool>(
    field: F,
    blocks: Blocks<&mut [F::Word]>,
    twiddles: Factors<F::Word>,
    lookahead: Option<&Lookahead>,
) {
    let part = blocks.size / N;
    for (block, node) in blocks.data.chunks_mut(blocks.size).zip(blocks.node..) {
        let w = heap(field, twiddles, node);
        for offset in 0..part {
            let mut rows: [&mut [F::Word]; N] = std::array::from_fn(|_| Default::default());
            for (row, rows) in rows.iter_mut().zip(block.chunks_mut(part)) {
                *row = rows[offset];
            }
            sweep::<F, N, FORWARD>(field, rows, &w, lookahead);
        }
    }
}

/// A butterfly on each column of equally long parts.
#[inline(always)]
fn sweep<F: Field + Butterfly<F, N>, const N: usize, const FORWARD: bool>(
    field: F,
    mut words: [&mut [F::Word]; N],
    w: &[Factor<F>; N],
    lookahead: Option<&Lookahead>,
) {
    let (lanes, len) = (field.lanes(), words[0].len() / F::LANES);
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    unrolled!(k < N, { parts[k] = &mut vectors_mut::<F>(std::mem::take(&mut words[k]))[..len] });
    #[expect(clippy::needless_range_loop, reason = "it indexes every part")]
    for i in 0..len {
        if let Some(lookahead) = lookahead {
            lookahead.advance(N * size_of::<Packed<F>>());
        }
        let mut x = [Vector::<F>::zeroed(); N];
        unrolled!(k < N, { x[k] = lanes.load(&parts[k][i]) });
        let x = if FORWARD { field.split(x, w) } else { field.merge(x, w) };
        unrolled!(k < N, { lanes.store(&mut parts[k][i], x[k]) });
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
    let (lanes, w) = (field.lanes(), [broadcast(field, w); 2]);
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
        Cross::First => each!(|x, y| field.split([field.import(x), field.import(y)], &w)),
        Cross::Last(scale) => each!(|x, y| {
            let (sum, product) = field.inverse::<2, 0>(x, y, w[1]);
            [field.export(field.mul(sum, broadcast(field, scale))), field.export(product)]
        }),
        Cross::Forward => each!(|x, y| field.split([x, y], &w)),
        Cross::Fold => each!(|x, y| [field.split([x, y], &w)[0]]),
        Cross::Inverse => each!(|x, y| field.merge([x, y], &w)),
        Cross::Extend => each!(|x, y| {
            let difference = field.tighten(field.split([x, y], &w)[1]);
            [field.add(x, difference), difference]
        }),
        Cross::Double => each!(|x, _| [field.add(x, x), x]),
        Cross::Average => {
            let half = field.factor(field.splat(prime.div_ceil(2)));
            each!(|x, y| [field.mul(field.split([x, y], &w)[0], half)]);
        }
    }
}

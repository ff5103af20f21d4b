//! Chooses the cheapest shape that is exact and fits the memory.

use super::Shape;
use crate::kernel::fourier::DIGIT_BITS;
use crate::tuning::{
    FOURIER_COST_PER_LEAF_TERM, FOURIER_COST_PER_PRODUCT, FOURIER_COST_PER_TERM, SMALL_PART,
};

/// A piece this many times as long as the second operand wastes next to nothing.
const LONGEST_PIECE: usize = 32;

/// What is asked of a shape.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    /// The whole product, given the transforms that the second operand takes: 0 or 1.
    Product { second_transforms: u64 },
    /// One wrapped product, with a cycle of at least these many limbs, and longer than each operand.
    Cycle(usize),
}

/// For operands of `lens` limbs, of which the second is not cut into pieces. `fits` tells which
/// sizes of matrix are allowed, in bytes.
pub(crate) fn cheapest(
    streams: usize,
    lens: [usize; 2],
    need: Need,
    fits: fn(usize) -> bool,
) -> Option<Shape> {
    let [first, second] = lens;
    let shortest = match need {
        Need::Product { .. } => second + first.min(second) / 2,
        Need::Cycle(limbs) => limbs.max(first.max(second) + 1),
    };
    let mut best: Option<(u64, Shape)> = None;
    for length in lengths(streams, shortest) {
        if !fits(length.matrix_len() * size_of::<f64>()) {
            // With much to mend, or with short pieces, the number-theoretic transform does better.
            let wastes_little =
                |cycle: usize| first + second <= cycle + cycle / 16 || 4 * second <= cycle;
            best = best.filter(|(_, shape)| wastes_little(shape.cycle()));
            break;
        }
        let shapes = DIGIT_BITS.rev().map(|bits| Shape { bits, ..length });
        let Some(shape) = shapes
            .filter(|shape| (shape.terms() * shape.bits as usize).is_multiple_of(64))
            .take_while(|shape| shape.cycle() >= shortest)
            .find(|shape| shape.is_exact([first.min(shape.cycle()), second]))
        else {
            continue;
        };
        let Need::Product { second_transforms } = need else { return Some(shape) };
        let cost = cost(&shape, lens, second_transforms);
        if best.is_none_or(|(least, _)| cost < least) {
            best = Some((cost, shape));
        }
        if shape.cycle() >= (first + second).min(LONGEST_PIECE * second) {
            break;
        }
    }
    best.map(|(_, shape)| shape)
}

/// Each length in turn, from about the first whose widest digits give `limbs`.
fn lengths(streams: usize, limbs: usize) -> impl Iterator<Item = Shape> {
    let first = Shape::holding(streams, limbs / *DIGIT_BITS.end() as usize * 64);
    std::iter::successors(Some(first), move |last| {
        Some(Shape::holding(streams, last.matrix_len() + 1))
    })
}

fn cost(shape: &Shape, [first, second]: [usize; 2], second_transforms: u64) -> u64 {
    let (terms, cycle) = (shape.terms() as u64, shape.cycle());
    // A pass of one level takes nearly as long as one of two.
    let transform = terms * (FOURIER_COST_PER_TERM + u64::from(shape.levels.next_multiple_of(2)));
    let leaves = terms * FOURIER_COST_PER_LEAF_TERM * shape.leaf as u64;
    let piece = 2 * transform + leaves + FOURIER_COST_PER_PRODUCT;
    let once = second_transforms * transform;
    if shape.takes_at_once([first, second]) {
        // What wraps round is mended by a product of twice its length.
        let excess = (first + second).saturating_sub(cycle) as u64;
        return once + piece + 2 * excess * (piece + transform) / cycle as u64;
    }
    transform + first.div_ceil(shape.piece(second)) as u64 * piece
}

impl Shape {
    /// Whether one wrapped product, and a small one to mend it, serve operands of these many limbs.
    pub fn takes_at_once(&self, [first, second]: [usize; 2]) -> bool {
        let cycle = self.cycle();
        first.max(second) < cycle && first + second <= cycle + cycle / SMALL_PART
    }

    /// The longest first operand whose product with a `second` of these many limbs does not wrap.
    pub fn piece(&self, second: usize) -> usize {
        self.cycle() - 1 - second
    }
}

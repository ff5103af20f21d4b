//! Chooses the cheapest shape that is exact for a product of integers. Lengths count limbs.

use super::Shape;
use crate::kernel::fourier::DIGIT_BITS;
use crate::product::Second;
use crate::tuning::{
    FOURIER_COST_PER_LEAF_TERM, FOURIER_COST_PER_PRODUCT, FOURIER_COST_PER_TERM, SMALL_PART,
};

/// The search stops at the first cycle that is this many times as long as the second operand. By then,
/// only a thirtieth of each piece's transform goes to waste.
const LONGEST_CYCLE_RATIO: usize = 32;

/// What a shape has to do.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    /// The whole product, with a second operand of this kind. It may be mended, or go in pieces.
    Product(Second),
    /// One wrapped product, whose cycle has at least this length and is longer than each operand.
    Cycle(usize),
    /// A sum of two whole products, which does not wrap round.
    Sum,
}

/// The cheapest shape with `streams` streams for operands of `lens` limbs, of which only the first may
/// be cut into pieces. Returns `None` if none is worth using whose matrix, in bytes, passes `fits`.
pub(crate) fn cheapest_shape(
    streams: usize,
    lens: [usize; 2],
    need: Need,
    fits: fn(usize) -> bool,
) -> Option<Shape> {
    let [first_len, second_len] = lens;
    let shortest_cycle = match need {
        // A shorter cycle would leave a piece under half as long as the second operand.
        Need::Product(_) => second_len + (first_len.min(second_len) / 2).max(2),
        Need::Cycle(len) => len.max(first_len.max(second_len) + 1),
        // The sum has one limb more than a product, and must be shorter than the cycle.
        Need::Sum => first_len + second_len + 2,
    };
    let is_exact = |shape: &Shape| match need {
        Need::Sum => shape.is_exact_for_sum(lens),
        _ => shape.is_exact([first_len.min(shape.cycle()), second_len]),
    };
    let mut best: Option<(u64, Shape)> = None;
    for matrix in matrices(streams, shortest_cycle) {
        if !fits(matrix.matrix_len() * size_of::<f64>()) {
            // The ideal shape is too large. A smaller one beats the primes only if it has little to
            // mend, or if its pieces are long beside the second operand.
            let wastes_little = |cycle: usize| {
                first_len + second_len <= cycle + cycle / 16 || 4 * second_len <= cycle
            };
            best = best.filter(|(_, shape)| wastes_little(shape.cycle()));
            break;
        }
        // The widest digits that are exact.
        let shapes = DIGIT_BITS.rev().map(|bits| Shape { bits, ..matrix });
        let Some(shape) = shapes
            .filter(Shape::has_whole_limbs)
            .take_while(|shape| shape.cycle() >= shortest_cycle)
            .find(is_exact)
        else {
            continue;
        };
        let Need::Product(second) = need else { return Some(shape) };
        let cost = cost(&shape, lens, second);
        if best.is_none_or(|(least, _)| cost < least) {
            best = Some((cost, shape));
        }
        if shape.cycle() >= (first_len + second_len).min(LONGEST_CYCLE_RATIO * second_len) {
            break;
        }
    }
    best.map(|(_, shape)| shape)
}

/// A shape for one wrapped product that costs less than `shape`, because its digits are wider. It is exact for
/// random operands of `lens` limbs, but not for all.
pub(crate) fn cheaper_for_random_digits(
    shape: Shape,
    lens: [usize; 2],
    second: Second,
) -> Option<Shape> {
    // Random digits have a third of the greatest mean square, which is worth 0.8 bits.
    let bits = shape.bits + 1;
    let limbs_to_digits = |limbs: usize| (limbs * 64).div_ceil(bits as usize);
    let whole = Shape::holding(shape.streams, limbs_to_digits(lens[0] + lens[1]));
    // The next size down is from 4/5 to 7/8 of this one.
    let mended = Shape::holding(shape.streams, whole.matrix_len() - whole.matrix_len() / 5);
    let suits = |wider: &Shape| {
        bits <= *DIGIT_BITS.end()
            && wider.has_whole_limbs()
            && wider.takes_at_once(lens)
            && wider.is_likely_exact(lens)
    };
    let wider = [whole, mended].into_iter().map(|matrix| Shape { bits, ..matrix }).filter(suits);
    let (least, wider) =
        wider.map(|wider| (cost(&wider, lens, second), wider)).min_by_key(|&(cost, _)| cost)?;
    (least < cost(&shape, lens, second)).then_some(wider)
}

/// Every size of matrix in rising order, from about the first that holds `len` limbs in the widest digits.
fn matrices(streams: usize, len: usize) -> impl Iterator<Item = Shape> {
    let first = Shape::holding(streams, len / *DIGIT_BITS.end() as usize * 64);
    std::iter::successors(Some(first), move |last| {
        Some(Shape::holding(streams, last.matrix_len() + 1))
    })
}

/// The cost of a whole product, in units of one level of butterflies on one term.
fn cost(shape: &Shape, [first_len, second_len]: [usize; 2], second: Second) -> u64 {
    let (terms, cycle) = (shape.terms() as u64, shape.cycle());
    // A pass of one level takes nearly as long as one of two.
    let transform = terms * (FOURIER_COST_PER_TERM + u64::from(shape.levels.next_multiple_of(2)));
    let leaves = terms * FOURIER_COST_PER_LEAF_TERM * shape.leaf as u64;
    // One wrapped product, given the second operand's transform.
    let wrapped = 2 * transform + leaves + FOURIER_COST_PER_PRODUCT;
    if shape.takes_at_once([first_len, second_len]) {
        // Mending takes a product of `2 excess` limbs, at about this shape's cost for each limb.
        let excess = (first_len + second_len).saturating_sub(cycle) as u64;
        let mending = 2 * excess * (wrapped + transform) / cycle as u64;
        return u64::from(second == Second::Fresh) * transform + wrapped + mending;
    }
    transform + first_len.div_ceil(shape.piece_len(second_len)) as u64 * wrapped
}

impl Shape {
    /// Whether the digits of each stream fill a whole number of limbs, as they must.
    fn has_whole_limbs(&self) -> bool {
        (self.terms() * self.bits as usize).is_multiple_of(64)
    }

    /// Whether one wrapped product, perhaps mended, serves operands of these lengths.
    pub fn takes_at_once(&self, [first_len, second_len]: [usize; 2]) -> bool {
        let cycle = self.cycle();
        first_len.max(second_len) < cycle && first_len + second_len <= cycle + cycle / SMALL_PART
    }

    /// The longest piece whose product with an operand of `second_len` limbs does not wrap round.
    pub fn piece_len(&self, second_len: usize) -> usize {
        self.cycle() - 1 - second_len
    }
}

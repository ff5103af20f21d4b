//! One level across two halves, in the forms that truncation and the ends of a transform need.

use super::Cross;
use super::views::{broadcast, vectors_mut};
use modmath_core::lanes::{Factor, Field, Lanes, Place, Vector};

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

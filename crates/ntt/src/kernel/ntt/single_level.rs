//! One level across the halves of a block, in the forms that truncation and the ends of a transform
//! need.

use super::Butterfly;
use super::vectors::{broadcast, vectors_mut};
use modmath_core::field::{Factor, Field, Place, Vector};
use modmath_core::isa::Lanes;

/// `half` is 1/2 as a factor.
#[inline(always)]
pub(super) fn single_level<F: Field>(
    field: F,
    butterfly: Butterfly<F::Word>,
    [lower, upper]: [&mut [F::Word]; 2],
    w: [F::Word; 2],
    half: [F::Word; 2],
) {
    let (lanes, w) = (field.lanes(), broadcast(field, w));
    let pairs = vectors_mut::<F>(lower).iter_mut().zip(vectors_mut::<F>(upper));
    // Each form is its own loop. It yields the new `x`, and the new `y` if there is one.
    macro_rules! each {
        (|$x:ident, $y:tt| $new_x:expr) => {
            for (lower, upper) in pairs {
                let ($x, $y) = (lanes.load(lower), lanes.load(upper));
                lanes.store(lower, $new_x);
            }
        };
        (both, |$x:ident, $y:tt| $results:expr) => {
            for (lower, upper) in pairs {
                let ($x, $y) = (lanes.load(lower), lanes.load(upper));
                let (x, y) = $results;
                lanes.store(lower, x);
                lanes.store(upper, y);
            }
        };
    }
    match butterfly {
        Butterfly::Forward => each!(both, |x, y| forward(field, x, y, w)),
        Butterfly::ForwardFromWords => {
            each!(both, |x, y| forward(field, field.import(x), field.import(y), w))
        }
        Butterfly::ForwardLowerHalf => each!(|x, y| forward(field, x, y, w).0),
        Butterfly::Inverse => each!(both, |x, y| field.inverse(x, y, w, Place::ALONE)),
        Butterfly::InverseScaled(scale) => each!(both, |x, y| {
            let (_, product) = field.inverse(x, y, w, Place::ALONE);
            let sum = field.mul_sum(x, y, broadcast(field, scale));
            (field.to_canonical(sum), field.to_canonical(product))
        }),
        Butterfly::Complete => each!(both, |x, y| {
            let (_, difference) = forward(field, field.as_unreduced(x), field.as_unreduced(y), w);
            let difference = field.reduce_partly(difference);
            (field.add(x, difference), difference)
        }),
        Butterfly::CompleteFromZero => each!(both, |x, _| (field.add(x, x), x)),
        Butterfly::Average => {
            each!(|x, y| field.mul_sum(x, field.mul_twiddle(y, w), broadcast(field, half)))
        }
    }
}

#[inline(always)]
fn forward<F: Field>(field: F, x: Vector<F>, y: Vector<F>, w: Factor<F>) -> (Vector<F>, Vector<F>) {
    field.forward(x, y, w, Place::ALONE)
}

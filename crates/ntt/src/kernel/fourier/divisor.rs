//! Exact division of whole numbers that are kept in doubles.

use super::ROUNDER;
use modmath_core::isa::FourierLanes;

/// Division of whole numbers by one of at most 2^32.
#[derive(Clone, Copy)]
pub(super) struct Divisor<L: FourierLanes> {
    lanes: L,
    pub value: L::Doubles,
    reciprocal: L::Doubles,
    /// Half of one less than the value.
    middle: L::Doubles,
}

impl<L: FourierLanes> Divisor<L> {
    #[inline(always)]
    pub fn new(lanes: L, value: u64) -> Self {
        let (value, fill) = (value as f64, |x: f64| lanes.fill(x.to_bits()));
        Self {
            lanes,
            value: fill(value),
            reciprocal: fill(1.0 / value),
            middle: fill((value - 1.0) / 2.0),
        }
    }

    /// A quotient, which must be below 2^51, and a remainder within `±(value / 2 + |x| / 2^52)`.
    #[inline(always)]
    pub fn balanced(self, x: L::Doubles) -> [L::Doubles; 2] {
        let quotient = nearest(self.lanes, x, self.reciprocal);
        [quotient, self.lanes.sub_product(x, quotient, self.value)]
    }

    /// The least residue of `|x| < 2^50`. Less `middle`, `x` is at least 1/2 from a tie.
    #[inline(always)]
    pub fn least(self, x: L::Doubles) -> L::Doubles {
        let quotient = nearest(self.lanes, self.lanes.difference(x, self.middle), self.reciprocal);
        self.lanes.sub_product(x, quotient, self.value)
    }
}

/// `a b` rounded to a whole number, for `|a b| < 2^51`.
#[inline(always)]
pub(super) fn nearest<L: FourierLanes>(lanes: L, a: L::Doubles, b: L::Doubles) -> L::Doubles {
    let rounder = lanes.fill(ROUNDER.to_bits());
    lanes.difference(lanes.add_product(rounder, a, b), rounder)
}

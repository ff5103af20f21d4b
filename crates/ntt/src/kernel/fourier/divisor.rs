//! Exact division of whole numbers that are kept in doubles.

use crate::kernel::doubles::ROUNDER;
use modmath_core::isa::FourierLanes;

/// Division of whole numbers by one of at most 2^32.
#[derive(Clone, Copy)]
pub(super) struct FloatDivisor<L: FourierLanes> {
    lanes: L,
    value: L::Vector,
    reciprocal: L::Vector,
    /// `(value - 1) / 2`.
    middle: L::Vector,
}

impl<L: FourierLanes> FloatDivisor<L> {
    #[inline(always)]
    pub fn new(lanes: L, value: u64) -> Self {
        let (value, splat) = (value as f64, |x: f64| lanes.splat(x.to_bits()));
        Self {
            lanes,
            value: splat(value),
            reciprocal: splat(1.0 / value),
            middle: splat((value - 1.0) / 2.0),
        }
    }

    /// A remainder of `x` within `±(value / 2 + |x| / 2^52)`. The quotient must be below 2^51.
    #[inline(always)]
    pub fn balanced(self, x: L::Vector) -> L::Vector {
        self.lanes.sub_product(x, nearest(self.lanes, x, self.reciprocal), self.value)
    }

    /// The least non-negative residue of `x`, for `|x| < 2^50`. Rounding `(x - middle) / value` to the nearest
    /// gives the floor of `x / value`: `x - middle` is at least 1/2 from a tie, which the error cannot bridge.
    #[inline(always)]
    pub fn least(self, x: L::Vector) -> L::Vector {
        let quotient = nearest(self.lanes, self.lanes.fsub(x, self.middle), self.reciprocal);
        self.lanes.sub_product(x, quotient, self.value)
    }
}

/// `a b` rounded to a whole number, for `|a b| < 2^51`.
#[inline(always)]
pub(super) fn nearest<L: FourierLanes>(lanes: L, a: L::Vector, b: L::Vector) -> L::Vector {
    let rounder = lanes.splat(ROUNDER.to_bits());
    lanes.fsub(lanes.add_product(rounder, a, b), rounder)
}

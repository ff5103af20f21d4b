//! A residue as two balanced digits, `low + radix * high`. A convolution then has four parts:
//! low by low, high by high, and the two mixed ones.

use super::divisor::{FloatDivisor, nearest};
use super::residues::Coding;
use modmath_core::isa::FourierLanes;

/// A modulus from 2 to 2^32, and about its square root.
#[derive(Clone, Copy)]
pub(crate) struct Halves {
    modulus: u64,
    radix: u64,
}

impl Halves {
    pub fn new(modulus: u64) -> Option<Self> {
        (2..=1 << 32).contains(&modulus).then(|| Self { modulus, radix: modulus.isqrt() + 1 })
    }

    /// The mean square of a digit, which is spread evenly over a range as long as the radix.
    pub fn mean_square(self) -> f64 {
        self.radix.pow(2) as f64 / 12.0
    }
}

impl Coding<4> for Halves {
    #[inline(always)]
    fn split<L: FourierLanes>(self, lanes: L, word: L::Vector) -> [L::Vector; 2] {
        let [_, residue] = FloatDivisor::new(lanes, self.modulus).balanced(word);
        let [high, low] = FloatDivisor::new(lanes, self.radix).balanced(residue);
        [low, high]
    }

    /// By Horner's rule. A part is below 2^47, and a residue times the radix below 2^48.
    #[inline(always)]
    fn join<L: FourierLanes>(
        self,
        lanes: L,
        [low, high, mixed, other_mixed]: [L::Vector; 4],
        scale: f64,
    ) -> L::Vector {
        let (modulus, radix) =
            (FloatDivisor::new(lanes, self.modulus), FloatDivisor::new(lanes, self.radix).value);
        let scale = lanes.splat(scale.to_bits());
        let [_, residue] = modulus.balanced(nearest(lanes, high, scale));
        let middle = lanes.fadd(nearest(lanes, mixed, scale), nearest(lanes, other_mixed, scale));
        let [_, residue] = modulus.balanced(lanes.add_product(middle, residue, radix));
        modulus.least(lanes.add_product(nearest(lanes, low, scale), residue, radix))
    }
}

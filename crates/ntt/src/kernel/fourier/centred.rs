//! A whole residue as one double. The convolution of those is only an approximation.

use super::residues::Coding;
use crate::kernel::Centring;
use crate::kernel::doubles::TWO_52;
use modmath_core::isa::FourierLanes;

impl Coding<1> for Centring {
    /// [`Centring::centred`], rounded once.
    #[inline(always)]
    fn split<L: FourierLanes>(self, lanes: L, words: L::Vector) -> [L::Vector; 1] {
        const TWO_84: f64 = TWO_52 * (1u64 << 32) as f64;
        let splat = |x: f64| lanes.splat(x.to_bits());
        let is_upper = lanes.shr(lanes.add_bits(words, lanes.splat(self.excess())), 63);
        let lower_mask = lanes.add_bits(is_upper, lanes.splat(u64::MAX));
        let modulus = self.largest.wrapping_add(1);
        // The centred residue plus 2^63, whose halves become `2^84 + 2^32 high` and `2^52 + low`.
        let lowered = lanes.add_bits(words, lanes.splat((1u64 << 63).wrapping_sub(modulus)));
        let lifted = lanes.add_bits(lowered, lanes.and(lower_mask, lanes.splat(modulus)));
        let high = lanes.or(lanes.shr(lifted, 32), splat(TWO_84));
        let low = lanes.or(lanes.and(lifted, lanes.splat(u32::MAX.into())), splat(TWO_52));
        [lanes.fadd(lanes.fsub(high, splat(TWO_84 + (1u64 << 63) as f64 + TWO_52)), low)]
    }

    /// The bits of the term itself, as a double.
    #[inline(always)]
    fn join<L: FourierLanes>(self, lanes: L, [term]: [L::Vector; 1], scale: f64) -> L::Vector {
        lanes.fmul(term, lanes.splat(scale.to_bits()))
    }
}

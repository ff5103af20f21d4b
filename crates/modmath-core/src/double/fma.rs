//! The double multiplier on vectors of doubles: whole numbers of either sign, a quotient in
//! floating point, and fused multiply-add (FMA) for the exact remainder.
//!
//! | Unreduced | Partly reduced | Multiplicand | Factor |
//! |---|---|---|---|
//! | `±2^52`, which includes `±4p` | `(-p, p)` | `±(p + 1) / 2` | `±p / 2` |

use super::DoubleModulus;
use crate::Modulus;
use crate::field::{Factor, Field, Place};
use crate::isa::FloatLanes;

/// A double from 2^52 to 2^53 keeps a whole number in its low 52 bits.
const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds any `|x| <= 2^51` to a whole number.
const ROUNDER: f64 = 1.5 * TWO_52;
/// Adding this rounds any `|x| <= 2^101` to a multiple of 2^50.
const SUM_ROUNDER: f64 = ROUNDER * (1u64 << 50) as f64;

/// Arithmetic modulo a number between 2^14 and 2^50. If it is even, only values below 2^50 may be
/// multiplied.
#[derive(Clone, Copy, Debug)]
pub struct Fma<L> {
    lanes: L,
    p: f64,
    reciprocal: f64,
}

impl<L: FloatLanes> Fma<L> {
    /// This form of `ring`, if its modulus is in range.
    pub fn new(lanes: L, ring: &DoubleModulus) -> Option<Self> {
        let p = ring.modulus();
        (1 << 14..1 << 50).contains(&p).then(|| Self {
            lanes,
            p: p as f64,
            reciprocal: 1.0 / p as f64,
        })
    }

    /// The product of two doubles in `[0, p)`, in the same form. The modulus may be even.
    #[inline(always)]
    pub(super) fn mul_residues(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fadd_where_negative(self.mul(a, [b; 2]), self.constant(self.p))
    }

    #[inline(always)]
    fn constant(self, value: f64) -> L::Vector {
        self.splat(value.to_bits())
    }

    /// `x` less a multiple of `p`, exactly; at most `p / 2 + |x| / 2^53` in size, for
    /// `|x| <= 2^51 p`.
    #[inline(always)]
    fn remainder(self, x: L::Vector) -> L::Vector {
        let (lanes, rounder) = (self.lanes, self.constant(ROUNDER));
        let quotient =
            lanes.fsub(lanes.fmul_add(x, self.constant(self.reciprocal), rounder), rounder);
        lanes.fmul_add(quotient, self.constant(-self.p), x)
    }

    /// `integer * unit` as a double, for an integer below 2^52 and a power of two.
    #[inline(always)]
    fn to_double(self, integer: L::Vector, unit: f64) -> L::Vector {
        let offset = self.constant(TWO_52 * unit);
        self.lanes.fsub(self.lanes.or(integer, offset), offset)
    }
}

impl<L: FloatLanes> Field for Fma<L> {
    type Word = u64;
    type Lanes = L;
    /// The sum rounded by `SUM_ROUNDER`, and what the roundings lost.
    type Sum = [L::Vector; 2];
    const MAX_SUMMANDS: usize = 4;
    const MONTGOMERY_BITS: u32 = 0;
    const HAS_QUOTIENT: bool = false;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let high = self.to_double(lanes.shr(word, 32), (1u64 << 32) as f64);
        let low = self.to_double(lanes.and(word, self.splat(u32::MAX.into())), 1.0);
        lanes.fadd(self.remainder(high), low)
    }

    #[inline(always)]
    fn import_small(self, word: L::Vector) -> L::Vector {
        self.to_double(word, 1.0)
    }

    #[inline(always)]
    fn max_small(self) -> u64 {
        (1 << 52) - 1
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        self.remainder(unreduced)
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let least = lanes.fadd_where_negative(partly_reduced, self.constant(self.p));
        lanes.and(lanes.fadd(least, self.constant(TWO_52)), self.splat((1 << 52) - 1))
    }

    /// `w / p` is at least `1 / 2p` from one half, far more than the quotient's error of 2^-53.
    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        [self.remainder(self.import_small(canonical)); 2]
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fadd(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.remainder(self.lanes.fadd(a, b))
    }

    /// At most `p (1/2 + |unreduced| / 2^53)` in size.
    #[inline(always)]
    fn mul(self, unreduced: L::Vector, [w, _]: Factor<Self>) -> L::Vector {
        let rounded = self.lanes.fmul(unreduced, w);
        let error = self.lanes.fmul_sub(unreduced, w, rounded);
        self.lanes.fadd(self.remainder(rounded), error)
    }

    /// The first level reduces `x` to `±(p + 1) / 2`, and each level adds less than `p`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let x = if place.starts_pass { self.remainder(x) } else { x };
        let product = self.mul(y, w);
        (self.lanes.fadd(x, product), self.lanes.fsub(x, product))
    }

    /// Sums double on each level. They are reduced on the last, and where they reach `±4p` before.
    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let (sum, product) = (self.lanes.fadd(x, y), self.mul(self.lanes.fsub(x, y), w));
        let reduces = place.above().is_none() || matches!(place.pair, (0, 2) | (4, 6));
        (if reduces { self.remainder(sum) } else { sum }, product)
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.fsub(self.constant(0.0), multiplicand)
    }

    /// Adding to negative zero changes nothing, so the compiler drops the first addition.
    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        [self.constant(SUM_ROUNDER), self.constant(-0.0)]
    }

    /// Four products of `0.57p` by `0.51p` stay below 2^101, and each loses at most 2^49.
    #[inline(always)]
    fn accumulate(self, [rounded, lost]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        let lanes = self.lanes;
        let next = lanes.fmul_add(a, b, rounded);
        [next, lanes.fadd(lost, lanes.fmul_sub(a, b, lanes.fsub(next, rounded)))]
    }

    #[inline(always)]
    fn reduce_sum(self, [rounded, lost]: Self::Sum) -> L::Vector {
        self.add(self.remainder(self.lanes.fsub(rounded, self.constant(SUM_ROUNDER))), lost)
    }
}

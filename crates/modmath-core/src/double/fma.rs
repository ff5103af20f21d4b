//! The double multiplier on vectors of doubles: whole numbers of either sign, a quotient in
//! floating point, and fused multiply-add (FMA) for the exact remainder.
//!
//! | Unreduced | Partly reduced | Multiplicand | Factor |
//! |---|---|---|---|
//! | `±2.75 · 2^50` | `±2^50` | `±(p + 1) / 2` | `w` within `±p / 2`, and `w / p` |
//!
//! Any `|y| <= 2^52` may be multiplied, and the product is within `±5p / 8`.

use super::DoubleModulus;
use crate::Modulus;
use crate::field::{Factor, Field, Place};
use crate::isa::FmaLanes;

/// A double from 2^52 to 2^53 keeps a whole number in its low 52 bits.
pub(super) const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds any `|x| <= 2^51` to a whole number.
pub(super) const ROUNDER: f64 = 1.5 * TWO_52;

/// Arithmetic modulo a number between 2^14 and 2^50.
#[derive(Clone, Copy, Debug)]
pub struct Fma<L> {
    lanes: L,
    pub(super) p: f64,
    pub(super) reciprocal: f64,
    /// `6 · 4^b` for a prime of `b` bits. Adding it rounds a sum of products, which is within
    /// `±2 · 4^b`, to a multiple of `4^b / 2^50`.
    sum_rounder: f64,
    /// Whether `p` is above 2^49, which leaves less room and takes more reductions.
    is_large: bool,
}

impl<L: FmaLanes> Fma<L> {
    /// This form of `ring`, if its modulus is in range.
    pub fn new(lanes: L, ring: &DoubleModulus) -> Option<Self> {
        let p = ring.modulus();
        (1 << 14..1 << 50).contains(&p).then(|| Self {
            lanes,
            p: p as f64,
            reciprocal: 1.0 / p as f64,
            sum_rounder: 6.0 * (2u64 << p.ilog2()) as f64 * (2u64 << p.ilog2()) as f64,
            is_large: p >> 49 != 0,
        })
    }

    /// The product of two doubles in `[0, p)`, in the same form.
    #[inline(always)]
    pub(super) fn mul_residues(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let rounded = lanes.fmul(a, b);
        // Within `±3p / 4`.
        let product = lanes.fadd(self.remainder(rounded), lanes.fmul_sub(a, b, rounded));
        lanes.fadd_where_negative(product, self.constant(self.p))
    }

    #[inline(always)]
    pub(super) fn constant(self, value: f64) -> L::Vector {
        self.splat(value.to_bits())
    }

    /// The whole number nearest to `a b`, for `|a b| <= 2^51`.
    #[inline(always)]
    pub(super) fn nearest(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let rounder = self.constant(ROUNDER);
        self.lanes.fsub(self.lanes.fmul_add(a, b, rounder), rounder)
    }

    /// `x` less a multiple of `p`, exactly; at most `p / 2 + |x| / 2^53` in size, for
    /// `|x| <= 2^51 p`.
    #[inline(always)]
    pub(super) fn remainder(self, x: L::Vector) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let quotient = self.nearest(x, self.constant(self.reciprocal));
                self.lanes.fmul_add(quotient, self.constant(-self.p), x)
            },
        )
    }

    /// Two parts of a sum of products.
    #[inline(always)]
    pub(super) fn remainder_and_losses(self, [rounded, lost]: [L::Vector; 2]) -> [L::Vector; 2] {
        [self.remainder(self.lanes.fsub(rounded, self.constant(self.sum_rounder))), lost]
    }

    /// `integer * unit` as a double, for an integer below 2^52 and a power of two.
    #[inline(always)]
    fn to_double(self, integer: L::Vector, unit: f64) -> L::Vector {
        let offset = self.constant(TWO_52 * unit);
        self.lanes.fsub(self.lanes.or(integer, offset), offset)
    }
}

impl<L: FmaLanes> Field for Fma<L> {
    type Word = u64;
    type Lanes = L;
    /// The sum rounded by `sum_rounder`, and what the roundings lost.
    type Sum = [L::Vector; 2];
    const MAX_SUMMANDS: usize = 4;
    const MONTGOMERY_BITS: u32 = 0;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    /// Within `±(p / 2 + 2^11 + 2^32)`.
    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let high = self.to_double(lanes.shr(word, 32), (1u64 << 32) as f64);
        let low = self.to_double(lanes.and(word, self.splat(u32::MAX.into())), 1.0);
        lanes.fadd(self.remainder(high), low)
    }

    #[inline(always)]
    fn import_u32(self, word: L::Vector) -> L::Vector {
        self.to_double(word, 1.0)
    }

    /// Any integer up to 2^50 is partly reduced as it stands.
    #[inline(always)]
    fn import_digit(self, digit: L::Vector) -> L::Vector {
        self.to_double(digit, 1.0)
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

    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        self.factor_of_product(self.to_double(canonical, 1.0))
    }

    /// For odd `p`, `w / p` is at least `1 / 2p` from one half, far more than the error of 2^-53 in the
    /// quotient that centres `w`. A Newton step leaves the stored one off by at most `2^-55 + 2^-105`.
    #[inline(always)]
    fn factor_of_product(self, product: L::Vector) -> Factor<Self> {
        let (lanes, reciprocal) = (self.lanes, self.constant(self.reciprocal));
        let w = self.remainder(product);
        let estimate = lanes.fmul(w, reciprocal);
        let shortfall = lanes.fmul_add(estimate, self.constant(-self.p), w);
        [w, lanes.fmul_add(shortfall, reciprocal, estimate)]
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fadd(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.remainder(self.lanes.fadd(a, b))
    }

    /// At most `p (1/2 + |y| / 2^55)` in size. `y w` is split exactly into its rounding and the
    /// error of that, and the multiple of `p` is taken exactly from the first.
    #[inline(always)]
    fn mul(self, y: L::Vector, [w, w_over_p]: Factor<Self>) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let lanes = self.lanes;
                let (quotient, rounded) = (self.nearest(y, w_over_p), lanes.fmul(y, w));
                let error = lanes.fmul_sub(y, w, rounded);
                lanes.fadd(lanes.fmul_add(quotient, self.constant(-self.p), rounded), error)
            },
        )
    }

    /// Every value but the first of a pass is multiplied within it, after at most two products have
    /// been added: `2.75 · 2^50 + 1.25p < 2^52`. So only the first is reduced, and the pass leaves at
    /// most `(p + 1) / 2 + 15p / 8`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let x = if place.starts_pass && place.pair.0 == 0 { self.remainder(x) } else { x };
        let product = self.mul(y, w);
        (self.lanes.fadd(x, product), self.lanes.fsub(x, product))
    }

    /// Sums double on each level, and two levels take them to the limit of `±2^52`.
    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let (sum, product) = (self.lanes.fadd(x, y), self.mul(self.lanes.fsub(x, y), w));
        let reduces = match (place.radix, place.pair) {
            // Radix 2: two inputs, `2^51`. (0, 2) and (4, 6): four inputs, `2^52`. (1, 5): four
            // products, `2.5p`.
            (2, _) | (_, (0, 2) | (4, 6) | (1, 5)) => true,
            // Two products that leave the pass: `1.25p`.
            (4, (1, 3)) | (_, (2, 6) | (3, 7)) => self.is_large,
            // Sums that stay in the pass, and (0, 4): two remainders, `p + 1 <= 2^50`.
            _ => false,
        };
        (if reduces { self.remainder(sum) } else { sum }, product)
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.fsub(self.constant(0.0), multiplicand)
    }

    /// Adding to negative zero changes nothing, so the compiler drops the first addition.
    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        [self.constant(self.sum_rounder), self.constant(-0.0)]
    }

    /// Four products of `0.52p` by `0.51p` are in range, and each loses at most `4^b / 2^51`.
    #[inline(always)]
    fn accumulate(self, [rounded, lost]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        let lanes = self.lanes;
        let next = lanes.fmul_add(a, b, rounded);
        [next, lanes.fadd(lost, lanes.fmul_sub(a, b, lanes.fsub(next, rounded)))]
    }

    /// For `p < 2^49`, `|lost| <= 2^49` and the remainder is within `±0.6p`, so their sum is within
    /// `±2^50`. For larger primes `|lost| <= 2^51`, and the sum is reduced again.
    #[inline(always)]
    fn reduce_sum(self, sum: Self::Sum) -> L::Vector {
        let [remainder, lost] = self.remainder_and_losses(sum);
        if self.is_large { self.add(remainder, lost) } else { self.lanes.fadd(remainder, lost) }
    }
}

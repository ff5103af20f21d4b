//! The double multiplier for smaller primes: a forward butterfly in six operations, where [`Fma`]
//! takes eight.
//!
//! Doubles from 2^52 to 2^53 are all whole, so a result in that range rounds itself. Unreduced values
//! are kept there by a *bias*, the multiple of `p` nearest its middle. A twiddle is `w / p ± 1` in two
//! doubles. That gives the fraction of `y w / p`, and the butterfly adds `p` times it in one step.
//! All else is as in `Fma`. With `L = 2^51 / 11`, which is above `p`:
//!
//! | Unreduced | Partly reduced | Multiplicand |
//! |---|---|---|
//! | `±6.5 L`, plus the bias | `±2.5 L` | `±(p + 1) / 2` |

use super::DoubleModulus;
use super::fma::{Fma, ROUNDER, TWO_52};
use crate::Modulus;
use crate::field::{Factor, Field, Place};
use crate::isa::FmaLanes;
use core::ops::Range;

/// The primes that [`Biased`] takes. They end at `L`, a little over 2^47.5.
pub const BIASED_PRIMES: Range<u64> = 1 << 34..(1 << 51) / 11;

/// Arithmetic modulo one of the [`BIASED_PRIMES`].
#[derive(Clone, Copy, Debug)]
pub struct Biased<L> {
    plain: Fma<L>,
    bias: f64,
    /// [`ROUNDER`], plus the bias over `p`.
    biased_rounder: f64,
    /// The bits of a double `2^84 + 2^32 h`, for the `h < p` that makes it `-2^52` modulo `p`.
    import_offset: u64,
    /// [`ROUNDER`], plus about `2^51 / p`.
    import_rounder: f64,
}

impl<L: FmaLanes> Biased<L> {
    /// This form of `ring`, if its modulus is in range.
    pub fn new(lanes: L, ring: &DoubleModulus) -> Option<Self> {
        let (plain, p) = (Fma::new(lanes, ring)?, ring.modulus());
        let multiple = (ROUNDER as u64 + p / 2) / p;
        BIASED_PRIMES.contains(&p).then(|| Self {
            plain,
            bias: (multiple * p) as f64,
            biased_rounder: ROUNDER + multiple as f64,
            import_offset: (TWO_52 * (1u64 << 32) as f64).to_bits()
                + (p - 1 - ((1 << 52) + (1 << 20) - 1) % p),
            import_rounder: ROUNDER + ((1 << 51) / p) as f64,
        })
    }

    /// `x` less a multiple of `p`, within `±(p / 2 + |x| / 2^53)` of `(rounder - ROUNDER) p`.
    #[inline(always)]
    fn reduce_near(self, x: L::Vector, rounder: f64) -> L::Vector {
        let (plain, lanes) = (self.plain, self.lanes());
        let rounded = lanes.fmul_add(x, plain.constant(plain.reciprocal), plain.constant(ROUNDER));
        lanes.fmul_add(lanes.fsub(rounded, plain.constant(rounder)), plain.constant(-plain.p), x)
    }

    /// `y (high + low) - quotient`, for a whole `quotient` within 1 of `y high`. Times `p`, it is
    /// within 1/8 of a whole number that is congruent to `y w`.
    #[inline(always)]
    fn fraction(self, y: L::Vector, [high, low]: Factor<Self>, quotient: L::Vector) -> L::Vector {
        self.lanes().fmul_add(y, low, self.lanes().fmul_sub(y, high, quotient))
    }

    #[inline(always)]
    fn unbiased(self, unreduced: L::Vector) -> L::Vector {
        self.lanes().fsub(unreduced, self.plain.constant(self.bias))
    }
}

/// Methods that are those of [`Fma`].
macro_rules! as_in_fma {
    ($(fn $name:ident($($arg:ident: $type:ty),*) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $output {
            self.plain.$name($($arg),*)
        }
    )*};
}

impl<L: FmaLanes> Field for Biased<L> {
    type Word = u64;
    type Lanes = L;
    type Sum = <Fma<L> as Field>::Sum;
    const MAX_SUMMANDS: usize = 4;
    const MONTGOMERY_BITS: u32 = 0;
    const HAS_QUOTIENT: bool = true;

    as_in_fma! {
        fn lanes() -> L;
        fn import_digit(digit: L::Vector) -> L::Vector;
        fn reduce_partly(unreduced: L::Vector) -> L::Vector;
        fn to_canonical(partly_reduced: L::Vector) -> L::Vector;
        fn factor(canonical: L::Vector) -> Factor<Self>;
        fn factor_of_product(product: L::Vector) -> Factor<Self>;
        fn add(a: L::Vector, b: L::Vector) -> L::Vector;
        fn mul_partly_reduced(y: L::Vector, w: Factor<Self>) -> L::Vector;
        fn mul_sum(a: L::Vector, b: L::Vector, w: Factor<Self>) -> L::Vector;
        fn negate(multiplicand: L::Vector) -> L::Vector;
        fn empty_sum() -> Self::Sum;
        fn accumulate(sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum;
    }

    #[inline(always)]
    fn unreduced_zero(self) -> u64 {
        self.bias.to_bits()
    }

    /// The halves become doubles with offsets that cancel modulo `p`. The result is within `3p` of the bias.
    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        let lanes = self.lanes();
        let high = lanes.add_bits(lanes.shr(word, 32), self.splat(self.import_offset));
        let low =
            lanes.or(lanes.and(word, self.splat(u32::MAX.into())), self.plain.constant(TWO_52));
        lanes.fadd(self.reduce_near(high, self.import_rounder), low)
    }

    #[inline(always)]
    fn import_u32(self, word: L::Vector) -> L::Vector {
        self.lanes().add_bits(word, self.plain.constant(self.bias))
    }

    #[inline(always)]
    fn as_unreduced(self, partly_reduced: L::Vector) -> L::Vector {
        self.lanes().fadd(partly_reduced, self.plain.constant(self.bias))
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.as_unreduced(self.plain.add_unreduced(a, b))
    }

    #[inline(always)]
    fn mul(self, y: L::Vector, w: Factor<Self>) -> L::Vector {
        self.plain.mul(self.unbiased(y), w)
    }

    /// `high` is `w / p ± 1` rounded, from 1 to 1.5 in size. `low` is the rest, at most 2^-53.
    #[inline(always)]
    fn twiddle(self, product: L::Vector) -> Factor<Self> {
        let (plain, lanes) = (self.plain, self.lanes());
        let (w, reciprocal) = (plain.remainder(product), plain.constant(plain.reciprocal));
        let sign = lanes.or(lanes.and(w, plain.constant(-0.0)), plain.constant(1.0));
        let estimate = lanes.fmul_add(w, reciprocal, sign);
        let shortfall = lanes.fmul_add(lanes.fsub(estimate, sign), plain.constant(-plain.p), w);
        let high = lanes.fmul_add(shortfall, reciprocal, estimate);
        [high, lanes.fmul_sub(shortfall, reciprocal, lanes.fsub(high, estimate))]
    }

    /// At most `p (1/2 + |y| / 2^53)` in size.
    #[inline(always)]
    fn mul_twiddle(self, y: L::Vector, w: Factor<Self>) -> L::Vector {
        let fraction = self.fraction(y, w, self.plain.nearest(y, w[0]));
        self.plain.nearest(fraction, self.plain.constant(self.plain.p))
    }

    /// Each half of the fraction is at most 1, so a product is within `±2p`. As in `Fma`, only the
    /// first value of a pass is reduced. The pass leaves at most `(p + 1) / 2 + 6p`, and on the way
    /// `6.5L + 4p`, which with the bias's own `p / 2` stays within 2^51 of the middle.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let (plain, lanes) = (self.plain, self.lanes());
        let x = if place.starts_pass && place.pair.0 == 0 {
            self.reduce_near(x, self.biased_rounder)
        } else {
            x
        };
        lanes.fragment(
            #[inline(always)]
            || {
                // Left alone, the compiler keeps `-high` too, and runs out of registers.
                let fraction = self.fraction(y, w, lanes.keep_order(lanes.fmul(y, w[0])));
                let sum = lanes.fmul_add(fraction, plain.constant(plain.p), x);
                (sum, lanes.sub_bits(lanes.add_bits(x, x), sum))
            },
        )
    }

    /// Three levels take the sum of all inputs to `20L < 2^52`, and it alone is reduced. Any other
    /// result is a sum of at most four products.
    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let (plain, lanes) = (self.plain, self.lanes());
        let (sum, product) = (lanes.fadd(x, y), plain.mul(lanes.fsub(x, y), w));
        (if place.starts_pass && place.pair.0 == 0 { plain.remainder(sum) } else { sum }, product)
    }

    #[inline(always)]
    fn scale_multiplicand(self, multiplicand: L::Vector, w: Factor<Self>) -> L::Vector {
        self.mul_twiddle(multiplicand, w)
    }

    /// The losses total less than `p`, and the remainder is within `±0.6p`.
    #[inline(always)]
    fn reduce_sum(self, sum: Self::Sum) -> L::Vector {
        let [remainder, lost] = self.plain.remainder_and_losses(sum);
        self.lanes().fadd(remainder, lost)
    }
}

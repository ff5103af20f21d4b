//! Shoup's product on one signed word, for primes that leave so much of it free that butterflies
//! need no corrections. It is what products run on without vectors.
//!
//! | Unreduced | Partly reduced | Multiplicand | Factor |
//! |---|---|---|---|
//! | `±16p` | `±8p` | `±16p` | `w` within `±p / 2`, and `w 2^64 / p` rounded |
//!
//! Any `|y| <= 64p < 2^62` may be multiplied, and the product is in `(-p / 8, 9p / 8)`.

use super::LongModulus;
use crate::Modulus;
use crate::correction::Correction;
use crate::field::{Factor, Field, Place, wrapping_inverse};
use crate::isa::Scalar;
use core::hint::select_unpredictable;

/// Arithmetic modulo an odd prime below 2^56.
#[derive(Clone, Copy, Debug)]
pub struct Signed {
    p: u64,
    /// `1 / p mod 2^64`.
    inverse: u64,
    /// `floor(2^64 / p)`.
    reciprocal: u64,
    /// `2^64 mod p` as a factor.
    radix: [u64; 2],
}

/// The high word of a signed product.
#[inline(always)]
fn mul_high(a: u64, b: u64) -> u64 {
    ((i128::from(a as i64) * i128::from(b as i64)) >> 64) as u64
}

impl Signed {
    /// This form of `ring`, if its prime is in range.
    pub fn new(ring: &LongModulus) -> Option<Self> {
        let p = ring.modulus();
        (3..1 << 56).contains(&p).then(|| {
            let (inverse, radix) = (wrapping_inverse(p), ring.reduce_wide(1 << 64));
            let unfinished = Self { p, inverse, reciprocal: u64::MAX / p, radix: [0; 2] };
            Self { radix: unfinished.factor_with(radix, ring.mul(radix, radix)), ..unfinished }
        })
    }

    /// Canonical to within `±p / 2`.
    #[inline(always)]
    fn centred(self, x: u64) -> u64 {
        select_unpredictable(x > self.p / 2, x.wrapping_sub(self.p), x)
    }

    /// `w 2^64` less its remainder is a multiple of `p`, so multiplying by `1 / p` divides exactly.
    #[inline(always)]
    fn factor_with(self, w: u64, w_times_radix: u64) -> Factor<Self> {
        [self.centred(w), self.centred(w_times_radix).wrapping_neg().wrapping_mul(self.inverse)]
    }
}

impl Field for Signed {
    type Word = u64;
    type Lanes = Scalar;
    type Sum = i128;
    const MAX_SUMMANDS: usize = 1;
    const MONTGOMERY_BITS: u32 = 64;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> Scalar {
        Scalar
    }

    /// The quotient is short by less than 2, which leaves `[0, 2p)`.
    #[inline(always)]
    fn import(self, word: u64) -> u64 {
        word - ((u128::from(word) * u128::from(self.reciprocal)) >> 64) as u64 * self.p
    }

    #[inline(always)]
    fn import_digit(self, digit: u64) -> u64 {
        digit
    }

    #[inline(always)]
    fn partly_reduced_bound(self) -> u64 {
        8 * self.p
    }

    /// Within `(-p / 4, 5p / 4)`, for any `|x| <= 2^62`.
    #[inline(always)]
    fn reduce_partly(self, x: u64) -> u64 {
        x.wrapping_sub(mul_high(x, self.reciprocal).wrapping_mul(self.p))
    }

    /// From `(-p, 2p)`.
    #[inline(always)]
    fn to_canonical(self, x: u64) -> u64 {
        select_unpredictable((x as i64) < 0, x.wrapping_add(self.p), x).reduce_once(self.p)
    }

    #[inline(always)]
    fn factor(self, canonical: u64) -> Factor<Self> {
        self.factor_with(canonical, self.to_canonical(self.mul(canonical, self.radix)))
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.reduce_partly(a.wrapping_add(b))
    }

    #[inline(always)]
    fn add_unreduced(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul(self, y: u64, [w, w_quotient]: Factor<Self>) -> u64 {
        y.wrapping_mul(w).wrapping_sub(mul_high(y, w_quotient).wrapping_mul(self.p))
    }

    /// Every value but the first of a pass is multiplied within it, so only the first is reduced.
    /// The pass leaves less than `5p`.
    #[inline(always)]
    fn forward(self, x: u64, y: u64, w: Factor<Self>, place: Place) -> (u64, u64) {
        let x = if place.starts_pass && place.pair.0 == 0 { self.reduce_partly(x) } else { x };
        let product = self.mul(y, w);
        (x.wrapping_add(product), x.wrapping_sub(product))
    }

    /// The sum of all inputs reaches `64p`, and is reduced. The others are of at most four products.
    #[inline(always)]
    fn inverse(self, x: u64, y: u64, w: Factor<Self>, place: Place) -> (u64, u64) {
        let (sum, product) = (x.wrapping_add(y), self.mul(x.wrapping_sub(y), w));
        let is_of_all = place.above().is_none() && place.pair.0 == 0;
        (if is_of_all { self.reduce_partly(sum) } else { sum }, product)
    }

    #[inline(always)]
    fn to_multiplicand(self, unreduced: u64) -> u64 {
        unreduced
    }

    #[inline(always)]
    fn negate(self, multiplicand: u64) -> u64 {
        multiplicand.wrapping_neg()
    }

    #[inline(always)]
    fn empty_sum(self) -> i128 {
        0
    }

    #[inline(always)]
    fn accumulate(self, sum: i128, a: u64, b: u64) -> i128 {
        sum + i128::from(a as i64) * i128::from(b as i64)
    }

    /// Montgomery's reduction. The high word of `256 p^2` is within `±p`, and the excess `±p / 2`.
    #[inline(always)]
    fn reduce_sum(self, sum: i128) -> u64 {
        ((sum >> 64) as u64).wrapping_sub(mul_high((sum as u64).wrapping_mul(self.inverse), self.p))
    }
}

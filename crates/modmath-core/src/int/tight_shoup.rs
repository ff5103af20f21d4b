//! Shoup's product for primes of 31 bits, such as BabyBear and KoalaBear. A word has room for `2p` and
//! no more, so a butterfly reduces its product, and whichever of its results the next level adds to.
//!
//! | Unreduced | Partly reduced | Multiplicand |
//! |---|---|---|
//! | `[0, 2p)` | `[0, p)` | `[0, p)` |

use crate::Modulus;
use crate::field::{Factor, Field, Place, Side, radix_factor, wrapping_inverse};
use crate::isa::{IntLanes, MinLanes};

/// Arithmetic modulo an odd number between 2^30 and 2^31.
#[derive(Clone, Copy, Debug)]
pub struct TightShoup<L> {
    lanes: L,
    p: u64,
    /// `1 / p mod 2^32`.
    inverse: u64,
    /// `2^32 mod p` as a factor.
    radix: [u64; 2],
}

impl<L: MinLanes> TightShoup<L> {
    /// This form of `ring`, if its prime is in range.
    pub fn new(lanes: L, ring: &impl Modulus) -> Option<Self> {
        let p = ring.modulus();
        (p >> 30 == 1).then(|| Self {
            lanes,
            p,
            inverse: wrapping_inverse(p),
            radix: radix_factor(p, 32),
        })
    }

    /// `a - b mod p`, for `a < p` and `b <= p`. A difference that wraps below zero is above 2^31, and so
    /// larger than itself plus `p`.
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let (lanes, difference) = (self.lanes, self.lanes.sub(a, b));
        lanes.min(difference, lanes.add(difference, self.splat(self.p)))
    }

    /// `a - b + p`, which is unreduced, for canonical `a` and `b`.
    #[inline(always)]
    fn sub_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub(self.lanes.add(a, self.splat(self.p)), b)
    }
}

impl<L: MinLanes> Field for TightShoup<L> {
    type Word = u32;
    type Lanes = L;
    type Sum = <L as IntLanes<u32>>::Wide;
    const LEAF: usize = 4;
    const MAX_SUMMANDS: usize = 4;
    /// AVX-512 has the registers for two blocks.
    const INTERLEAVE: usize = if Self::LANES == 16 { 2 } else { 1 };
    const MONTGOMERY_BITS: u32 = 32;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    /// Every word is below `4p`.
    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(word, self.splat(2 * self.p))
    }

    #[inline(always)]
    fn import_digit(self, digit: L::Vector) -> L::Vector {
        self.reduce_partly(digit)
    }

    #[inline(always)]
    fn partly_reduced_bound(self) -> u64 {
        self.p
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(unreduced, self.splat(self.p))
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        partly_reduced
    }

    /// `quotient * p = w 2^32 - (w 2^32 mod p)`, so multiplying by `1 / p` divides exactly.
    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let remainder = self.mul(canonical, [self.splat(self.radix[0]), self.splat(self.radix[1])]);
        [canonical, self.lanes.mul_low(remainder, self.splat(self.inverse.wrapping_neg()))]
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.reduce_partly(self.lanes.add(a, b))
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add(a, b)
    }

    #[inline(always)]
    fn mul(self, y: L::Vector, w: Factor<Self>) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.reduce_partly(self.lanes.shoup_product(y, w, self.splat(self.p))),
        )
    }

    /// Results that the next level of the pass adds to are left canonical, which for the difference costs
    /// one operation less than reducing it there.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let product = self.mul(y, w);
        let x = if place.above().is_none() { self.reduce_partly(x) } else { x };
        if place.below() == Some(Side::X) {
            (self.add(x, product), self.sub(x, product))
        } else {
            (self.lanes.add(x, product), self.sub_unreduced(x, product))
        }
    }

    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let product = self.mul(self.sub_unreduced(x, y), w);
        (self.add(x, y), product)
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(self.p), multiplicand)
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        bytemuck::Zeroable::zeroed()
    }

    #[inline(always)]
    fn accumulate(self, sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.mul_add_wide(sum, a, b),
        )
    }

    /// Montgomery's reduction. The sum is below `4 p^2`, so its high word is below `2p`.
    #[inline(always)]
    fn reduce_sum(self, sum: Self::Sum) -> L::Vector {
        let (lanes, (low, high)) = (self.lanes, self.lanes.split(sum));
        let (_, excess) =
            lanes.mul_wide(lanes.mul_low(low, self.splat(self.inverse)), self.splat(self.p));
        self.sub(self.reduce_partly(high), excess)
    }
}

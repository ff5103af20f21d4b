//! Shoup's product in Harvey's lazy butterflies, for primes that leave two bits of the word free.
//! In `u32` it is the int multiplier's main vector form; the long multiplier uses it in `u64`.
//!
//! | Unreduced | Partly reduced | Multiplicand |
//! |---|---|---|
//! | any word | `[0, 2p)` | `[0, p)` |

use crate::Modulus;
use crate::field::{Factor, Field, Place, Side, radix_factor, wrapping_inverse};
use crate::isa::{IntLanes, Word};
use core::marker::PhantomData;

/// Arithmetic modulo an odd number below 2^30 in `u32`, or below 2^62 in `u64`.
#[derive(Clone, Copy, Debug)]
pub struct Shoup<L, W> {
    lanes: L,
    p: u64,
    /// `1 / p mod 2^BITS`.
    inverse: u64,
    /// `floor(2^BITS / p)`.
    reciprocal: u64,
    /// `2^BITS mod p` as a factor.
    radix: [u64; 2],
    word: PhantomData<W>,
}

impl<L: IntLanes<W>, W: Word> Shoup<L, W> {
    /// This form of `ring`, if its prime is in range.
    pub fn new(lanes: L, ring: &impl Modulus) -> Option<Self> {
        let p = ring.modulus();
        (3..1 << (W::BITS - 2)).contains(&p).then(|| Self {
            lanes,
            p,
            inverse: wrapping_inverse(p),
            reciprocal: (u64::MAX >> (64 - W::BITS)) / p,
            radix: radix_factor(p, W::BITS),
            word: PhantomData,
        })
    }

    #[inline(always)]
    fn twice_p(self) -> L::Vector {
        self.splat(2 * self.p)
    }
}

impl<L: IntLanes<W>, W: Word> Field for Shoup<L, W> {
    type Word = W;
    type Lanes = L;
    type Sum = L::Wide;
    const MAX_SUMMANDS: usize = 8;
    /// AVX-512 has the registers for two blocks.
    const INTERLEAVE: usize = if Self::LANES == 16 { 2 } else { 1 };
    const MONTGOMERY_BITS: u32 = W::BITS;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        word
    }

    #[inline(always)]
    fn import_digit(self, digit: L::Vector) -> L::Vector {
        digit
    }

    #[inline(always)]
    fn partly_reduced_bound(self) -> u64 {
        2 * self.p
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        if self.reciprocal < 8 {
            // Every word is below 8p.
            self.lanes.sub_if_possible(
                self.lanes.sub_if_possible(unreduced, self.splat(4 * self.p)),
                self.twice_p(),
            )
        } else {
            self.mul(unreduced, [self.splat(1), self.splat(self.reciprocal)])
        }
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(partly_reduced, self.splat(self.p))
    }

    /// `quotient * p = w 2^BITS - (w 2^BITS mod p)`, so multiplying by `1 / p` divides exactly.
    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let remainder = self
            .scale_multiplicand(canonical, [self.splat(self.radix[0]), self.splat(self.radix[1])]);
        [canonical, self.lanes.mul_low(remainder, self.splat(self.inverse.wrapping_neg()))]
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.sub_if_possible(self.lanes.add(a, b), self.twice_p()),
        )
    }

    #[inline(always)]
    fn mul(self, y: L::Vector, w: Factor<Self>) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.shoup_product(y, w, self.splat(self.p)),
        )
    }

    /// As `4p <= 2^BITS`, one subtraction leaves any word below `2^BITS - 2p`: room to add `2p`.
    ///
    /// A difference that the pass will not multiply next stays wrapped below zero. The next level adds
    /// its `2p`, where that cancels with the subtraction.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let lanes = self.lanes;
        let x = if place.above() == Some(Side::Y) { lanes.add(x, self.twice_p()) } else { x };
        let (product, x) = (self.mul(y, w), lanes.sub_if_possible(x, self.twice_p()));
        let lifted = if place.below() == Some(Side::X) { x } else { lanes.add(x, self.twice_p()) };
        (lanes.add(x, product), lanes.sub(lifted, product))
    }

    /// `x - y + 2p` and `x + y` are in `[0, 4p)`, and both results in `[0, 2p)`.
    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let product = self.mul(self.lanes.sub(self.lanes.add(x, self.twice_p()), y), w);
        (self.add(x, y), product)
    }

    #[inline(always)]
    fn to_multiplicand(self, unreduced: L::Vector) -> L::Vector {
        self.to_canonical(self.reduce_partly(unreduced))
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(self.p), multiplicand)
    }

    #[inline(always)]
    fn scale_multiplicand(self, multiplicand: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.to_canonical(self.mul(multiplicand, factor))
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Wide {
        bytemuck::Zeroable::zeroed()
    }

    #[inline(always)]
    fn accumulate(self, sum: L::Wide, a: L::Vector, b: L::Vector) -> L::Wide {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.mul_add_wide(sum, a, b),
        )
    }

    #[inline(always)]
    fn accumulate_scaled(self, sum: L::Wide, a: [L::Vector; 2], b: L::Vector) -> L::Wide {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.scale_add_wide(sum, a, b),
        )
    }

    /// Montgomery's reduction. The sum is below `8 p^2`, so its high word is below `2p`.
    #[inline(always)]
    fn reduce_sum(self, sum: L::Wide) -> L::Vector {
        let (lanes, p) = (self.lanes, self.splat(self.p));
        // In `(-p, 2p)`; adding `2p` and taking it away where possible mends only the negative ones.
        let quotient = lanes.montgomery_quotient(sum, self.splat(self.inverse), p);
        lanes.sub_if_possible(lanes.add(quotient, self.twice_p()), self.twice_p())
    }
}

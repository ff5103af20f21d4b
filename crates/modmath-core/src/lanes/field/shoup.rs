//! Primes with two bits to spare in the word: Shoup's product in Harvey's lazy butterflies.
//!
//! Loose is any word, tight is `[0, 2p)`, and operand is `[0, p)`.

use super::{Factor, Field, Place, radix_factor};
use crate::lanes::{IntLanes, Word, word::wrapping_inverse};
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
    /// The field of the prime `p`, if it is in range.
    pub fn new(lanes: L, p: u64) -> Option<Self> {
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
    const TERMS: usize = 16;
    const FOLD_SHIFT: u32 = W::BITS;
    const HINTED: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        word
    }

    #[inline(always)]
    fn max_loose_word(self) -> u64 {
        u64::MAX
    }

    #[inline(always)]
    fn tight_words(self) -> u64 {
        2 * self.p
    }

    #[inline(always)]
    fn tighten(self, loose: L::Vector) -> L::Vector {
        if self.reciprocal < 8 {
            // Every word is below 8p.
            self.lanes.sub_if_possible(
                self.lanes.sub_if_possible(loose, self.splat(4 * self.p)),
                self.twice_p(),
            )
        } else {
            self.mul(loose, [self.splat(1), self.splat(self.reciprocal)])
        }
    }

    #[inline(always)]
    fn export(self, tight: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(tight, self.splat(self.p))
    }

    /// `hint * p = w 2^BITS - (w 2^BITS mod p)`, so the hint is an exact quotient: no division.
    #[inline(always)]
    fn factor(self, plain: L::Vector) -> Factor<Self> {
        let remainder = self.twist(plain, [self.splat(self.radix[0]), self.splat(self.radix[1])]);
        [plain, self.lanes.mul_low(remainder, self.splat(self.inverse.wrapping_neg()))]
    }

    #[inline(always)]
    fn add_loosely(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(self.lanes.add(a, b), self.twice_p())
    }

    #[inline(always)]
    fn mul(self, loose: L::Vector, [w, hint]: Factor<Self>) -> L::Vector {
        let lanes = self.lanes;
        let (_, quotient) = lanes.mul_wide(loose, hint);
        lanes.sub(lanes.mul_low(loose, w), lanes.mul_low(quotient, self.splat(self.p)))
    }

    /// As `4p <= 2^BITS`, one subtraction leaves any word below `2^BITS - 2p`: room to add `2p`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let lanes = self.lanes;
        let (product, x) = (self.mul(y, w), lanes.sub_if_possible(x, self.twice_p()));
        (lanes.add(x, product), lanes.sub(lanes.add(x, self.twice_p()), product))
    }

    #[inline(always)]
    fn inverse<const GAP: i64, const BIAS: i64>(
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
    fn operand(self, loose: L::Vector) -> L::Vector {
        self.export(self.tighten(loose))
    }

    #[inline(always)]
    fn negate(self, operand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(self.p), operand)
    }

    #[inline(always)]
    fn twist(self, operand: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.export(self.mul(operand, factor))
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Wide {
        bytemuck::Zeroable::zeroed()
    }

    #[inline(always)]
    fn accumulate(self, sum: L::Wide, a: L::Vector, b: L::Vector) -> L::Wide {
        self.lanes.mul_add_wide(sum, a, b)
    }

    /// Montgomery's reduction. The sum is below `16 p^2`, so its high word is below `4p`.
    #[inline(always)]
    fn fold(self, sum: L::Wide) -> L::Vector {
        let (lanes, p) = (self.lanes, self.splat(self.p));
        let (low, high) = lanes.split(sum);
        let (_, excess) = lanes.mul_wide(lanes.mul_low(low, self.splat(self.inverse)), p);
        self.add(lanes.sub_if_possible(high, self.twice_p()), lanes.sub(p, excess))
    }
}

//! Montgomery's product, reduced at every step, for primes that fill the word. In `u32` it also
//! serves 31-bit primes on one lane.
//!
//! Nothing is lazy here: every range is `[0, p)`.

use crate::Modulus;
use crate::field::{Factor, Field, Place, radix_factor, wrapping_inverse};
use crate::isa::{IntLanes, Word};
use core::marker::PhantomData;

/// Arithmetic modulo any odd number that fits the word. Only factors are in Montgomery form.
#[derive(Clone, Copy, Debug)]
pub struct Montgomery<L, W> {
    lanes: L,
    p: u64,
    /// `1 / p mod 2^BITS`.
    inverse: u64,
    /// `2^BITS mod p`.
    radix: u64,
    /// `2^(2 BITS) mod p`.
    radix_squared: u64,
    word: PhantomData<W>,
}

impl<L: IntLanes<W>, W: Word> Montgomery<L, W> {
    /// This form of `ring`, if its prime is in range.
    pub fn new(lanes: L, ring: &impl Modulus) -> Option<Self> {
        let p = ring.modulus();
        (p > 2 && p.unbounded_shr(W::BITS) == 0).then(|| {
            let [radix, _] = radix_factor(p, W::BITS);
            let radix_squared = (u128::from(radix).pow(2) % u128::from(p)) as u64;
            Self { lanes, p, inverse: wrapping_inverse(p), radix, radix_squared, word: PhantomData }
        })
    }

    /// `a - b mod p`, for `a < p` and `b <= p`.
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.add_where_less(self.lanes.sub(a, b), self.splat(self.p), a, b),
        )
    }

    /// The multiple of `p` that cancels a `low` word: `low / p mod 2^BITS`.
    #[inline(always)]
    fn multiple(self, low: L::Vector) -> L::Vector {
        self.lanes.mul_low(low, self.splat(self.inverse))
    }

    /// `a b / 2^BITS`, for any word `a` and `b < p`: both high words are below `p`.
    #[inline(always)]
    fn redc(self, a: L::Vector, b: L::Vector, multiple: Option<L::Vector>) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let (low, high) = self.lanes.mul_wide(a, b);
                let multiple = multiple.unwrap_or(self.multiple(low));
                self.sub(high, self.lanes.mul_wide(multiple, self.splat(self.p)).1)
            },
        )
    }
}

impl<L: IntLanes<W>, W: Word> Field for Montgomery<L, W> {
    type Word = W;
    type Lanes = L;
    type Sum = L::Vector;
    /// Each term of a leaf costs a whole reduction.
    const LEAF: usize = if Self::LANES > 4 { 4 } else { Self::LANES };
    const MAX_SUMMANDS: usize = usize::MAX;
    const MONTGOMERY_BITS: u32 = W::BITS;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        if self.p >> (W::BITS - 1) == 1 {
            self.lanes.sub_if_possible(word, self.splat(self.p))
        } else {
            self.redc(word, self.splat(self.radix), None)
        }
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        unreduced
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        partly_reduced
    }

    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let w = self.redc(canonical, self.splat(self.radix_squared), None);
        [w, self.multiple(w)]
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.sub(a, self.negate(b))
    }

    #[inline(always)]
    fn mul(self, unreduced: L::Vector, [w, quotient]: Factor<Self>) -> L::Vector {
        self.redc(unreduced, w, Some(self.lanes.mul_low(unreduced, quotient)))
    }

    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let product = self.mul(y, w);
        (self.add(x, product), self.sub(x, product))
    }

    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        (self.add(x, y), self.mul(self.sub(x, y), w))
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(self.p), multiplicand)
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Vector {
        self.splat(0)
    }

    #[inline(always)]
    fn accumulate(self, sum: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
        self.add(sum, self.redc(a, b, None))
    }

    #[inline(always)]
    fn reduce_sum(self, sum: L::Vector) -> L::Vector {
        sum
    }
}

//! Primes that fill the word: Montgomery's product, reduced at every step. Every range is `[0, p)`.

use super::{Factor, Field, Place, radix_factor};
use crate::lanes::{BitLanes, IntLanes, Word, word::wrapping_inverse};
use core::marker::PhantomData;

/// How to find the multiple of `p` that cancels the low word of a product.
pub trait Cancel<L: IntLanes<W>, W: Word>: Copy + Send + Sync {
    /// Whether a factor carries `w / p mod 2^BITS`, which takes one product off the critical path.
    const HINTED: bool;
    /// Whether this method works for the odd number `p`.
    fn accepts(p: u64) -> bool;
    /// `low / p mod 2^BITS`, given `inverse = 1 / p mod 2^BITS`.
    fn multiple(lanes: L, low: L::Vector, inverse: L::Vector) -> L::Vector;
    /// The high word of `multiple * p`, whose low word is `low`.
    fn excess(lanes: L, multiple: L::Vector, low: L::Vector, p: L::Vector) -> L::Vector;
}

/// Cancels by multiplication, for any odd modulus.
#[derive(Clone, Copy, Debug)]
pub struct AnyOdd;

impl<L: IntLanes<W>, W: Word> Cancel<L, W> for AnyOdd {
    const HINTED: bool = true;

    fn accepts(p: u64) -> bool {
        p.unbounded_shr(W::BITS) == 0
    }

    #[inline(always)]
    fn multiple(lanes: L, low: L::Vector, inverse: L::Vector) -> L::Vector {
        lanes.mul_low(low, inverse)
    }

    #[inline(always)]
    fn excess(lanes: L, multiple: L::Vector, _low: L::Vector, p: L::Vector) -> L::Vector {
        lanes.mul_wide(multiple, p).1
    }
}

/// Cancels by shifts, for `p = 2^64 - 2^32 + 1`, whose inverse is `2^32 + 1`.
#[derive(Clone, Copy, Debug)]
pub struct Goldilocks;

impl<L: IntLanes<u64> + BitLanes> Cancel<L, u64> for Goldilocks {
    const HINTED: bool = false;

    fn accepts(p: u64) -> bool {
        p == 0xFFFF_FFFF_0000_0001
    }

    #[inline(always)]
    fn multiple(lanes: L, low: L::Vector, _inverse: L::Vector) -> L::Vector {
        lanes.add(low, lanes.shl(low, 32))
    }

    /// `m p = m 2^64 - m 2^32 + m`, whose low word `m - (m << 32)` borrows when it exceeds `m`.
    #[inline(always)]
    fn excess(lanes: L, multiple: L::Vector, low: L::Vector, _p: L::Vector) -> L::Vector {
        let high = lanes.sub(multiple, lanes.shr(multiple, 32));
        lanes.add_where_less(high, lanes.splat(u64::MAX), multiple, low)
    }
}

/// Arithmetic modulo any odd number that fits the word. Only factors are in Montgomery form.
#[derive(Clone, Copy, Debug)]
pub struct Montgomery<L, W, C = AnyOdd> {
    lanes: L,
    p: u64,
    /// `1 / p mod 2^BITS`.
    inverse: u64,
    /// `2^BITS mod p`.
    radix: u64,
    /// `2^(2 BITS) mod p`.
    radix_squared: u64,
    method: PhantomData<(W, C)>,
}

impl<L: IntLanes<W>, W: Word, C: Cancel<L, W>> Montgomery<L, W, C> {
    /// The field of the prime `p`, if it is in range.
    pub fn new(lanes: L, p: u64) -> Option<Self> {
        (p > 2 && C::accepts(p)).then(|| {
            let [radix, _] = radix_factor(p, W::BITS);
            let radix_squared = (u128::from(radix).pow(2) % u128::from(p)) as u64;
            Self {
                lanes,
                p,
                inverse: wrapping_inverse(p),
                radix,
                radix_squared,
                method: PhantomData,
            }
        })
    }

    /// `a - b mod p`, for `a < p` and `b <= p`.
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add_where_less(self.lanes.sub(a, b), self.splat(self.p), a, b)
    }

    #[inline(always)]
    fn multiple(self, low: L::Vector) -> L::Vector {
        C::multiple(self.lanes, low, self.splat(self.inverse))
    }

    /// `a b / 2^BITS`, for any word `a` and `b < p`: both high words are below `p`.
    #[inline(always)]
    fn redc(self, a: L::Vector, b: L::Vector, multiple: Option<L::Vector>) -> L::Vector {
        let (low, high) = self.lanes.mul_wide(a, b);
        let multiple = multiple.unwrap_or(self.multiple(low));
        self.sub(high, C::excess(self.lanes, multiple, low, self.splat(self.p)))
    }
}

impl<L: IntLanes<W>, W: Word, C: Cancel<L, W>> Field for Montgomery<L, W, C> {
    type Word = W;
    type Lanes = L;
    type Sum = L::Vector;
    /// Each term of a leaf costs a whole reduction.
    const LEAF: usize = if Self::LANES > 4 { 4 } else { Self::LANES };
    const TERMS: usize = usize::MAX;
    const FOLD_SHIFT: u32 = W::BITS;
    const HINTED: bool = C::HINTED;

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
    fn tighten(self, loose: L::Vector) -> L::Vector {
        loose
    }

    #[inline(always)]
    fn export(self, tight: L::Vector) -> L::Vector {
        tight
    }

    #[inline(always)]
    fn factor(self, plain: L::Vector) -> Factor<Self> {
        let w = self.redc(plain, self.splat(self.radix_squared), None);
        [w, self.multiple(w)]
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.sub(a, self.negate(b))
    }

    #[inline(always)]
    fn mul(self, loose: L::Vector, [w, hint]: Factor<Self>) -> L::Vector {
        self.redc(loose, w, C::HINTED.then_some(self.lanes.mul_low(loose, hint)))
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
    fn inverse<const GAP: i64, const BIAS: i64>(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        (self.add(x, y), self.mul(self.sub(x, y), w))
    }

    #[inline(always)]
    fn negate(self, operand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(self.p), operand)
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
    fn fold(self, sum: L::Vector) -> L::Vector {
        sum
    }
}

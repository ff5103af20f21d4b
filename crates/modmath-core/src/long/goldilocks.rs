//! Arithmetic modulo the Goldilocks prime, `p = φ^2 - φ + 1` for `φ = 2^32`, from products of 32-bit halves.
//!
//! | Unreduced | Partly reduced | Multiplicand |
//! |---|---|---|
//! | any word | `[0, p)` | `[0, p)` |
//!
//! A factor `f` is the pair `w = f φ` and `v = -f φ^2`. For `y = y0 + φ y1`, that makes
//! `y f = (y0 w - y1 v) / φ`: two products of 96 bits, and no product of 128. As `1 / φ = 1 - φ`,
//! dividing by `φ` takes one more product of halves.

use crate::Modulus;
use crate::field::{Factor, Field, Place};
use crate::isa::HalfProducts;

const P: u64 = 0xFFFF_FFFF_0000_0001;
/// `φ - 1`, which is also `2^64 mod p`.
const HALF_MASK: u64 = u32::MAX as u64;

/// Arithmetic modulo 2^64 - 2^32 + 1.
#[derive(Clone, Copy, Debug)]
pub struct Goldilocks<L> {
    lanes: L,
    /// [`HALF_MASK`], which the compiler must not know: it would turn one product by it into three operations.
    half_mask: u64,
}

impl<L: HalfProducts> Goldilocks<L> {
    /// This form of `ring`, if its modulus is that prime.
    pub fn new(lanes: L, ring: &impl Modulus) -> Option<Self> {
        (ring.modulus() == P).then_some(Self { lanes, half_mask: HALF_MASK })
    }

    /// A word congruent to `a - b`, for `b <= p`. It is canonical if `a` is.
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.add_where_less(self.lanes.sub(a, b), self.splat(P), a, b),
        )
    }

    /// `-x φ`, from 1 to `p`. As `φ^2 = φ - 1`, `x φ` is `x0 φ + x1 (φ - 1)`, and both parts are below `p`.
    #[inline(always)]
    fn negated_shift(self, x: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let high = lanes.mul_halves(lanes.high_half(x), self.splat(self.half_mask));
        self.negate(self.add(lanes.shl(x, 32), high))
    }
}

impl<L: HalfProducts> Field for Goldilocks<L> {
    type Word = u64;
    type Lanes = L;
    type Sum = L::Vector;
    /// Each term of a leaf costs a whole reduction.
    const LEAF: usize = 4;
    const MAX_SUMMANDS: usize = usize::MAX;
    const MONTGOMERY_BITS: u32 = 32;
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
    fn partly_reduced_bound(self) -> u64 {
        P
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(unreduced, self.splat(P))
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        partly_reduced
    }

    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let w = self.negate(self.negated_shift(canonical));
        [w, self.negated_shift(w)]
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.sub(a, self.negate(b))
    }

    /// For `w = w0 + φ w1` and `v = v0 + φ v1`, both at most `p`. Let `n = φ - 1 - (y0 w0 mod φ)`, and cut
    /// `y0 w = φ K - n + φ - 1` and `y1 v0 + n = φ J + s` at `φ`. Then
    ///
    /// ```text
    /// (y0 w - y1 v) / φ  =  K - y1 v1 - J + (φ - 1 - s) / φ  =  (K - y1 v1) - (J + (φ - 1 - s) (φ - 1))
    /// ```
    ///
    /// `K` is below `p`, and so are `y1 v1 <= (φ - 1)^2` and the last bracket, as `J < φ`.
    #[inline(always)]
    fn mul(self, y: L::Vector, [w, v]: Factor<Self>) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let (lanes, mask) = (self.lanes, self.splat(self.half_mask));
                let (y1, first) = (lanes.high_half(y), lanes.mul_halves(y, w));
                let second = lanes.add(lanes.mul_halves(y1, v), lanes.and_not(mask, first));
                let k = lanes.add(lanes.mul_halves(y, lanes.high_half(w)), lanes.shr(first, 32));
                let early = self.sub(k, lanes.mul_halves(y1, lanes.high_half(v)));
                let folded = lanes.mul_halves(lanes.and_not(mask, second), mask);
                self.sub(early, lanes.add(folded, lanes.shr(second, 32)))
            },
        )
    }

    /// A sum that overflows has lost `2^64`, and gets `φ - 1` back. It cannot overflow again, as the
    /// product is below `p`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let (lanes, product) = (self.lanes, self.mul(y, w));
        let sum = lanes.add(x, product);
        (lanes.add_where_less(sum, self.splat(self.half_mask), sum, x), self.sub(x, product))
    }

    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let product = self.mul(self.sub(x, y), w);
        (self.add(x, y), product)
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.splat(P), multiplicand)
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Vector {
        self.splat(0)
    }

    /// `b` stands for the factor `b / φ`.
    #[inline(always)]
    fn accumulate(self, sum: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
        self.add(sum, self.mul(a, [b, self.negated_shift(b)]))
    }

    #[inline(always)]
    fn reduce_sum(self, sum: L::Vector) -> L::Vector {
        sum
    }
}

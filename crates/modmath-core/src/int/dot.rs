//! The int multiplier on 16-bit dot products: a modular product in five operations, where Shoup's
//! takes seven.
//!
//! Read a lane as two signed digits, `y = y0 + y1 2^16`. With `w0 ≡ w 2^16` and `w1 ≡ w 2^32`, two
//! dot products give `y0 w0 + y1 w1 ≡ y w 2^16`, a signed number of 46 bits. As `p = c 2^16 + 1`,
//! Montgomery's reduction by 2^16 is a third: `(x0 + x1 2^16) / 2^16 ≡ x1 - c x0`.
//!
//! Flipping bit 15 of `y + 2^15` gives the digits of `y`, so unreduced words carry that bias:
//!
//! | Unreduced | Partly reduced | Multiplicand |
//! |---|---|---|
//! | `[-2p, 2p)`, plus 2^15 | `[0, 2p)` | `±(p / 2 + 2^15)`, divided by 2^16 |

use super::IntModulus;
use crate::Modulus;
use crate::field::{Factor, Field, Place, Side};
use crate::isa::DotLanes;

const DIGIT_BIAS: i64 = 1 << 15;

/// Arithmetic modulo a prime `c 2^16 + 1` from 2^18 to 2^30 - 2^20.
#[derive(Clone, Copy, Debug)]
pub struct Dot<L> {
    lanes: L,
    p: i64,
    /// The largest multiple of `p` up to 2^31.
    middle: i64,
    /// 1 as a factor.
    one: [u32; 2],
    /// 2^48 as a factor.
    lift: [u32; 2],
}

impl<L: DotLanes> Dot<L> {
    /// This form of `ring`, if its prime is in range.
    pub fn new(lanes: L, ring: &IntModulus) -> Option<Self> {
        let p = ring.modulus();
        ((1 << 18..(1 << 30) - (1 << 20)).contains(&p) && p % (1 << 16) == 1).then(|| {
            let digits = |bits: u32| {
                let power = ring.to_symmetric(ring.pow(2, bits.into()));
                ((power + DIGIT_BIAS) ^ DIGIT_BIAS) as u32
            };
            let power_of_two = |bits: u32| {
                let (w0, w1) = (digits(bits + 16), digits(bits + 32));
                [w0 & 0xFFFF | w1 << 16, w0 >> 16 | w1 & !0xFFFF]
            };
            let p = p as i64;
            Self {
                lanes,
                p,
                middle: (1 << 31) / p * p,
                one: power_of_two(0),
                lift: power_of_two(48),
            }
        })
    }

    #[inline(always)]
    fn constant(self, value: i64) -> L::Vector {
        self.lanes.splat(value as u32)
    }

    #[inline(always)]
    fn broadcast(self, [low, high]: [u32; 2]) -> Factor<Self> {
        [self.lanes.splat(low), self.lanes.splat(high)]
    }

    #[inline(always)]
    fn offset(self, x: L::Vector, by: i64) -> L::Vector {
        self.lanes.add(x, self.constant(by))
    }

    #[inline(always)]
    fn digits(self, biased: L::Vector) -> L::Vector {
        self.lanes.xor(biased, self.constant(DIGIT_BIAS))
    }

    /// The digits `-c` and 1. A dot product with them divides by 2^16, to within `±(p / 2 + 2^15)`.
    #[inline(always)]
    fn divisor(self) -> L::Vector {
        self.constant((2 << 16) - (self.p >> 16))
    }

    /// `sum + x / 2^16`.
    #[inline(always)]
    fn add_quotient(self, sum: L::Vector, digits: L::Vector) -> L::Vector {
        self.lanes.dot_add(sum, digits, self.divisor())
    }

    /// `offset + y w`, where the product is within `±(p - 2^15)`.
    #[inline(always)]
    fn product(
        self,
        offset: Option<i64>,
        unreduced: L::Vector,
        [low, high]: Factor<Self>,
    ) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let (lanes, y) = (self.lanes, self.digits(unreduced));
                let low = lanes.dot_add(self.constant(DIGIT_BIAS), y, low);
                let high = match offset {
                    Some(offset) => lanes.dot_add(self.constant(offset), y, high),
                    None => lanes.dot(y, high),
                };
                self.add_quotient(high, self.digits(low))
            },
        )
    }

    /// `x + 2p` where `x` is negative: from `[-2p, 2p)` to `[0, 2p)`.
    #[inline(always)]
    fn raise(self, x: L::Vector) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || self.lanes.min(x, self.offset(x, 2 * self.p)),
        )
    }
}

impl<L: DotLanes> Field for Dot<L> {
    type Word = u32;
    type Lanes = L;
    /// Signed.
    type Sum = L::Wide;
    const LEAF: usize = 4;
    const INTERLEAVE: usize = 2;
    const MAX_SUMMANDS: usize = 4;
    const MONTGOMERY_BITS: u32 = 64;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn unreduced_zero(self) -> u64 {
        DIGIT_BIAS as u64
    }

    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        if 6 * self.p >= 1 << 32 {
            let below_4p = self.lanes.sub_if_possible(word, self.constant(2 * self.p));
            self.offset(below_4p, DIGIT_BIAS - 2 * self.p)
        } else {
            // Any signed word can be multiplied by 1.
            let lowered = self.lanes.sub_if_possible(word, self.constant(self.middle));
            let signed = self.offset(lowered, DIGIT_BIAS - self.middle);
            self.product(Some(DIGIT_BIAS), signed, self.broadcast(self.one))
        }
    }

    #[inline(always)]
    fn import_digit(self, digit: L::Vector) -> L::Vector {
        digit
    }

    #[inline(always)]
    fn partly_reduced_bound(self) -> u64 {
        2 * self.p as u64
    }

    #[inline(always)]
    fn as_unreduced(self, partly_reduced: L::Vector) -> L::Vector {
        self.offset(partly_reduced, DIGIT_BIAS)
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: L::Vector) -> L::Vector {
        self.raise(self.offset(unreduced, -DIGIT_BIAS))
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(partly_reduced, self.constant(self.p))
    }

    /// Divides `w 2^48` down to `w1` and `w0`, and pairs their low digits, then their high ones.
    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let (bias, lift) = (self.constant(DIGIT_BIAS), self.broadcast(self.lift));
        let w2 = self.digits(self.product(Some(DIGIT_BIAS), self.as_unreduced(canonical), lift));
        let w1 = self.digits(self.add_quotient(bias, w2));
        let w0 = self.digits(self.add_quotient(bias, w1));
        self.lanes.transpose_digits(w0, w1)
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.offset(self.lanes.add(a, b), DIGIT_BIAS - 2 * self.p)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(self.lanes.add(a, b), self.constant(2 * self.p))
    }

    #[inline(always)]
    fn mul(self, unreduced: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.product(Some(self.p), unreduced, factor)
    }

    /// Brings `x` to `[-p, p)`, so that adding a product within `±p` leaves `[-2p, 2p)`. Results that
    /// the next level will not multiply save that shift by `p`: `x - y w` then lies in `[0, 4p)`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let x = match place.above() {
            Some(Side::Y) => self.lanes.sub_if_possible(x, self.constant(2 * self.p)),
            _ => self.raise(x),
        };
        let (product, x) = match place.below() {
            Some(Side::X) => (self.product(Some(-self.p), y, w), x),
            _ => (self.product(None, y, w), self.offset(x, -self.p)),
        };
        (self.lanes.add(x, product), self.lanes.sub(x, product))
    }

    /// `x - y` is in `(-2p, 2p)`, and needs only the bias to be unreduced. Two products that meet
    /// on the next level carry half of that bias each, which their ranges have room for.
    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let biased = if place.below() == Some(Side::Y) { x } else { self.as_unreduced(x) };
        let share = match place.above() {
            Some(Side::X) => DIGIT_BIAS / 2,
            Some(Side::Y) => -DIGIT_BIAS / 2,
            None => 0,
        };
        let product = self.product(Some(self.p + share), self.lanes.sub(biased, y), w);
        (self.add(x, y), product)
    }

    #[inline(always)]
    fn to_multiplicand(self, unreduced: L::Vector) -> L::Vector {
        self.lanes.dot(self.digits(unreduced), self.divisor())
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.constant(0), multiplicand)
    }

    #[inline(always)]
    fn scale_multiplicand(self, multiplicand: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.product(None, self.offset(multiplicand, DIGIT_BIAS), factor)
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Wide {
        bytemuck::Zeroable::zeroed()
    }

    #[inline(always)]
    fn accumulate(self, sum: L::Wide, a: L::Vector, b: L::Vector) -> L::Wide {
        self.lanes.mul_add_signed(sum, a, b)
    }

    /// The low word is unsigned, so flipping bits gives the digits of `low - 2^31 - 2^15`. The high
    /// word is within `±(p / 2 - 2^15)`.
    #[inline(always)]
    fn reduce_sum(self, sum: L::Wide) -> L::Vector {
        let (low, high) = self.lanes.split(sum);
        let digits = self.lanes.xor(low, self.constant((1 << 31) + DIGIT_BIAS));
        let missing = (1 << 15) + (self.p + 1) / 2;
        let low = self.add_quotient(self.constant(missing + DIGIT_BIAS), digits);
        self.add_quotient(self.offset(high, self.p), self.digits(low))
    }
}

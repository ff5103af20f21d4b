//! The double multiplier on AVX-512 IFMA, which is the CPU's 52-bit floating-point multiplier
//! opened to integers: Shoup's product in three operations, and reduction by a table.
//!
//! A lane stands for its low 52 bits. The instructions ignore the top 12, so those hold junk until
//! [`Field::to_canonical`]. Partly reduced is `[0, 2p)`, and with `d = 2^49 - p`:
//!
//! | | Primes | Unreduced | Multiplicand | Reductions |
//! |---|---|---|---|---|
//! | `LAZY` | within 1% below 2^49 | `[0, 2^52)`, which includes `[0, 8p)` | `[0, p + 8d)` | once in three levels |
//! | otherwise | 2^12 to 2^50 | `[0, 4p)` | `[0, p)` | on each level |

use super::DoubleModulus;
use crate::Modulus;
use crate::field::{Factor, Field, Place, Side, radix_factor, wrapping_inverse};
use crate::isa::IfmaLanes;

const LOW_52: u64 = (1 << 52) - 1;

/// What a lazy inverse butterfly adds, in multiples of `p`, so that all that it multiplies or reduces
/// is in `[0, 8p)`: to `x - y`, to the product, and to the sum if it reduces that.
///
/// Adding to a product or a reduction is free, and spares the next level the addition to `x - y`.
/// Each comment gives the range of `x + y`, then of the product, for inputs in `0..2`.
#[inline(always)]
const fn lazy_offsets(place: Place) -> (i64, i64, Option<i64>) {
    match (place.radix, place.pair) {
        (2, _) => (2, 0, Some(0)), // 0..4, 0..2

        (_, (0, 1)) => (2, 2, None),          // 0..4, 2..4
        (_, (2, 3) | (4, 5)) => (2, 0, None), // 0..4, 0..2
        (_, (6, 7)) => (2, -2, None),         // 0..4, -2..0

        (4, (0, 2)) | (_, (4, 6)) => (4, 0, Some(0)), // 0..8, 0..2
        (8, (0, 2)) => (4, 2, Some(2)),               // 0..8, 2..4
        (8, (1, 3)) => (0, 2, None),                  // 2..6, 2..4
        (8, (5, 7)) => (0, 0, None),                  // -2..2, 0..2

        _ => (0, 0, Some(0)), // 2..6, or 0..8 for (1, 5); 0..2
    }
}

/// Arithmetic modulo a prime below 2^50.
#[derive(Clone, Copy, Debug)]
pub struct Ifma<L, const LAZY: bool> {
    lanes: L,
    p: u64,
    /// `1 / p mod 2^52`.
    inverse: u64,
    /// `floor(2^64 / p)`.
    reciprocal: u64,
    /// `2^52 mod p` as a factor.
    radix: [u64; 2],
    /// Unreduced numbers are below `8 << shift`.
    shift: u32,
    /// For each `k < 8`, minus the largest multiple of `p` up to `k << shift`.
    multiples: [u64; 8],
}

impl<L: IfmaLanes, const LAZY: bool> Ifma<L, LAZY> {
    /// This form of `ring`, if its prime is in range.
    pub fn new(lanes: L, ring: &DoubleModulus) -> Option<Self> {
        let p = ring.modulus();
        let range = if LAZY { (1 << 49) / 100 * 99..1 << 49 } else { 1 << 12..1 << 50 };
        range.contains(&p).then(|| {
            let shift = if LAZY { 49 } else { p.ilog2() };
            Self {
                lanes,
                p,
                inverse: wrapping_inverse(p),
                reciprocal: u64::MAX / p,
                radix: radix_factor(p, 52),
                shift,
                multiples: core::array::from_fn(|k| (((k as u64) << shift) / p * p).wrapping_neg()),
            }
        })
    }

    /// Unreduced to `[bias, bias + 2) p`, by its top three bits. If `LAZY`,
    /// `k 2^49 <= x < (k + 1) 2^49` even puts `x - k p` in `[0, p + 8d)`.
    #[inline(always)]
    fn reduce(self, x: L::Vector, bias: i64) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let lanes = self.lanes;
                let table = lanes.add(lanes.set(self.multiples), self.times_p(bias));
                lanes.add(
                    x,
                    lanes.lookup(table, lanes.shr(x, if LAZY { 49 } else { self.shift % 64 })),
                )
            },
        )
    }

    #[inline(always)]
    fn times_p(self, k: i64) -> L::Vector {
        self.splat(self.p.wrapping_mul(k as u64))
    }

    /// Shoup's product of an unreduced `y`, in `[bias, bias + 2) p`.
    #[inline(always)]
    fn mul_biased(self, y: L::Vector, [w, w_quotient]: Factor<Self>, bias: i64) -> L::Vector {
        self.lanes.fragment(
            #[inline(always)]
            || {
                let lanes = self.lanes;
                let quotient = lanes.mul_add_high52(self.splat(0), y, w_quotient);
                let product = lanes.mul_add_low52(self.times_p(bias), y, w);
                lanes.mul_add_low52(product, quotient, self.times_p(-1))
            },
        )
    }
}

impl<L: IfmaLanes, const LAZY: bool> Field for Ifma<L, LAZY> {
    type Word = u64;
    type Lanes = L;
    /// The sums of the low and of the high halves of the products.
    type Sum = [L::Vector; 2];
    const LEAF: usize = if LAZY { 8 } else { 4 };
    const INTERLEAVE: usize = if LAZY { 1 } else { 2 };
    const MAX_SUMMANDS: usize = 8;
    const MONTGOMERY_BITS: u32 = 52;
    const HAS_QUOTIENT: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    /// The quotient is short by less than three, which leaves `[0, 3p)`.
    #[inline(always)]
    fn import(self, word: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let quotient =
            lanes.mul_add_high52(self.splat(0), lanes.shr(word, 12), self.splat(self.reciprocal));
        lanes.mul_add_low52(word, quotient, self.times_p(-1))
    }

    #[inline(always)]
    fn import_u32(self, word: L::Vector) -> L::Vector {
        if LAZY { word } else { self.import(word) }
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
        self.reduce(unreduced, 0)
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: L::Vector) -> L::Vector {
        self.lanes
            .sub_if_possible(self.lanes.and(partly_reduced, self.splat(LOW_52)), self.times_p(1))
    }

    /// `quotient * p = w 2^52 - (w 2^52 mod p)`, so multiplying by `1 / p` divides exactly.
    #[inline(always)]
    fn factor(self, canonical: L::Vector) -> Factor<Self> {
        let remainder = self.to_canonical(
            self.mul(canonical, [self.splat(self.radix[0]), self.splat(self.radix[1])]),
        );
        [
            canonical,
            self.lanes.mul_add_low52(
                self.splat(0),
                remainder,
                self.splat(self.inverse.wrapping_neg()),
            ),
        ]
    }

    #[inline(always)]
    fn add_unreduced(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.reduce(self.lanes.add(a, b), 0)
    }

    #[inline(always)]
    fn mul(self, unreduced: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.mul_biased(unreduced, factor, 0)
    }

    /// The product lies in `[-p, p)`. So three levels take `[3p, 4p + 8d)` to `[0, 7p + 8d)`, and
    /// one takes `[p, 3p)` to `[0, 4p)`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let x = if LAZY && place.starts_pass { self.reduce(x, 3) } else { x };
        let (product, x) = (self.mul_biased(y, w, -1), if LAZY { x } else { self.reduce(x, 1) });
        (self.lanes.add(x, product), self.lanes.sub(x, product))
    }

    #[inline(always)]
    fn inverse(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let lanes = self.lanes;
        if LAZY {
            let (to_difference, to_product, to_sum) = lazy_offsets(place);
            let difference = lanes.sub(lanes.add(x, self.times_p(to_difference)), y);
            let (sum, product) = (lanes.add(x, y), self.mul_biased(difference, w, to_product));
            return match to_sum {
                Some(offset) => (self.reduce(sum, offset), product),
                None => (sum, product),
            };
        }
        // Between levels, `x` is in `[p, 3p)` and `y` in `[-p, p)`.
        let raised = if place.below().is_some() { x } else { lanes.add(x, self.times_p(2)) };
        let bias = match place.above() {
            Some(Side::X) => 1,
            Some(Side::Y) => -1,
            None => 0,
        };
        let product = self.mul_biased(lanes.sub(raised, y), w, bias);
        (self.reduce(lanes.add(x, y), bias), product)
    }

    #[inline(always)]
    fn to_multiplicand(self, unreduced: L::Vector) -> L::Vector {
        if LAZY {
            self.reduce_partly(unreduced)
        } else {
            self.to_canonical(self.reduce_partly(unreduced))
        }
    }

    #[inline(always)]
    fn scale_multiplicand(self, multiplicand: L::Vector, factor: Factor<Self>) -> L::Vector {
        if LAZY {
            self.mul(multiplicand, factor)
        } else {
            self.to_canonical(self.mul(multiplicand, factor))
        }
    }

    #[inline(always)]
    fn negate(self, multiplicand: L::Vector) -> L::Vector {
        self.lanes.sub(self.times_p(2), multiplicand)
    }

    /// The `p` keeps `reduce_sum`'s subtraction from going below zero.
    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        [self.splat(0), self.times_p(1)]
    }

    #[inline(always)]
    fn accumulate(self, [low, high]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        [self.lanes.mul_add_low52(low, a, b), self.lanes.mul_add_high52(high, a, b)]
    }

    /// Montgomery's reduction. Eight products of `2p` by `1.1p`, or if not `LAZY` of `p` by `p`,
    /// leave less than `3.3p`.
    #[inline(always)]
    fn reduce_sum(self, [low, high]: Self::Sum) -> L::Vector {
        let (lanes, zero) = (self.lanes, self.splat(0));
        let multiple = lanes.mul_add_low52(zero, low, self.splat(self.inverse));
        let excess = lanes.mul_add_high52(zero, multiple, self.times_p(1));
        self.reduce(lanes.sub(lanes.add(high, lanes.shr(low, 52)), excess), 0)
    }
}

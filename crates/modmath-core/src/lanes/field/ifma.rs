//! The 52-bit multiplier: Shoup's product in three operations, and reduction by a table.
//!
//! A lane stands for its low 52 bits. The multiplier ignores the top 12, so they hold junk until
//! [`Field::export`]. Tight is `[0, 2p)`, and with `d = 2^49 - p`:
//!
//! | | Primes | Loose | Operand | Reductions |
//! |---|---|---|---|---|
//! | `LAZY` | within 1% below 2^49 | `[0, 2^52)`, which includes `[0, 8p)` | `[0, p + 8d)` | once in three levels |
//! | otherwise | 2^12 to 2^50 | `[0, 4p)` | `[0, p)` | on each level |

use super::{Factor, Field, Place, Side, radix_factor};
use crate::lanes::{IfmaLanes, word::wrapping_inverse};

const LOW_52: u64 = (1 << 52) - 1;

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
    /// Loose numbers are below `8 << shift`.
    shift: u32,
    /// For each `k < 8`, minus the largest multiple of `p` up to `k << shift`.
    multiples: [u64; 8],
}

impl<L: IfmaLanes, const LAZY: bool> Ifma<L, LAZY> {
    /// The field of the prime `p`, if it is in range.
    pub fn new(lanes: L, p: u64) -> Option<Self> {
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

    /// Loose to `[bias, bias + 2) p`, by its top three bits. If `LAZY`,
    /// `k 2^49 <= x < (k + 1) 2^49` even puts `x - k p` in `[0, p + 8d)`.
    #[inline(always)]
    fn reduce(self, x: L::Vector, bias: i64) -> L::Vector {
        let lanes = self.lanes;
        let table = lanes.add(lanes.set(self.multiples), self.times_p(bias));
        lanes.add(x, lanes.lookup(table, lanes.shr(x, if LAZY { 49 } else { self.shift % 64 })))
    }

    #[inline(always)]
    fn times_p(self, k: i64) -> L::Vector {
        self.splat(self.p.wrapping_mul(k as u64))
    }

    /// Shoup's product of a loose `y`, in `[bias, bias + 2) p`.
    #[inline(always)]
    fn mul_biased(self, y: L::Vector, [w, hint]: Factor<Self>, bias: i64) -> L::Vector {
        let lanes = self.lanes;
        let quotient = lanes.mul_add_high52(self.splat(0), y, hint);
        let product = lanes.mul_add_low52(self.times_p(bias), y, w);
        lanes.mul_add_low52(product, quotient, self.times_p(-1))
    }
}

impl<L: IfmaLanes, const LAZY: bool> Field for Ifma<L, LAZY> {
    type Word = u64;
    type Lanes = L;
    /// The sums of the low and of the high halves of the products.
    type Sum = [L::Vector; 2];
    const LEAF: usize = if LAZY { 8 } else { 4 };
    const ABREAST: usize = if LAZY { 1 } else { 2 };
    const TERMS: usize = 8;
    const FOLD_SHIFT: u32 = 52;
    const HINTED: bool = true;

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
    fn import_plain(self, plain: L::Vector) -> L::Vector {
        plain
    }

    #[inline(always)]
    fn max_loose_word(self) -> u64 {
        if LAZY { LOW_52 } else { 4 * self.p - 1 }
    }

    #[inline(always)]
    fn tight_words(self) -> u64 {
        2 * self.p
    }

    #[inline(always)]
    fn tighten(self, loose: L::Vector) -> L::Vector {
        self.reduce(loose, 0)
    }

    #[inline(always)]
    fn export(self, tight: L::Vector) -> L::Vector {
        self.lanes.sub_if_possible(self.lanes.and(tight, self.splat(LOW_52)), self.times_p(1))
    }

    /// `hint * p = w 2^52 - (w 2^52 mod p)`, so the hint is an exact quotient: no division.
    #[inline(always)]
    fn factor(self, plain: L::Vector) -> Factor<Self> {
        let remainder =
            self.export(self.mul(plain, [self.splat(self.radix[0]), self.splat(self.radix[1])]));
        [
            plain,
            self.lanes.mul_add_low52(
                self.splat(0),
                remainder,
                self.splat(self.inverse.wrapping_neg()),
            ),
        ]
    }

    #[inline(always)]
    fn add_loosely(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.add(a, b)
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.reduce(self.lanes.add(a, b), 0)
    }

    #[inline(always)]
    fn mul(self, loose: L::Vector, factor: Factor<Self>) -> L::Vector {
        self.mul_biased(loose, factor, 0)
    }

    #[inline(always)]
    fn settle<const BIAS: i64>(self, x: L::Vector) -> L::Vector {
        if LAZY { self.reduce(x, BIAS) } else { x }
    }

    /// The product lies in `[-p, p)`. So three levels take `[3p, 4p + 8d)` to `[0, 7p + 8d)`, and
    /// one takes `[p, 3p)` to `[0, 4p)`.
    #[inline(always)]
    fn forward(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        _: Place,
    ) -> (L::Vector, L::Vector) {
        let (product, x) = (self.mul_biased(y, w, -1), if LAZY { x } else { self.reduce(x, 1) });
        (self.lanes.add(x, product), self.lanes.sub(x, product))
    }

    #[inline(always)]
    fn inverse<const GAP: i64, const BIAS: i64>(
        self,
        x: L::Vector,
        y: L::Vector,
        w: Factor<Self>,
        place: Place,
    ) -> (L::Vector, L::Vector) {
        let lanes = self.lanes;
        if LAZY {
            let difference = lanes.sub(lanes.add(x, self.times_p(GAP)), y);
            return (lanes.add(x, y), self.mul_biased(difference, w, BIAS));
        }
        // Between levels, `x` is in `[p, 3p)` and `y` in `[-p, p)`.
        let raised = if place.below.is_some() { x } else { lanes.add(x, self.times_p(2)) };
        let bias = match place.above {
            Some(Side::Left) => 1,
            Some(Side::Right) => -1,
            None => 0,
        };
        let product = self.mul_biased(lanes.sub(raised, y), w, bias);
        (self.reduce(lanes.add(x, y), bias), product)
    }

    #[inline(always)]
    fn operand(self, loose: L::Vector) -> L::Vector {
        if LAZY { self.tighten(loose) } else { self.export(self.tighten(loose)) }
    }

    #[inline(always)]
    fn twist(self, operand: L::Vector, factor: Factor<Self>) -> L::Vector {
        if LAZY { self.mul(operand, factor) } else { self.export(self.mul(operand, factor)) }
    }

    #[inline(always)]
    fn negate(self, operand: L::Vector) -> L::Vector {
        self.lanes.sub(self.times_p(2), operand)
    }

    /// The `p` keeps `fold`'s subtraction from going below zero.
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
    fn fold(self, [low, high]: Self::Sum) -> L::Vector {
        let (lanes, zero) = (self.lanes, self.splat(0));
        let multiple = lanes.mul_add_low52(zero, low, self.splat(self.inverse));
        let excess = lanes.mul_add_high52(zero, multiple, self.times_p(1));
        self.reduce(lanes.sub(lanes.add(high, lanes.shr(low, 52)), excess), 0)
    }
}

//! 64-bit products from 32-bit ones, for instruction sets that have only those.

use super::{BitLanes, IntLanes};

/// 64-bit lanes that multiply their low halves.
pub trait HalfProducts: BitLanes + IntLanes<u64> {
    /// The product of the low 32 bits of `a` and `b`.
    fn mul_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The high 32 bits, copied into both halves.
    fn high_half(self, a: Self::Vector) -> Self::Vector;
    /// The low halves of `low` and `high`, side by side.
    fn join_halves(self, low: Self::Vector, high: Self::Vector) -> Self::Vector;

    /// `a & !b`.
    #[inline(always)]
    fn and_not(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.sub(a, self.and(a, b))
    }

    /// The high word of `a * b`, too small by at most 2: it leaves out the product of the low halves, and
    /// the low halves of the two mixed products.
    #[inline(always)]
    fn mul_high_roughly(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let (a_high, b_high) = (self.high_half(a), self.high_half(b));
        let mixed = self.add(
            self.shr(self.mul_halves(a_high, b), 32),
            self.shr(self.mul_halves(a, b_high), 32),
        );
        self.add(self.mul_halves(a_high, b_high), mixed)
    }

    /// `sum + a * b`, with `sum` as its low and high word.
    #[inline(always)]
    fn mul_add_by_halves(
        self,
        sum: [Self::Vector; 2],
        a: Self::Vector,
        b: Self::Vector,
    ) -> [Self::Vector; 2] {
        let half = self.splat(u32::MAX.into());
        let (a_high, b_high) = (self.high_half(a), self.high_half(b));
        // A product of halves has room for two more halves: (2^32 - 1)^2 + 2 (2^32 - 1) < 2^64.
        let bottom = self.add(self.mul_halves(a, b), self.and(sum[0], half));
        let carried = self.add(self.shr(bottom, 32), self.shr(sum[0], 32));
        let cross = self.add(self.mul_halves(a_high, b), carried);
        let middle = self.add(self.mul_halves(a, b_high), self.and(cross, half));
        let carried = self.add(self.shr(cross, 32), self.shr(middle, 32));
        let top = self.add(self.mul_halves(a_high, b_high), carried);
        [self.join_halves(bottom, middle), self.add(top, sum[1])]
    }
}

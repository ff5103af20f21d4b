//! The primitives of a floating-point Fourier transform, and their portable form.

use super::{Isa, Scalar};
use bytemuck::Pod;

/// 64-bit lanes that are read as IEEE doubles, rounded to nearest, or as integers. Unlike
/// [`FloatLanes`](super::FloatLanes), it needs no fused multiply-add.
pub trait FourierLanes: Isa {
    /// A register.
    type Doubles: Pod;
    /// Lanes per register: 2, 4 or 8.
    const WIDTH: usize = size_of::<Self::Doubles>() / 8;

    /// `bits` in every lane.
    fn fill(self, bits: u64) -> Self::Doubles;
    /// Exchanges the lanes whose indices differ by `distance`, a power of two below `WIDTH`.
    fn exchange(self, a: Self::Doubles, distance: usize) -> Self::Doubles;
    /// Likewise exchanges the upper lane of each such pair in `a` with the lower one in `b`.
    fn trade(self, a: Self::Doubles, b: Self::Doubles, distance: usize) -> [Self::Doubles; 2];

    /// For the start of a loop's body. It keeps the compiler from vectorizing across the steps, which
    /// only shuffles lanes that are full already.
    #[inline(always)]
    fn start_step(self) {}

    /// `a + b`.
    fn sum(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// `a - b`.
    fn difference(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// `a * b`.
    fn product(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;

    /// `c + a * b`, rounded once or twice.
    #[inline(always)]
    fn add_product(self, c: Self::Doubles, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles {
        self.sum(c, self.product(a, b))
    }

    /// `c - a * b`, likewise.
    #[inline(always)]
    fn sub_product(self, c: Self::Doubles, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles {
        self.difference(c, self.product(a, b))
    }

    /// `a + b` as integers, wrapping.
    fn int_sum(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// `a & b`.
    fn int_and(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// `a ^ b`.
    fn int_xor(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;
    /// `a << bits`, for `bits < 64`.
    fn int_shl(self, a: Self::Doubles, bits: u32) -> Self::Doubles;
    /// `a >> bits`, likewise.
    fn int_shr(self, a: Self::Doubles, bits: u32) -> Self::Doubles;
}

/// Defines methods that apply an operator to each lane, as doubles or as integers.
macro_rules! lane_by_lane {
    ($($name:ident: |$a:ident, $b:ident: $type:ty| $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
            let (a, b): ([$type; 2], [$type; 2]) = (bytemuck::cast(a), bytemuck::cast(b));
            let lane = |$a: $type, $b: $type| $result;
            bytemuck::cast([lane(a[0], b[0]), lane(a[1], b[1])])
        }
    )*};
}

/// Two lanes, which the compiler keeps in one register where every CPU of the target has such.
impl FourierLanes for Scalar {
    type Doubles = [f64; 2];

    #[inline(always)]
    fn fill(self, bits: u64) -> [f64; 2] {
        [f64::from_bits(bits); 2]
    }

    #[inline(always)]
    fn exchange(self, [a, b]: [f64; 2], _distance: usize) -> [f64; 2] {
        [b, a]
    }

    #[inline(always)]
    fn trade(self, a: [f64; 2], b: [f64; 2], _distance: usize) -> [[f64; 2]; 2] {
        [[a[0], b[0]], [a[1], b[1]]]
    }

    #[inline(always)]
    fn start_step(self) {
        core::hint::black_box(());
    }

    lane_by_lane! {
        sum: |a, b: f64| a + b;
        difference: |a, b: f64| a - b;
        product: |a, b: f64| a * b;
        int_sum: |a, b: u64| a.wrapping_add(b);
        int_and: |a, b: u64| a & b;
        int_xor: |a, b: u64| a ^ b;
    }

    #[inline(always)]
    fn int_shl(self, [a, b]: [f64; 2], bits: u32) -> [f64; 2] {
        bytemuck::cast([a.to_bits() << bits, b.to_bits() << bits])
    }

    #[inline(always)]
    fn int_shr(self, [a, b]: [f64; 2], bits: u32) -> [f64; 2] {
        bytemuck::cast([a.to_bits() >> bits, b.to_bits() >> bits])
    }
}

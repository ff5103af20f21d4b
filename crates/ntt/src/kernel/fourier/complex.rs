//! Complex numbers, one in each lane.

use bytemuck::{Zeroable, cast_slice_mut};
use modmath_core::isa::{FourierLanes, Lanes};

/// The real parts, then the imaginary ones.
pub(super) type Complex<L> = [<L as Lanes<u64>>::Vector; 2];

/// Arithmetic on complex numbers. docs/fourier.md counts every rounding here.
pub(super) trait ComplexLanes: FourierLanes {
    #[inline(always)]
    fn add(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.fadd(a[0], b[0]), self.fadd(a[1], b[1])]
    }

    #[inline(always)]
    fn sub(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.fsub(a[0], b[0]), self.fsub(a[1], b[1])]
    }

    /// `a + i b`.
    #[inline(always)]
    fn add_turned(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.fsub(a[0], b[1]), self.fadd(a[1], b[0])]
    }

    /// `a - i b`.
    #[inline(always)]
    fn sub_turned(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.fadd(a[0], b[1]), self.fsub(a[1], b[0])]
    }

    /// `i a`, exactly.
    #[inline(always)]
    fn turn(self, a: Complex<Self>) -> Complex<Self> {
        [self.xor_bits(a[1], self.splat(1 << 63)), a[0]]
    }

    #[inline(always)]
    fn mul(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        let [re, im] = [self.fmul(a[0], b[0]), self.fmul(a[1], b[0])];
        [self.sub_product(re, a[1], b[1]), self.add_product(im, a[0], b[1])]
    }

    /// `a / w`, for `|w| = 1`.
    #[inline(always)]
    fn div(self, a: Complex<Self>, w: Complex<Self>) -> Complex<Self> {
        let [re, im] = [self.fmul(a[0], w[0]), self.fmul(a[1], w[0])];
        [self.add_product(re, a[1], w[1]), self.sub_product(im, a[0], w[1])]
    }

    /// `sum + a b`.
    #[inline(always)]
    fn mul_add(self, sum: Complex<Self>, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        let [re, im] = [self.add_product(sum[0], a[0], b[0]), self.add_product(sum[1], a[1], b[0])];
        [self.sub_product(re, a[1], b[1]), self.add_product(im, a[0], b[1])]
    }

    /// The register with `bits(lane)` in each lane.
    #[inline(always)]
    fn gather(self, bits: impl Fn(usize) -> u64) -> Self::Vector {
        let mut register = [Self::Vector::zeroed()];
        let words: &mut [u64] = cast_slice_mut(&mut register);
        unrolled!(lane in [0 1 2 3 4 5 6 7] < Self::COUNT, { words[lane] = bits(lane) });
        register[0]
    }

    /// `(x + y, x - y)` for the lanes `x` and `y` that are `distance` apart.
    #[inline(always)]
    fn butterfly_across(self, z: Complex<Self>, distance: usize) -> Complex<Self> {
        let signs = self.gather(|lane| if lane & distance == 0 { 1f64 } else { -1f64 }.to_bits());
        [
            self.add_product(self.exchange(z[0], distance), z[0], signs),
            self.add_product(self.exchange(z[1], distance), z[1], signs),
        ]
    }
}

impl<L: FourierLanes> ComplexLanes for L {}

//! One, two or three levels of butterflies on vectors in registers.
//!
//! The twiddles form a heap: `w[1]` belongs to the block, `w[2]` and `w[3]` to its halves, and
//! `w[4..8]` to its quarters. The ranges in the comments are those of the IFMA field, in multiples
//! of the prime; the float field's are symmetric and no wider.

use super::Factors;
use super::views::broadcast;
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Vector};

/// The twiddles of `node` and its descendants as such a heap.
#[inline(always)]
pub(super) fn heap<F: Field, const N: usize>(
    field: F,
    twiddles: Factors<F::Word>,
    node: usize,
) -> [Factor<F>; N] {
    let mut heap = [[Vector::<F>::zeroed(); 2]; N];
    for level in 0..N.ilog2() {
        let generation = twiddles.range(node << level, 1 << level);
        for i in 0..1 << level {
            heap[(1 << level) + i] = broadcast(field, generation.get(i));
        }
    }
    heap
}

/// The levels that split a block in `N` parts.
pub(super) trait Butterfly<F: Field, const N: usize> {
    /// Loose in, loose out.
    fn split(self, x: [Vector<F>; N], w: &[Factor<F>; N]) -> [Vector<F>; N];
    /// Tight in, tight out.
    fn merge(self, x: [Vector<F>; N], w: &[Factor<F>; N]) -> [Vector<F>; N];
}

impl<F: Field> Butterfly<F, 2> for F {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn split(self, [x0, x1]: [Vector<F>; 2], w: &[Factor<F>; 2]) -> [Vector<F>; 2] {
        self.forward(self.settle::<3>(x0), x1, w[1]).into()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn merge(self, [x0, x1]: [Vector<F>; 2], w: &[Factor<F>; 2]) -> [Vector<F>; 2] {
        let (x0, x1) = self.inverse::<2, 0>(x0, x1, w[1]); // 0..4, 0..2
        [self.settle::<0>(x0), x1]
    }
}

impl<F: Field> Butterfly<F, 4> for F {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn split(self, [x0, x1, x2, x3]: [Vector<F>; 4], w: &[Factor<F>; 4]) -> [Vector<F>; 4] {
        let (x1, x3) = self.forward(self.settle::<3>(x1), x3, w[1]);
        let (x0, x2) = self.forward(self.settle::<3>(x0), x2, w[1]);

        let (x0, x1) = self.forward(x0, x1, w[2]);
        let (x2, x3) = self.forward(x2, x3, w[3]);
        [x0, x1, x2, x3]
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn merge(self, [x0, x1, x2, x3]: [Vector<F>; 4], w: &[Factor<F>; 4]) -> [Vector<F>; 4] {
        let (x0, x1) = self.inverse::<2, 2>(x0, x1, w[2]); // 0..4, 2..4
        let (x2, x3) = self.inverse::<2, 0>(x2, x3, w[3]); // 0..4, 0..2

        let (x0, x2) = self.inverse::<4, 0>(x0, x2, w[1]); // 0..8, 0..2
        let (x1, x3) = self.inverse::<0, 0>(x1, x3, w[1]); // 2..6, 0..2
        [self.settle::<0>(x0), self.settle::<0>(x1), x2, x3]
    }
}

impl<F: Field> Butterfly<F, 8> for F {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn split(self, x: [Vector<F>; 8], w: &[Factor<F>; 8]) -> [Vector<F>; 8] {
        // What the next level multiplies comes first, to be ready in time.
        let (x3, x7) = self.forward(self.settle::<3>(x[3]), x[7], w[1]);
        let (x2, x6) = self.forward(self.settle::<3>(x[2]), x[6], w[1]);
        let (x1, x5) = self.forward(self.settle::<3>(x[1]), x[5], w[1]);
        let (x0, x4) = self.forward(self.settle::<3>(x[0]), x[4], w[1]);

        let (x1, x3) = self.forward(x1, x3, w[2]);
        let (x5, x7) = self.forward(x5, x7, w[3]);
        let (x0, x2) = self.forward(x0, x2, w[2]);
        let (x4, x6) = self.forward(x4, x6, w[3]);

        let (x0, x1) = self.forward(x0, x1, w[4]);
        let (x2, x3) = self.forward(x2, x3, w[5]);
        let (x4, x5) = self.forward(x4, x5, w[6]);
        let (x6, x7) = self.forward(x6, x7, w[7]);
        [x0, x1, x2, x3, x4, x5, x6, x7]
    }

    /// Every difference must lie in 0..8. Biasing the products gets half of them there for free.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn merge(self, x: [Vector<F>; 8], w: &[Factor<F>; 8]) -> [Vector<F>; 8] {
        let (x0, x1) = self.inverse::<2, 2>(x[0], x[1], w[4]); // 0..4, 2..4
        let (x2, x3) = self.inverse::<2, 0>(x[2], x[3], w[5]); // 0..4, 0..2
        let (x4, x5) = self.inverse::<2, 0>(x[4], x[5], w[6]); // 0..4, 0..2
        let (x6, x7) = self.inverse::<2, -2>(x[6], x[7], w[7]); // 0..4, -2..0

        let (x0, x2) = self.inverse::<4, 2>(x0, x2, w[2]); // 0..8, 2..4
        let (x4, x6) = self.inverse::<4, 0>(x4, x6, w[3]); // 0..8, 0..2
        let (x1, x3) = self.inverse::<0, 2>(x1, x3, w[2]); // 2..6, 2..4
        let (x5, x7) = self.inverse::<0, 0>(x5, x7, w[3]); // -2..2, 0..2
        let (x0, x4) = (self.settle::<2>(x0), self.settle::<0>(x4)); // 2..4, 0..2

        let (x0, x4) = self.inverse::<0, 0>(x0, x4, w[1]); // 2..6, 0..2
        let (x2, x6) = self.inverse::<0, 0>(x2, x6, w[1]); // 2..6, 0..2
        let (x1, x5) = self.inverse::<0, 0>(x1, x5, w[1]); // 0..8, 0..2
        let (x3, x7) = self.inverse::<0, 0>(x3, x7, w[1]); // 2..6, 0..2
        let (x0, x1) = (self.settle::<0>(x0), self.settle::<0>(x1));
        let (x2, x3) = (self.settle::<0>(x2), self.settle::<0>(x3));
        [x0, x1, x2, x3, x4, x5, x6, x7]
    }
}

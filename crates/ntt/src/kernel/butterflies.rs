//! One, two or three levels of butterflies on vectors in registers.
//!
//! The ranges in the comments are those of the lazy IFMA field, in multiples of the prime; the
//! float field's are symmetric and no wider.

use super::groups::Abreast;
use super::heaps::Heaps;
use modmath_core::lanes::{Factor, Field, Lanes, Place, Side, Vector};

/// Blocks of 2, 4 or 8 vectors that take each step together.
pub(super) struct Butterflies<'a, F: Field, const N: usize> {
    pub field: F,
    pub x: &'a mut Abreast<[Vector<F>; N]>,
    pub heaps: Heaps<'a, F, N>,
}

impl<F: Field, const N: usize> Butterflies<'_, F, N> {
    /// Splits each block in `N` parts, from loose to loose.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn split(mut self) {
        // What the next level multiplies comes first, to be ready in time.
        unrolled!(i < N / 2, {
            self.settle::<3>(N / 2 - 1 - i);
            self.forward(N / 2 - 1 - i, N - 1 - i);
        });
        if const { N == 8 } {
            self.forward(1, 3);
            self.forward(5, 7);
            self.forward(0, 2);
            self.forward(4, 6);
        }
        if const { N > 2 } {
            unrolled!(i < N / 2, { self.forward(2 * i, 2 * i + 1) });
        }
    }

    /// Undoes [`split`](Self::split), times `N`, from tight to tight.
    ///
    /// Every difference must lie in 0..8. Biasing the products gets half of them there for free.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn merge(mut self) {
        if const { N == 2 } {
            self.inverse::<2, 0>(0, 1); // 0..4, 0..2
        } else if const { N == 4 } {
            self.inverse::<2, 2>(0, 1); // 0..4, 2..4
            self.inverse::<2, 0>(2, 3); // 0..4, 0..2

            self.inverse::<4, 0>(0, 2); // 0..8, 0..2
            self.inverse::<0, 0>(1, 3); // 2..6, 0..2
        } else {
            self.inverse::<2, 2>(0, 1); // 0..4, 2..4
            self.inverse::<2, 0>(2, 3); // 0..4, 0..2
            self.inverse::<2, 0>(4, 5); // 0..4, 0..2
            self.inverse::<2, -2>(6, 7); // 0..4, -2..0

            self.inverse::<4, 2>(0, 2); // 0..8, 2..4
            self.inverse::<4, 0>(4, 6); // 0..8, 0..2
            self.inverse::<0, 2>(1, 3); // 2..6, 2..4
            self.inverse::<0, 0>(5, 7); // -2..2, 0..2
            self.settle::<2>(0); // 2..4
            self.settle::<0>(4); // 0..2

            self.inverse::<0, 0>(0, 4); // 2..6, 0..2
            self.inverse::<0, 0>(2, 6); // 2..6, 0..2
            self.inverse::<0, 0>(1, 5); // 0..8, 0..2
            self.inverse::<0, 0>(3, 7); // 2..6, 0..2
        }
        unrolled!(i < N / 2, { self.settle::<0>(i) });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn settle<const BIAS: i64>(&mut self, i: usize) {
        for x in &mut self.x[..self.heaps.blocks()] {
            x[i] = self.field.settle::<BIAS>(x[i]);
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn forward(&mut self, i: usize, j: usize) {
        abreast!(k, {
            if k < self.heaps.blocks() {
                let (field, w, x) = (self.field, self.twiddle(k, i, j), &mut self.x[k]);
                (x[i], x[j]) = in_order(field, field.forward(x[i], x[j], w, Self::place(i, j)));
            }
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse<const GAP: i64, const BIAS: i64>(&mut self, i: usize, j: usize) {
        abreast!(k, {
            if k < self.heaps.blocks() {
                let (field, w, x) = (self.field, self.twiddle(k, i, j), &mut self.x[k]);
                let merged = field.inverse::<GAP, BIAS>(x[i], x[j], w, Self::place(i, j));
                (x[i], x[j]) = in_order(field, merged);
            }
        });
    }

    #[inline(always)]
    fn place(i: usize, j: usize) -> Place {
        let (gap, side) = (j - i, |bit: usize| if i & bit == 0 { Side::Left } else { Side::Right });
        Place {
            above: (2 * gap < N).then_some(side(2 * gap)),
            below: (gap > 1).then_some(side(gap / 2)),
        }
    }

    /// That of block `k`'s node with vector `i` in its left half and `j` in its right.
    #[inline(always)]
    fn twiddle(&self, k: usize, i: usize, j: usize) -> Factor<F> {
        self.heaps.get(self.field, k, (N + i) / (2 * (j - i)))
    }
}

/// Keeps butterflies level by level. Left alone, the compiler saves registers by following one
/// chain at a time, and the CPU waits on each.
#[inline(always)]
pub(super) fn in_order<F: Field>(
    field: F,
    (x, y): (Vector<F>, Vector<F>),
) -> (Vector<F>, Vector<F>) {
    (field.lanes().pin(x), field.lanes().pin(y))
}

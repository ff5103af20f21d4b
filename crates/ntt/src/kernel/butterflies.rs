//! One, two or three levels of butterflies on vectors in registers.
//!
//! The ranges in the comments are those of the lazy IFMA field, in multiples of the prime; the
//! float field's are symmetric and no wider.

use super::Factors;
use super::views::{Abreast, broadcast};

use modmath_core::lanes::{Factor, Field, Lanes, Vector, Word};

/// The twiddles of a node and its descendants, a generation to each level of a pass.
#[derive(Clone, Copy)]
pub(super) struct Family<'a, W>([Factors<'a, W>; 3]);

impl<'a, W: Word> Family<'a, W> {
    /// Enough to split `node` in `N` parts.
    #[inline(always)]
    pub fn of<const N: usize>(twiddles: Factors<'a, W>, node: usize) -> Self {
        let mut generations = [twiddles; 3];
        unrolled!(level < N.ilog2(), {
            generations[level] = twiddles.range(node << level, 1 << level)
        });
        Self(generations)
    }
}

/// Blocks of 2, 4 or 8 vectors that take each step together.
pub(super) struct Butterflies<'a, F: Field, const N: usize> {
    pub field: F,
    pub x: &'a mut Abreast<[Vector<F>; N]>,
    pub w: Abreast<Family<'a, F::Word>>,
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
        abreast!(k, { self.x[k][i] = self.field.settle::<BIAS>(self.x[k][i]) });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn forward(&mut self, i: usize, j: usize) {
        abreast!(k, {
            let (w, x) = (self.twiddle(k, i, j), &mut self.x[k]);
            (x[i], x[j]) = in_order(self.field, self.field.forward(x[i], x[j], w));
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse<const GAP: i64, const BIAS: i64>(&mut self, i: usize, j: usize) {
        abreast!(k, {
            let (w, x) = (self.twiddle(k, i, j), &mut self.x[k]);
            (x[i], x[j]) = in_order(self.field, self.field.inverse::<GAP, BIAS>(x[i], x[j], w));
        });
    }

    /// That of the node with vector `i` in its left half and `j` in its right.
    #[inline(always)]
    fn twiddle(&self, k: usize, i: usize, j: usize) -> Factor<F> {
        let size = 2 * (j - i);
        broadcast(self.field, self.w[k].0[(N / size).ilog2() as usize].get(i / size))
    }
}

/// Keeps the compiler from untangling blocks that go in step.
#[inline(always)]
pub(super) fn in_order<F: Field>(
    field: F,
    (x, y): (Vector<F>, Vector<F>),
) -> (Vector<F>, Vector<F>) {
    if F::ABREAST > 1 { (field.lanes().pin(x), field.lanes().pin(y)) } else { (x, y) }
}

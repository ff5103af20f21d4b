//! Radix-2, radix-4 and radix-8 butterflies on vectors in registers.

use super::block_twiddles::BlockTwiddles;
use super::interleave::Interleaved;
use modmath_core::field::{Factor, Field, Place, Vector};
use modmath_core::isa::Lanes;

/// Interleaved blocks of `N` vectors, for `N` of 2, 4 or 8.
pub(super) struct Butterflies<'a, F: Field, const N: usize> {
    pub field: F,
    pub x: &'a mut Interleaved<[Vector<F>; N]>,
    pub twiddles: BlockTwiddles<'a, F, N>,
}

impl<F: Field, const N: usize> Butterflies<'_, F, N> {
    /// Splits each block into `N`, from unreduced to unreduced.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn forward(mut self) {
        self.first_level::<true>();
        self.middle_level::<true>();
        self.last_level::<true>();
    }

    /// Undoes [`forward`](Self::forward), times `N`, from partly reduced to partly reduced.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn inverse(mut self) {
        self.first_level::<false>();
        self.middle_level::<false>();
        self.last_level::<false>();
    }

    /// The level that runs first: the top one going `FORWARD`, and else the bottom one.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn first_level<const FORWARD: bool>(&mut self) {
        if const { FORWARD } {
            // What the next level multiplies comes first, to be ready in time.
            unrolled!(i in [0 1 2 3] < N / 2, { self.forward_pair(N / 2 - 1 - i, N - 1 - i) });
        } else {
            unrolled!(i in [0 1 2 3] < N / 2, { self.inverse_pair(2 * i, 2 * i + 1) });
        }
    }

    /// The level that only radix 8 has.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn middle_level<const FORWARD: bool>(&mut self) {
        if const { N == 8 && FORWARD } {
            self.forward_pair(1, 3);
            self.forward_pair(5, 7);
            self.forward_pair(0, 2);
            self.forward_pair(4, 6);
        } else if const { N == 8 } {
            self.inverse_pair(0, 2);
            self.inverse_pair(4, 6);
            self.inverse_pair(1, 3);
            self.inverse_pair(5, 7);
        }
    }

    /// The level that runs last. In radix 2 there is none but the first.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn last_level<const FORWARD: bool>(&mut self) {
        if const { N > 2 && FORWARD } {
            unrolled!(i in [0 1 2 3] < N / 2, { self.forward_pair(2 * i, 2 * i + 1) });
        } else if const { N > 2 } {
            unrolled!(i in [0 1 2 3] < N / 2, { self.inverse_pair(i, i + N / 2) });
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn forward_pair(&mut self, i: usize, j: usize) {
        interleaved!(k, {
            if k < self.twiddles.blocks() {
                let (field, w, x) = (self.field, self.twiddle(k, i, j), &mut self.x[k]);
                (x[i], x[j]) = in_order(field, field.forward(x[i], x[j], w, Place::new(N, i, j)));
            }
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse_pair(&mut self, i: usize, j: usize) {
        interleaved!(k, {
            if k < self.twiddles.blocks() {
                let (field, w, x) = (self.field, self.twiddle(k, i, j), &mut self.x[k]);
                (x[i], x[j]) = in_order(field, field.inverse(x[i], x[j], w, Place::new(N, i, j)));
            }
        });
    }

    /// The twiddle of the node of block `k` with vector `i` in its lower half and `j` in its upper.
    #[inline(always)]
    fn twiddle(&self, k: usize, i: usize, j: usize) -> Factor<F> {
        self.twiddles.get(self.field, k, (N + i) / (2 * (j - i)))
    }
}

/// Keeps butterflies level by level. Left alone, the compiler saves registers by following one
/// chain of dependencies at a time, and the CPU waits on each.
#[inline(always)]
pub(super) fn in_order<F: Field>(
    field: F,
    (x, y): (Vector<F>, Vector<F>),
) -> (Vector<F>, Vector<F>) {
    (field.lanes().keep_order(x), field.lanes().keep_order(y))
}

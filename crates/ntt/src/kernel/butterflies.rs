//! One, two or three levels of butterflies on vectors in registers.
//!
//! The ranges in the comments are those of the lazy IFMA field, in multiples of the prime; the
//! float field's are symmetric and no wider.

use super::Factors;
use super::views::{Abreast, broadcast};

use modmath_core::lanes::{Factor, Field, Lanes, Place, Side, Vector, Word};

/// The twiddles of a block of `N` vectors: `[1]` is its own, `[2]` and `[3]` belong to its halves,
/// and `[4..8]` to its quarters.
pub(super) type Heap<T, const N: usize> = [T; N];

/// The heap of `node`, left in the table until each entry is needed.
#[inline(always)]
pub(super) fn heap<W: Word, const N: usize>(
    twiddles: Factors<'_, W>,
    node: usize,
) -> Heap<[&W; 2], N> {
    let own = twiddles.range(node, 1);
    let mut heap = [[&own.values[0], &own.hints[0]]; N];
    for level in 1..N.ilog2() {
        let Factors { values, hints } = twiddles.range(node << level, 1 << level);
        for i in 0..1 << level {
            heap[(1 << level) + i] = [&values[i], &hints[i]];
        }
    }
    heap
}

/// The same in registers, for a loop.
#[inline(always)]
pub(super) fn loaded_heap<F: Field, const N: usize>(
    field: F,
    twiddles: Factors<F::Word>,
    node: usize,
) -> Heap<Factor<F>, N> {
    let (heap, mut loaded) = (heap::<_, N>(twiddles, node), [[field.splat(0); 2]; N]);
    unrolled!(i < N, { loaded[i] = broadcast(field, [*heap[i][0], *heap[i][1]]) });
    loaded
}

pub(super) enum Heaps<'a, F: Field, const N: usize> {
    /// [`columns`] of one node.
    Shared(&'a Heap<Factor<F>, N>),
    /// Whole nodes. Loading all their twiddles beforehand would spill.
    Own(Abreast<Heap<[&'a F::Word; 2], N>>),
}

impl<F: Field, const N: usize> Heaps<'_, F, N> {
    #[inline(always)]
    fn blocks(&self) -> usize {
        match self {
            Self::Shared(_) => columns::<F, N>(),
            Self::Own(_) => F::ABREAST,
        }
    }
}

/// How many columns of `N` vectors go in step. Their twiddles take registers too.
pub(super) const fn columns<F: Field, const N: usize>() -> usize {
    if N == 8 { 1 } else { F::ABREAST }
}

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
                let (w, x) = (self.twiddle(k, i, j), &self.x[k]);
                self.set(k, i, j, self.field.forward(x[i], x[j], w, Self::place(i, j)));
            }
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse<const GAP: i64, const BIAS: i64>(&mut self, i: usize, j: usize) {
        abreast!(k, {
            if k < self.heaps.blocks() {
                let (w, x) = (self.twiddle(k, i, j), &self.x[k]);
                self.set(
                    k,
                    i,
                    j,
                    self.field.inverse::<GAP, BIAS>(x[i], x[j], w, Self::place(i, j)),
                );
            }
        });
    }

    #[inline(always)]
    fn set(&mut self, k: usize, i: usize, j: usize, pair: (Vector<F>, Vector<F>)) {
        (self.x[k][i], self.x[k][j]) = in_order(self.field, pair);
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
        let node = (N + i) / (2 * (j - i));
        match &self.heaps {
            Heaps::Shared(heap) => heap[node],
            Heaps::Own(heaps) => broadcast(self.field, [*heaps[k][node][0], *heaps[k][node][1]]),
        }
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

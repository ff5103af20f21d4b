//! The twiddles of a block of `N` vectors, as a heap: entry 1 is its own, 2 and 3 belong to its
//! halves, and 4 to 7 to its quarters.

use super::Factors;
use super::groups::Abreast;
use super::views::broadcast;
use modmath_core::lanes::{Factor, Field, Word};

/// The heaps of blocks that go in step.
pub(super) enum Heaps<'a, F: Field, const N: usize> {
    /// For [`columns`] of one node, in a loop.
    Shared(&'a [Factor<F>; N]),
    /// For whole nodes. They stay in the table until they are needed, or registers would spill.
    Own(Abreast<[[&'a F::Word; 2]; N]>),
}

impl<'a, F: Field, const N: usize> Heaps<'a, F, N> {
    #[inline(always)]
    pub fn own(twiddles: Factors<'a, F::Word>, nodes: Abreast<usize>) -> Self {
        Self::Own([locate(twiddles, nodes[0]), locate(twiddles, nodes[1])])
    }

    #[inline(always)]
    pub fn blocks(&self) -> usize {
        match self {
            Self::Shared(_) => columns::<F, N>(),
            Self::Own(_) => F::ABREAST,
        }
    }

    #[inline(always)]
    pub fn get(&self, field: F, block: usize, entry: usize) -> Factor<F> {
        match self {
            Self::Shared(heap) => heap[entry],
            Self::Own(heaps) => load(field, heaps[block][entry]),
        }
    }
}

/// How many columns of `N` vectors go in step. Their heap takes registers too.
pub(super) const fn columns<F: Field, const N: usize>() -> usize {
    if N == 8 { 1 } else { F::ABREAST }
}

/// The heap of `node`, in registers.
#[inline(always)]
pub(super) fn heap<F: Field, const N: usize>(
    field: F,
    twiddles: Factors<F::Word>,
    node: usize,
) -> [Factor<F>; N] {
    let (entries, mut heap) = (locate::<_, N>(twiddles, node), [[field.splat(0); 2]; N]);
    unrolled!(i < N, { heap[i] = load(field, entries[i]) });
    heap
}

#[inline(always)]
fn locate<W: Word, const N: usize>(twiddles: Factors<'_, W>, node: usize) -> [[&W; 2]; N] {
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

#[inline(always)]
fn load<F: Field>(field: F, [value, hint]: [&F::Word; 2]) -> Factor<F> {
    broadcast(field, [*value, *hint])
}

//! The borrowed shapes that kernels work on.

use super::Direction;
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use modmath_core::lanes::{Factor, Field, Lanes, Vector, Word};
use std::ops::Range;

/// Consecutive nodes on one level of the transform's tree.
///
/// Node `n` is a polynomial modulo `x^size - w[n]^2`. Its children are its remainders modulo
/// `x^(size/2) - w[n]`, node `2n`, and modulo `x^(size/2) + w[n]`, node `2n + 1`. So a cyclic
/// transform starts from node 0, and a negacyclic one from node 1.
pub(crate) struct Blocks<'a, W> {
    pub data: &'a mut [W],
    /// Items per block: a power of two.
    pub size: usize,
    /// The node of the first block.
    pub node: usize,
}

impl<'a, W> Blocks<'a, W> {
    /// All of `data` as one block.
    pub fn whole(data: &'a mut [W], node: usize) -> Self {
        Self { size: data.len(), data, node }
    }

    /// The same words as their descendants, `levels` down.
    pub fn below(&mut self, levels: u32) -> Blocks<'_, W> {
        Blocks { data: self.data, size: self.size >> levels, node: self.node << levels }
    }

    /// The same blocks, lent out.
    pub fn reborrow(&mut self) -> Blocks<'_, W> {
        self.below(0)
    }

    #[inline(always)]
    pub(super) fn nodes(&self) -> Range<usize> {
        self.node..self.node + (self.data.len() >> self.size.ilog2())
    }

    /// Block `index` in `N` equal parts.
    #[inline(always)]
    pub(super) fn parts<const N: usize>(&mut self, index: usize) -> [&mut [W]; N] {
        let len = self.size / N;
        let mut block = &mut self.data[index * self.size..][..N * len];
        let mut parts: [&mut [W]; N] = std::array::from_fn(|_| Default::default());
        for part in &mut parts {
            (*part, block) = block.split_at_mut(len);
        }
        parts
    }

    /// Runs of `words`, a power of two, or single blocks if those are larger.
    pub fn batches(self, words: usize) -> impl Iterator<Item = Self> {
        let Self { data, size, node } = self;
        let words = words.max(size);
        let nodes = (node..).step_by(words >> size.ilog2());
        data.chunks_mut(words).zip(nodes).map(move |(data, node)| Self { data, size, node })
    }
}

/// What a pass works on.
pub(crate) enum Layout<'a, 'b, W> {
    Words(Blocks<'a, W>),
    /// Equally long rows, each column of which is a transform.
    Rows(Blocks<'a, &'b mut [W]>),
}

/// A table of factors. A field without hints has its values in both slices.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a, W> {
    pub values: &'a [W],
    pub hints: &'a [W],
}

impl<W: Word> Factors<'_, W> {
    #[inline(always)]
    pub fn get(self, index: usize) -> [W; 2] {
        [self.values[index], self.hints[index]]
    }

    /// The `len` factors from `start` on.
    #[inline(always)]
    pub fn range(self, start: usize, len: usize) -> Self {
        // With lengths known to be equal, one check serves both.
        let hints = &self.hints[..self.values.len()];
        Self { values: &self.values[start..start + len], hints: &hints[start..start + len] }
    }
}

/// The twiddles of both directions.
#[derive(Clone, Copy)]
pub(crate) struct Twiddles<'a, W> {
    pub forward: Factors<'a, W>,
    pub inverse: Factors<'a, W>,
}

impl<'a, W> Twiddles<'a, W> {
    pub fn of(self, direction: Direction) -> Factors<'a, W> {
        if direction == Direction::Forward { self.forward } else { self.inverse }
    }
}

/// An operand's terms as its caller stores them. Each fits the transform's word.
#[derive(Clone, Copy)]
pub(crate) enum Terms<'a> {
    Narrow(&'a [u32]),
    Wide(&'a [u64]),
}

impl<'a> Terms<'a> {
    pub fn new<T: Word>(terms: &'a [T]) -> Self {
        if T::BITS == 32 { Self::Narrow(cast_slice(terms)) } else { Self::Wide(cast_slice(terms)) }
    }

    pub fn range(self, range: Range<usize>) -> Self {
        match self {
            Self::Narrow(terms) => Self::Narrow(&terms[range]),
            Self::Wide(terms) => Self::Wide(&terms[range]),
        }
    }
}

/// Numbers in the mixed radix of the primes, `x = v0 + p0 (v1 + p1 (v2 + ...))`: a slice of `v0`,
/// an equally long one of `v1`, and so on.
pub(crate) type Digits<'a, W> = &'a [&'a [W]];

/// One vector in memory.
pub(super) type Packed<F> = <<F as Field>::Lanes as Lanes<<F as Field>::Word>>::Packed;

#[inline(always)]
pub(super) fn vectors<F: Field>(words: &[F::Word]) -> &[Packed<F>] {
    cast_slice(words)
}

#[inline(always)]
pub(super) fn vectors_mut<F: Field>(words: &mut [F::Word]) -> &mut [Packed<F>] {
    cast_slice_mut(words)
}

#[inline(always)]
pub(super) fn load_all<F: Field, const N: usize>(
    field: F,
    block: &[Packed<F>; N],
) -> [Vector<F>; N] {
    let mut x = [Vector::<F>::zeroed(); N];
    unrolled!(i < N, { x[i] = field.lanes().load(&block[i]) });
    x
}

/// The same factor in every lane.
#[inline(always)]
pub(super) fn broadcast<F: Field>(field: F, [value, hint]: [F::Word; 2]) -> Factor<F> {
    [field.lanes().splat(value), field.lanes().splat(hint)]
}

//! The borrowed shapes that kernels work on.

use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::lanes::{Factor, Field, Lanes, Word};

/// Consecutive nodes on one level of the transform's tree.
///
/// Node `n` is a polynomial modulo `x^size - w[n]^2`. Its children are its remainders modulo
/// `x^(size/2) - w[n]`, node `2n`, and modulo `x^(size/2) + w[n]`, node `2n + 1`. So a cyclic
/// transform starts from node 0, and a negacyclic one from node 1.
pub(crate) struct Blocks<'a, W> {
    pub data: &'a mut [W],
    /// Words per block: a power of two.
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

    /// Runs of `words`, a power of two, or single blocks if those are larger.
    pub fn batches(self, words: usize) -> impl Iterator<Item = Self> {
        let Self { data, size, node } = self;
        let words = words.max(size);
        let nodes = (node..).step_by(words >> size.ilog2());
        data.chunks_mut(words).zip(nodes).map(move |(data, node)| Self { data, size, node })
    }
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
        Self { values: &self.values[start..][..len], hints: &self.hints[start..][..len] }
    }
}

/// Numbers in the mixed radix of the primes: `x = v0 + p0 (v1 + p1 (v2 + ...))`.
#[derive(Clone, Copy)]
pub(crate) struct Digits<'a, W> {
    /// Digit `k` of number `i` is at `k * stride + i`.
    pub words: &'a [W],
    pub stride: usize,
    /// How many numbers there are.
    pub len: usize,
}

impl<'a, W> Digits<'a, W> {
    /// Digit `k` of every number.
    #[inline(always)]
    pub fn place(self, k: usize) -> &'a [W] {
        &self.words[k * self.stride..][..self.len]
    }
}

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

/// The same factor in every lane.
#[inline(always)]
pub(super) fn broadcast<F: Field>(field: F, [value, hint]: [F::Word; 2]) -> Factor<F> {
    [field.lanes().splat(value), field.lanes().splat(hint)]
}

//! The borrowed shapes that kernels work on.

use super::MAX_ODD_RADIX;
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::isa::Word;
use std::ops::Range;

/// Consecutive nodes on one level of the transform's tree.
///
/// Node `n` is a polynomial modulo `x^size - w[n]^2`. Its children are its remainders modulo
/// `x^(size/2) - w[n]`, node `2n`, and modulo `x^(size/2) + w[n]`, node `2n + 1`. So a cyclic
/// transform starts from node 0, and a negacyclic one from node 1.
pub(crate) struct Blocks<'a, W> {
    pub data: &'a mut [W],
    /// Items per block: a power of two, except in [`AnyBlocks::Ragged`].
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
    pub fn nodes(&self) -> Range<usize> {
        self.node..self.node + (self.data.len() >> self.size.ilog2())
    }

    /// Block `index` in `N` equal parts.
    #[inline(always)]
    pub fn parts<const N: usize>(&mut self, index: usize) -> [&mut [W]; N] {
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
pub(crate) enum AnyBlocks<'a, 'b, W> {
    Words(Blocks<'a, W>),
    /// Equally long rows, each column of which is a transform.
    Rows(Blocks<'a, &'b mut [W]>),
    /// Blocks whose size need not be a power of two. Each part is at least one vector, but need not be
    /// whole vectors.
    Ragged(Blocks<'a, W>),
}

impl<W> AnyBlocks<'_, '_, W> {
    /// Block `index` in `N` equal parts; of rows, only number `row` of each part.
    #[inline(always)]
    pub fn parts<const N: usize>(&mut self, index: usize, row: usize) -> [&mut [W]; N] {
        match self {
            Self::Words(blocks) | Self::Ragged(blocks) => blocks.parts(index),
            Self::Rows(blocks) => {
                let mut rows: [&mut [W]; N] = std::array::from_fn(|_| Default::default());
                for (slot, part) in rows.iter_mut().zip(blocks.parts::<N>(index)) {
                    *slot = part[row];
                }
                rows
            }
        }
    }
}

/// A table of factors. A field without quotients has its values in both slices.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a, W> {
    pub values: &'a [W],
    pub quotients: &'a [W],
}

impl<W: Word> Factors<'_, W> {
    #[inline(always)]
    pub fn get(self, index: usize) -> [W; 2] {
        [self.values[index], self.quotients[index]]
    }

    /// The `len` factors from `start` on.
    #[inline(always)]
    pub fn range(self, start: usize, len: usize) -> Self {
        // With lengths known to be equal, one check serves both.
        let quotients = &self.quotients[..self.values.len()];
        Self { values: &self.values[start..start + len], quotients: &quotients[start..start + len] }
    }
}

/// The twiddles of both directions.
#[derive(Clone, Copy)]
pub(crate) struct Twiddles<'a, W> {
    pub forward: Factors<'a, W>,
    pub inverse: Factors<'a, W>,
}

/// An operand's terms as its caller stores them.
#[derive(Clone, Copy)]
pub(crate) enum Terms<'a> {
    Narrow(&'a [u32]),
    Wide(&'a [u64]),
}

impl<'a> Terms<'a> {
    pub fn new<T: Word>(terms: &'a [T]) -> Self {
        if T::BITS == 32 { Self::Narrow(cast_slice(terms)) } else { Self::Wide(cast_slice(terms)) }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::Narrow(terms) => terms.len(),
            Self::Wide(terms) => terms.len(),
        }
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Narrow(terms) => cast_slice(terms),
            Self::Wide(terms) => cast_slice(terms),
        }
    }

    /// The terms in `room`, which is at least as long, with zeros after them.
    #[inline(always)]
    pub fn pad(self, room: &mut [u64]) -> Terms<'_> {
        room.fill(0);
        match self {
            Self::Narrow(terms) => {
                room.iter_mut().zip(terms).for_each(|(to, &from)| *to = from.into())
            }
            Self::Wide(terms) => room[..terms.len()].copy_from_slice(terms),
        }
        Terms::Wide(room)
    }

    /// The terms from `start` on, if there are any.
    #[inline(always)]
    pub fn from(self, start: usize) -> Self {
        self.range(start.min(self.len())..self.len())
    }

    #[inline(always)]
    pub fn range(self, range: Range<usize>) -> Self {
        match self {
            Self::Narrow(terms) => Self::Narrow(&terms[range]),
            Self::Wide(terms) => Self::Wide(&terms[range]),
        }
    }
}

/// Room for terms, in the caller's word.
pub(crate) enum TermsMut<'a> {
    Narrow(&'a mut [u32]),
    Wide(&'a mut [u64]),
}

impl<'a> TermsMut<'a> {
    #[inline]
    pub fn new<T: Word>(terms: &'a mut [T]) -> Self {
        if T::BITS == 32 {
            Self::Narrow(cast_slice_mut(terms))
        } else {
            Self::Wide(cast_slice_mut(terms))
        }
    }
}

/// Some columns of the top three levels of a transform.
pub(crate) struct FirstPass<'a, W> {
    /// The same columns of each eighth of the block: an even number of vectors.
    pub parts: [&'a mut [W]; 8],
    /// The node at the root of the tree.
    pub root_node: usize,
    /// Only the first parts, these many, are wanted.
    pub kept: usize,
    /// The inputs of the first part, with those of each other part `stride` further on. They
    /// continue with zeros.
    pub terms: Terms<'a>,
    pub stride: usize,
}

/// The factors of a transform of small odd length, which `odd_radix.rs` explains.
pub(crate) struct OddPass<W> {
    pub one: [W; 2],
    /// For each pair of outputs and each pair of inputs, the weight of the sum and of the difference.
    /// That of the first difference is a forward twiddle.
    pub weights: [[[[W; 2]; 2]; MAX_ODD_RADIX / 2]; MAX_ODD_RADIX / 2],
    /// What each row is multiplied by before the transform, and after it, unless that is 1.
    pub before: [Option<[W; 2]>; MAX_ODD_RADIX],
    pub after: [Option<[W; 2]>; MAX_ODD_RADIX],
}

//! Interleaving: two independent blocks take each step together, so that each fills the other's
//! latency.

use super::Blocks;
use super::vectors::{Packed, load_all, vectors_mut};
use bytemuck::{Zeroable, cast_slice};
use modmath_core::field::{Field, Vector};
use modmath_core::isa::Lanes;

/// One for each of the blocks or columns that are interleaved. Only the first `F::INTERLEAVE` count.
pub(super) type Interleaved<T> = [T; 2];

/// Neighbouring blocks of `N` vectors that are interleaved. One that is left over stands in for both.
pub(super) struct Group<'a, F: Field, const N: usize> {
    blocks: &'a mut [[Packed<F>; N]],
    pub nodes: Interleaved<usize>,
}

#[inline(always)]
pub(super) fn groups<F: Field, const N: usize>(
    blocks: Blocks<'_, F::Word>,
) -> impl Iterator<Item = Group<'_, F, N>> {
    let groups = vectors_mut::<F>(blocks.data).as_chunks_mut().0.chunks_mut(F::INTERLEAVE);
    groups.enumerate().map(move |(index, group)| {
        let first = blocks.node + index * F::INTERLEAVE;
        Group { nodes: [first, first + group.len() - 1], blocks: group }
    })
}

impl<F: Field, const N: usize> Group<'_, F, N> {
    #[inline(always)]
    pub fn words(&self, k: usize) -> &[F::Word] {
        cast_slice(&self.blocks[self.nodes[k] - self.nodes[0]])
    }

    #[inline(always)]
    pub fn load(&self, field: F) -> Interleaved<[Vector<F>; N]> {
        let mut x = [[Vector::<F>::zeroed(); N]; 2];
        interleaved!(k, { x[k] = load_all(field, &self.blocks[self.nodes[k] - self.nodes[0]]) });
        x
    }

    #[inline(always)]
    pub fn store(&mut self, field: F, x: &Interleaved<[Vector<F>; N]>) {
        interleaved!(k, {
            let block = &mut self.blocks[self.nodes[k] - self.nodes[0]];
            unrolled!(i < N, { field.lanes().store(&mut block[i], x[k][i]) });
        });
    }
}

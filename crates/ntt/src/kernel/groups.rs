//! Blocks that go through their steps together, so that each fills the other's latency.

use super::Blocks;
use super::views::{Packed, load_all, vectors_mut};
use bytemuck::{Zeroable, cast_slice};
use modmath_core::lanes::{Field, Lanes, Vector};

/// One for each of the blocks or columns that go in step. Only the first `F::ABREAST` count.
pub(super) type Abreast<T> = [T; 2];

/// Neighbouring blocks of `N` vectors that go in step. One that is left over stands in for both.
pub(super) struct Group<'a, F: Field, const N: usize> {
    blocks: &'a mut [[Packed<F>; N]],
    pub nodes: Abreast<usize>,
}

#[inline(always)]
pub(super) fn groups<F: Field, const N: usize>(
    blocks: Blocks<'_, F::Word>,
) -> impl Iterator<Item = Group<'_, F, N>> {
    let groups = vectors_mut::<F>(blocks.data).as_chunks_mut().0.chunks_mut(F::ABREAST);
    groups.enumerate().map(move |(index, group)| {
        let first = blocks.node + index * F::ABREAST;
        Group { nodes: [first, first + group.len() - 1], blocks: group }
    })
}

impl<F: Field, const N: usize> Group<'_, F, N> {
    #[inline(always)]
    pub fn words(&self, k: usize) -> &[F::Word] {
        cast_slice(&self.blocks[self.nodes[k] - self.nodes[0]])
    }

    #[inline(always)]
    pub fn load(&self, field: F) -> Abreast<[Vector<F>; N]> {
        let mut x = [[Vector::<F>::zeroed(); N]; 2];
        abreast!(k, { x[k] = load_all(field, &self.blocks[self.nodes[k] - self.nodes[0]]) });
        x
    }

    #[inline(always)]
    pub fn store(&mut self, field: F, x: &Abreast<[Vector<F>; N]>) {
        abreast!(k, {
            let block = &mut self.blocks[self.nodes[k] - self.nodes[0]];
            unrolled!(i < N, { field.lanes().store(&mut block[i], x[k][i]) });
        });
    }
}

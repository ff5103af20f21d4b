//! The order in which butterflies sweep a matrix: depth first along a row, and level by level down a
//! strip of columns. A *pass* is one sweep over a block, which does one level in radix 2 or two in radix 4.

use super::Shape;
use crate::kernel::Direction::{self, Forward, Inverse};
use crate::kernel::fourier::FourierKernel;
use crate::tuning::BATCH_BYTES;

/// A kernel with its twiddle table. Blocks are numbered like a binary heap: the whole matrix is block
/// 1, and the halves of block `n` are `2 n` and `2 n + 1`.
#[derive(Clone, Copy)]
pub(super) struct Passes<'a> {
    pub kernel: &'a dyn FourierKernel,
    pub table: &'a [f64],
    /// Doubles per entry of the table.
    entry_len: usize,
    /// Terms per leaf.
    leaf: usize,
}

/// What to do with a *batch*: a block that is small enough for L1, once it is split into leaves. The
/// arguments are that block of each matrix, its number, and the table from its leaves' first entry on.
type AtLeaves<'a, const N: usize> = dyn FnMut([&mut [f64]; N], usize, &[f64]) + 'a;

/// The radix of the first pass over `levels` levels: 2 if they are odd, so that the rest are all 4.
fn radix(levels: u32) -> usize {
    if levels % 2 == 1 { 2 } else { 4 }
}

impl<'a> Passes<'a> {
    pub fn new(kernel: &'a dyn FourierKernel, table: &'a [f64], shape: Shape) -> Self {
        Self { kernel, table, entry_len: kernel.entry_len(), leaf: shape.leaf }
    }

    fn entries(&self, block: usize) -> &[f64] {
        &self.table[block * self.entry_len..]
    }

    /// Takes block number `block` of `N` matrices forward by `levels` levels, to its leaves, and calls
    /// `at_leaves` on each batch. Then it takes the first `inverted` of the matrices back.
    ///
    /// Each subtree goes down and comes back before the next is touched, while it is in cache.
    pub fn walk<const N: usize>(
        &self,
        mut blocks: [&mut [f64]; N],
        inverted: usize,
        block: usize,
        levels: u32,
        at_leaves: &mut AtLeaves<N>,
    ) {
        if levels == 2
            || levels.is_multiple_of(2) && N.max(2) * size_of_val(blocks[0]) <= 2 * BATCH_BYTES
        {
            blocks.iter_mut().for_each(|data| self.batch(Forward, data, block, levels));
            let leaves = blocks.each_mut().map(|data| &mut **data);
            // An entry serves four leaves, so theirs are on the level two above them.
            at_leaves(leaves, block, self.entries(block << (levels - 2)));
            blocks[..inverted].iter_mut().for_each(|data| self.batch(Inverse, data, block, levels));
            return;
        }
        let radix = radix(levels);
        let part_len = blocks[0].len() >> radix.ilog2();
        for data in &mut blocks {
            self.pass(Forward, data.chunks_mut(part_len), radix, block);
        }
        for part in 0..radix {
            let parts = blocks.each_mut().map(|data| &mut data[part * part_len..][..part_len]);
            self.walk(parts, inverted, radix * block + part, levels - radix.ilog2(), at_leaves);
        }
        for data in &mut blocks[..inverted] {
            self.pass(Inverse, data.chunks_mut(part_len), radix, block);
        }
    }

    /// Runs an even number of levels on a batch, breadth first: each pass sweeps all of its blocks.
    fn batch(&self, direction: Direction, data: &mut [f64], block: usize, levels: u32) {
        for done in (0..levels).step_by(2) {
            let depth = if direction == Forward { done } else { levels - 2 - done };
            let size = self.leaf << (levels - depth);
            self.kernel.pass_blocks(direction, data, size, self.entries(block << depth));
        }
    }

    /// Runs the levels that split block number `block` into its `rows`, or that merge them again. `rows`
    /// has one strip's part of each.
    pub fn columns(&self, direction: Direction, rows: &mut [&mut [f64]], block: usize) {
        if rows.len() == 1 {
            return;
        }
        let radix = radix(rows.len().ilog2());
        let part_rows = rows.len() / radix;
        let pass = |rows: &mut [&mut [f64]]| {
            for first in 0..part_rows {
                let parts = rows[first..].iter_mut().step_by(part_rows).map(|row| &mut **row);
                self.pass(direction, parts, radix, block);
            }
        };
        if direction == Forward {
            pass(rows);
        }
        for (part, child) in rows.chunks_mut(part_rows).zip(radix * block..) {
            self.columns(direction, part, child);
        }
        if direction == Inverse {
            pass(rows);
        }
    }

    fn pass<'p>(
        &self,
        direction: Direction,
        mut parts: impl Iterator<Item = &'p mut [f64]>,
        radix: usize,
        block: usize,
    ) {
        let mut parts: [_; 4] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        self.kernel.pass(direction, &mut parts[..radix], self.entries(block));
    }
}

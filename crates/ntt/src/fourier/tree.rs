//! The order of the passes: depth first along a row, and level by level down a strip of columns.

use crate::kernel::Direction::{self, Forward, Inverse};
use crate::kernel::fourier::FourierKernel;
use crate::tuning::BATCH_BYTES;

/// A kernel with its table. Blocks are numbered like a binary heap, from 1.
#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub kernel: &'a dyn FourierKernel,
    pub table: &'a [f64],
    /// Doubles per entry of the table.
    pub entry_len: usize,
    /// Terms per leaf.
    pub leaf: usize,
}

/// What a block meets at its leaves.
pub(super) enum Partner<'a> {
    /// Nothing: the block stays split, as a spectrum.
    None,
    Itself,
    /// A block that is yet to be split.
    Block(&'a mut [f64]),
    Spectrum(&'a [f64]),
}

impl Partner<'_> {
    /// Takes off the first `len` doubles.
    pub fn take(&mut self, len: usize) -> Self {
        match self {
            Self::None => Self::None,
            Self::Itself => Self::Itself,
            Self::Block(rest) => Self::Block(rest.split_off_mut(..len).unwrap_or_default()),
            Self::Spectrum(rest) => Self::Spectrum(rest.split_off(..len).unwrap_or_default()),
        }
    }
}

/// An odd number of levels starts with a pass of one.
fn radix(levels: u32) -> usize {
    if levels % 2 == 1 { 2 } else { 4 }
}

impl Tree<'_> {
    fn entries(&self, block: usize) -> &[f64] {
        &self.table[block * self.entry_len..]
    }

    /// Splits a block by `levels` into leaves, multiplies those by their partners, and merges them.
    pub fn multiply(&self, data: &mut [f64], mut partner: Partner, block: usize, levels: u32) {
        if levels == 2 || levels.is_multiple_of(2) && size_of_val(data) <= BATCH_BYTES {
            return self.multiply_batch(data, partner, block, levels);
        }
        let radix = radix(levels);
        let part_len = data.len() >> radix.ilog2();
        let pass = |direction, data: &mut [f64]| {
            self.pass(direction, data.chunks_mut(part_len), radix, block)
        };
        if let Partner::Block(other) = &mut partner {
            pass(Forward, other);
        }
        pass(Forward, data);
        for (part, child) in data.chunks_mut(part_len).zip(radix * block..) {
            self.multiply(part, partner.take(part_len), child, levels - radix.ilog2());
        }
        if !matches!(partner, Partner::None) {
            pass(Inverse, data);
        }
    }

    /// The same for a block that stays in L1, whose passes each sweep all of it.
    fn multiply_batch(&self, data: &mut [f64], partner: Partner, block: usize, levels: u32) {
        let depths = (0..levels / 2).map(|passes| 2 * passes);
        let pass = |direction, data: &mut [f64], depth: u32| {
            let size = self.leaf << (levels - depth);
            self.kernel.pass_blocks(direction, data, size, self.entries(block << depth));
        };
        let split = |data: &mut [f64]| depths.clone().for_each(|depth| pass(Forward, data, depth));
        split(data);
        let other = match partner {
            Partner::None => return,
            Partner::Itself => None,
            Partner::Spectrum(other) => Some(other),
            Partner::Block(other) => {
                split(other);
                Some(&*other)
            }
        };
        self.kernel.multiply_leaves(data, other, self.leaf, self.entries(block << (levels - 2)));
        depths.rev().for_each(|depth| pass(Inverse, data, depth));
    }

    /// Splits a block into its `rows`, or merges them, in some of the columns.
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

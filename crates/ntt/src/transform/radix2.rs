//! The radix-2 transform, up to three levels per pass, depth first.

use super::Tree;
use crate::kernel::{Blocks, Conversion};
use crate::tuning::BATCH_BYTES;
use modmath_core::lanes::Word;

/// The second factor of a product, laid out like the first.
pub(crate) enum Other<'a, W> {
    /// The first factor again.
    Same,
    /// Blocks that are yet to be transformed.
    Blocks(&'a mut [W]),
    /// Leaves, as [`Tree::prepare`] leaves them.
    Spectrum(&'a [W]),
}

impl<W> Other<'_, W> {
    /// Takes off the first `len` words.
    pub fn take(&mut self, len: usize) -> Self {
        match self {
            Self::Same => Self::Same,
            Self::Blocks(words) => Self::Blocks(words.split_off_mut(..len).unwrap_or_default()),
            Self::Spectrum(words) => Self::Spectrum(words.split_off(..len).unwrap_or_default()),
        }
    }
}

/// How many levels the pass that starts on blocks of `size` takes, on the way down to `stop`.
fn pass_levels(size: usize, stop: usize) -> u32 {
    match size.ilog2() - stop.ilog2() {
        1 => 1,
        // A pass of one level waits for memory, so four go as two and two.
        levels if levels % 3 != 0 => 2,
        _ => 3,
    }
}

impl<W: Word> Tree<'_, W> {
    const BATCH: usize = BATCH_BYTES / size_of::<W>();

    /// Splits loose blocks down to `stop` words, and hands each batch to `finish` while in cache.
    pub fn descend(&self, blocks: Blocks<W>, stop: usize, finish: &impl Fn(Blocks<W>)) {
        for mut batch in blocks.batches(Self::BATCH) {
            if batch.size == stop {
                finish(batch);
            } else {
                let levels = pass_levels(batch.size, stop);
                self.kernel.forward_pass(batch.reborrow(), levels, self.forward);
                self.descend(batch.below(levels), stop, finish);
            }
        }
    }

    /// Undoes [`descend`](Self::descend), but for a factor of `size / stop`. `start` must leave
    /// each batch tight.
    pub fn ascend(&self, blocks: Blocks<W>, stop: usize, start: &impl Fn(Blocks<W>)) {
        for mut batch in blocks.batches(Self::BATCH) {
            if batch.size == stop {
                start(batch);
            } else {
                let levels = pass_levels(batch.size, stop);
                self.ascend(batch.below(levels), stop, start);
                self.kernel.inverse_pass(batch, levels, self.inverse);
            }
        }
    }

    /// The whole transform, from loose blocks to plain words in bit-reversed order.
    pub fn forward(&self, blocks: Blocks<W>) {
        self.descend(blocks, self.kernel.lanes(), &|leaves| {
            self.kernel.forward_in_register(leaves, self.forward)
        });
    }

    /// Undoes [`forward`](Self::forward) on any words, times `scale` and the block size; tight.
    pub fn inverse(&self, blocks: Blocks<W>, scale: [W; 2]) {
        self.ascend(blocks, self.kernel.lanes(), &|leaves| {
            self.kernel.inverse_in_register(leaves, self.inverse, scale)
        });
    }

    /// Turns loose blocks into an [`Other::Spectrum`].
    pub fn prepare(&self, blocks: Blocks<W>) {
        self.descend(blocks, self.kernel.lanes(), &|leaves| {
            self.kernel.convert(Conversion::Operand, leaves.data)
        });
    }

    /// Multiplies loose blocks by `other`. Each subtree goes down, is multiplied and comes back
    /// before the next is touched. The result is tight, and too large by `size / lanes`.
    pub fn multiply(&self, blocks: Blocks<W>, mut other: Other<W>) {
        let lanes = self.kernel.lanes();
        for mut batch in blocks.batches(Self::BATCH) {
            let mut other = other.take(batch.data.len());
            if batch.size == lanes {
                self.multiply_leaves(batch, other);
                continue;
            }
            let levels = pass_levels(batch.size, lanes);
            if let Other::Blocks(data) = &mut other {
                self.kernel.forward_pass(Blocks { data, ..batch }, levels, self.forward);
            }
            self.kernel.forward_pass(batch.reborrow(), levels, self.forward);
            self.multiply(batch.below(levels), other);
            self.kernel.inverse_pass(batch, levels, self.inverse);
        }
    }

    fn multiply_leaves(&self, leaves: Blocks<W>, other: Other<W>) {
        let operands = match other {
            Other::Same => {
                self.kernel.convert(Conversion::Operand, leaves.data);
                None
            }
            Other::Blocks(data) => {
                self.kernel.convert(Conversion::Operand, data);
                Some(&*data)
            }
            Other::Spectrum(data) => Some(data),
        };
        self.multiply_operands(leaves, operands);
    }

    /// [`Kernel::multiply_leaves`](crate::kernel::Kernel::multiply_leaves) with this tree's twiddles.
    pub fn multiply_operands(&self, leaves: Blocks<W>, other: Option<&[W]>) {
        self.kernel.multiply_leaves(leaves, other, self.forward);
    }
}

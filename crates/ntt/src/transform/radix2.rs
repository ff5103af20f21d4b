//! The radix-2 transform, up to three levels per pass, depth first.

use super::Tree;
use super::unit::Unit;
use crate::kernel::Direction::{Forward, Inverse};
use crate::kernel::{BOTTOM, Blocks, Region};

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
    /// Where the first `len` words lie.
    pub fn region(&self, len: usize) -> Region {
        let words: &[W] = match self {
            Self::Same => &[],
            Self::Blocks(words) => words,
            Self::Spectrum(words) => words,
        };
        Region::of(words.get(..len).unwrap_or_default())
    }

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
    /// Splits loose blocks down to `stop` units, and hands each batch to `finish` while in cache.
    pub fn descend<U: Unit<W>>(&self, blocks: Blocks<U>, stop: usize, finish: &impl Fn(Blocks<U>)) {
        for mut batch in blocks.batches(U::BATCH) {
            if batch.size == stop {
                finish(batch);
            } else {
                let levels = pass_levels(batch.size, stop);
                U::pass(self, Forward, batch.reborrow(), levels);
                self.descend(batch.below(levels), stop, finish);
            }
        }
    }

    /// Undoes [`descend`](Self::descend), but for a factor of `size / stop`. `start` must leave
    /// each batch tight.
    pub fn ascend<U: Unit<W>>(&self, blocks: Blocks<U>, stop: usize, start: &impl Fn(Blocks<U>)) {
        for mut batch in blocks.batches(U::BATCH) {
            if batch.size == stop {
                start(batch);
            } else {
                let levels = pass_levels(batch.size, stop);
                self.ascend(batch.below(levels), stop, start);
                U::pass(self, Inverse, batch, levels);
            }
        }
    }

    /// The whole transform, from loose blocks to plain words in bit-reversed order.
    pub fn forward(&self, blocks: Blocks<W>) {
        let stop = self.bottom(blocks.size);
        self.descend(blocks, stop, &|bottom| {
            self.kernel.forward_bottom(bottom, self.twiddles.forward)
        });
    }

    /// Undoes [`forward`](Self::forward) on any words, times the block size; tight.
    pub fn inverse(&self, blocks: Blocks<W>) {
        let stop = self.bottom(blocks.size);
        self.ascend(blocks, stop, &|bottom| {
            self.kernel.inverse_bottom(bottom, self.twiddles.inverse)
        });
    }

    /// Turns loose blocks into an [`Other::Spectrum`].
    pub fn prepare(&self, blocks: Blocks<W>) {
        let stop = BOTTOM * self.kernel.lanes();
        self.descend(blocks, stop, &|bottom| {
            self.kernel.prepare_bottom(bottom, self.twiddles.forward)
        });
    }

    /// Multiplies loose blocks by `other`. Each subtree goes down, is multiplied and comes back
    /// before the next is touched. The result is tight, and too large by `size / leaf`.
    pub fn multiply(&self, blocks: Blocks<W>, mut other: Other<W>) {
        let stop = BOTTOM * self.kernel.lanes();
        for mut batch in blocks.batches(<W as Unit<W>>::BATCH) {
            let mut other = other.take(batch.data.len());
            if batch.size == stop {
                self.multiply_bottom(batch, other);
                continue;
            }
            let levels = pass_levels(batch.size, stop);
            if let Other::Blocks(data) = &mut other {
                W::pass(self, Forward, Blocks { data, ..batch }, levels);
            }
            W::pass(self, Forward, batch.reborrow(), levels);
            self.multiply(batch.below(levels), other);
            W::pass(self, Inverse, batch, levels);
        }
    }

    fn multiply_bottom(&self, mut blocks: Blocks<W>, other: Other<W>) {
        let prepared = match other {
            Other::Same => {
                self.kernel.prepare_bottom(blocks.reborrow(), self.twiddles.forward);
                None
            }
            Other::Blocks(data) => {
                self.kernel.prepare_bottom(Blocks { data, ..blocks }, self.twiddles.forward);
                Some(&*data)
            }
            Other::Spectrum(data) => Some(data),
        };
        self.kernel.multiply_bottom(blocks, prepared, self.twiddles);
    }

    /// The blocks that the bottom of a whole transform of `size` takes.
    fn bottom(&self, size: usize) -> usize {
        let lanes = self.kernel.lanes();
        if size < BOTTOM * lanes { 2 * lanes } else { BOTTOM * lanes }
    }
}

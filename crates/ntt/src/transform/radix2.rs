//! The radix-2 transform, depth first, with two or three levels to each pass over memory.

use super::tree::{Element, Tree};
use crate::kernel::{Blocks, Butterfly, CODELET, Direction, Pass};
use crate::runtime::memory::Aligned;
use crate::tuning::UNREPORTED_COLUMNS;
use modmath_core::isa::Word;

/// The second operand of a product, laid out like the first.
pub(super) enum SecondOperand<'a, W> {
    /// The first operand again.
    Same,
    /// Blocks that are yet to be transformed.
    Untransformed(&'a mut [W]),
    /// Leaves, as [`Tree::prepare`] makes them.
    Prepared(&'a [W]),
}

impl<W> SecondOperand<'_, W> {
    /// Takes off the first `len` words.
    fn take(&mut self, len: usize) -> Self {
        match self {
            Self::Same => Self::Same,
            Self::Untransformed(words) => {
                Self::Untransformed(words.split_off_mut(..len).unwrap_or_default())
            }
            Self::Prepared(words) => Self::Prepared(words.split_off(..len).unwrap_or_default()),
        }
    }
}

impl<W: Word> Tree<'_, W> {
    /// Splits unreduced blocks down to blocks of `stop` terms, and hands each batch of those to
    /// `finish` while it is in cache.
    pub fn forward_levels<T: Element<W>>(
        &self,
        blocks: Blocks<T>,
        stop: usize,
        finish: &dyn Fn(Blocks<T>),
    ) {
        for mut batch in blocks.batches(T::BATCH) {
            if batch.size >= UNREPORTED_COLUMNS && !self.goes_on() {
                return;
            }
            if batch.size == stop {
                finish(batch);
            } else {
                let levels = self.pass_levels::<T>(batch.size, stop);
                self.sweep(Direction::Forward, batch.reborrow(), levels);
                self.forward_levels(batch.below(levels), stop, finish);
            }
        }
    }

    /// Undoes [`forward_levels`](Self::forward_levels), but for a factor of `size / stop`. `start`
    /// must leave each batch partly reduced.
    pub fn inverse_levels<T: Element<W>>(
        &self,
        blocks: Blocks<T>,
        stop: usize,
        start: &dyn Fn(Blocks<T>),
    ) {
        for mut batch in blocks.batches(T::BATCH) {
            if batch.size >= UNREPORTED_COLUMNS && !self.goes_on() {
                return;
            }
            if batch.size == stop {
                start(batch);
            } else {
                let levels = self.pass_levels::<T>(batch.size, stop);
                self.inverse_levels(batch.below(levels), stop, start);
                self.sweep(Direction::Inverse, batch, levels);
            }
        }
    }

    /// The whole transform, from unreduced blocks to canonical words in bit-reversed order.
    pub fn forward(&self, blocks: Blocks<W>) {
        let stop = self.codelet_words(blocks.size);
        self.forward_levels(blocks, stop, &|codelets| {
            self.kernel.forward_codelets(codelets, self.twiddles.forward)
        });
    }

    /// Undoes [`forward`](Self::forward) on any words, times the block size; partly reduced.
    pub fn inverse(&self, blocks: Blocks<W>) {
        let stop = self.codelet_words(blocks.size);
        self.inverse_levels(blocks, stop, &|codelets| {
            self.kernel.inverse_codelets(codelets, self.twiddles.inverse)
        });
    }

    /// Turns unreduced blocks into a [`SecondOperand::Prepared`].
    pub fn prepare(&self, blocks: Blocks<W>) {
        self.forward_levels(blocks, CODELET * self.kernel.lanes(), &|codelets| {
            self.kernel.prepare_codelets(codelets, self.twiddles.forward)
        });
    }

    /// Multiplies unreduced blocks by `second`. Each subtree goes down, is multiplied and comes back
    /// before the next is touched. The result is partly reduced, and multiplied by the number of
    /// leaves in a block.
    pub(super) fn multiply(&self, blocks: Blocks<W>, mut second: SecondOperand<W>) {
        let stop = CODELET * self.kernel.lanes();
        for mut batch in blocks.batches(<W as Element<W>>::BATCH) {
            let mut second = second.take(batch.data.len());
            if batch.size == stop {
                self.multiply_codelets(batch, second);
                continue;
            }
            let levels = self.pass_levels::<W>(batch.size, stop);
            if let SecondOperand::Untransformed(data) = &mut second {
                self.sweep(Direction::Forward, Blocks { data, ..batch }, levels);
            }
            self.sweep(Direction::Forward, batch.reborrow(), levels);
            self.multiply(batch.below(levels), second);
            self.sweep(Direction::Inverse, batch, levels);
        }
    }

    /// Fills `sum` with the sum of the products of `pairs` of prepared blocks, of which there is at least one. The
    /// result is as that of [`multiply`](Self::multiply).
    pub(super) fn sum_of_products<'p>(
        &self,
        sum: Blocks<W>,
        pairs: impl Iterator<Item = [&'p [W]; 2]> + Clone,
    ) {
        /// The words that are multiplied at a time: whole codelets on any back end.
        const RUN: usize = 512;

        let (stop, first_node) = (CODELET * self.kernel.lanes(), sum.node);
        let first_codelet = first_node * (sum.size / stop);
        self.inverse_levels(sum, stop, &|codelets| {
            let mut room = None;
            for Blocks { data: sum, size, node } in codelets.batches(RUN) {
                let (start, len) = ((node - first_codelet) * stop, sum.len());
                let multiply = |data: &mut [W], [a, b]: [&[W]; 2]| {
                    data.copy_from_slice(&a[start..][..len]);
                    let (blocks, b) = (Blocks { data, size, node }, &b[start..][..len]);
                    self.kernel.multiply_codelets(blocks, Some(b), self.twiddles)
                };
                for (index, pair) in pairs.clone().enumerate() {
                    if index == 0 {
                        multiply(sum, pair);
                    } else {
                        let product =
                            &mut room.get_or_insert_with(|| Aligned([W::zeroed(); RUN])).0[..len];
                        multiply(product, pair);
                        self.kernel.add(sum, product);
                    }
                }
            }
        });
    }

    fn multiply_codelets(&self, mut blocks: Blocks<W>, second: SecondOperand<W>) {
        let prepared = match second {
            SecondOperand::Same => None,
            SecondOperand::Untransformed(data) => {
                self.kernel.prepare_codelets(Blocks { data, ..blocks }, self.twiddles.forward);
                Some(&*data)
            }
            SecondOperand::Prepared(data) => Some(data),
        };
        self.kernel.prepare_codelets(blocks.reborrow(), self.twiddles.forward);
        self.kernel.multiply_codelets(blocks, prepared, self.twiddles);
    }

    /// How many levels the pass that starts on blocks of `size` takes, on the way down to `stop`.
    fn pass_levels<T: Element<W>>(&self, size: usize, stop: usize) -> u32 {
        match size.ilog2() - stop.ilog2() {
            levels @ ..=3 => levels,
            levels if size <= T::RADIX4_MAX_LEN && self.kernel.prefers_radix_4() => 2 + levels % 2,
            // A pass of one level waits for memory, so four go as two and two.
            levels if levels % 3 != 0 => 2,
            _ => 3,
        }
    }

    /// One, two or three levels on each block.
    fn sweep<T: Element<W>>(&self, direction: Direction, blocks: Blocks<T>, levels: u32) {
        let [radix_4, radix_8] = match direction {
            Direction::Forward => [Pass::Forward4, Pass::Forward8],
            Direction::Inverse => [Pass::Inverse4, Pass::Inverse8],
        };
        if levels > 1 {
            return self.pass(if levels == 2 { radix_4 } else { radix_8 }, blocks);
        }
        let butterfly =
            if direction == Direction::Forward { Butterfly::Forward } else { Butterfly::Inverse };
        for (block, node) in blocks.data.chunks_mut(blocks.size).zip(blocks.node..) {
            let (lower, upper) = block.split_at_mut(blocks.size / 2);
            self.single_level(butterfly, lower, upper, node);
        }
    }

    /// The codelet that a whole transform of blocks of `size` ends in.
    fn codelet_words(&self, size: usize) -> usize {
        let lanes = self.kernel.lanes();
        if size < CODELET * lanes { 2 * lanes } else { CODELET * lanes }
    }
}

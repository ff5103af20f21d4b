//! What the drivers count in. They are written once, for words and for rows of words alike.

use super::Tree;
use crate::kernel::{Blocks, Cross, Direction, Layout};
use crate::tuning::BATCH_BYTES;
use modmath_core::lanes::Word;

/// A term of a transform: a word, or a slice of words whose columns are all transformed at once.
pub(crate) trait Unit<W: Word>: Sized {
    /// The units that go through all their remaining passes together.
    const BATCH: usize;

    fn clear(tree: &Tree<W>, units: &mut [Self]);
    fn copy(to: &mut [Self], from: &[Self]);
    fn pass(tree: &Tree<W>, direction: Direction, blocks: Blocks<Self>, levels: u32);
    fn cross(tree: &Tree<W>, step: Cross<W>, left: &mut [Self], right: &mut [Self], w: [W; 2]);
}

impl<W: Word> Unit<W> for W {
    const BATCH: usize = BATCH_BYTES / size_of::<W>();

    fn clear(tree: &Tree<W>, words: &mut [W]) {
        tree.kernel.clear(words);
    }

    fn copy(to: &mut [W], from: &[W]) {
        to.copy_from_slice(from);
    }

    fn pass(tree: &Tree<W>, direction: Direction, blocks: Blocks<W>, levels: u32) {
        tree.kernel.pass(
            direction,
            Layout::Words(blocks),
            levels,
            tree.twiddles.of(direction),
            tree.lookahead,
        );
    }

    fn cross(tree: &Tree<W>, step: Cross<W>, left: &mut [W], right: &mut [W], w: [W; 2]) {
        tree.kernel.cross(step, left, right, w);
    }
}

impl<W: Word> Unit<W> for &mut [W] {
    const BATCH: usize = 8;

    fn clear(tree: &Tree<W>, rows: &mut [Self]) {
        rows.iter_mut().for_each(|row| W::clear(tree, row));
    }

    fn copy(to: &mut [Self], from: &[Self]) {
        to.iter_mut().zip(from).for_each(|(to, from)| W::copy(to, from));
    }

    fn pass(tree: &Tree<W>, direction: Direction, blocks: Blocks<Self>, levels: u32) {
        tree.kernel.pass(
            direction,
            Layout::Rows(blocks),
            levels,
            tree.twiddles.of(direction),
            tree.lookahead,
        );
    }

    fn cross(tree: &Tree<W>, step: Cross<W>, left: &mut [Self], right: &mut [Self], w: [W; 2]) {
        left.iter_mut().zip(right).for_each(|(left, right)| W::cross(tree, step, left, right, w));
    }
}

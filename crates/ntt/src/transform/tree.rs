//! A kernel with its twiddles, and what the drivers count in: words, or rows of words.

use crate::kernel::{Blocks, Butterfly, FirstPass, Kernel, Layout, Pass, Prefetcher, Twiddles};
use crate::tuning::BATCH_BYTES;
use modmath_core::isa::Word;

/// A kernel with the twiddles for one tree of blocks.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a, W> {
    pub kernel: &'a dyn Kernel<W>,
    pub twiddles: Twiddles<'a, W>,
    prefetcher: Option<&'a Prefetcher>,
}

impl<'a, W: Word> Tree<'a, W> {
    pub fn new(kernel: &'a dyn Kernel<W>, twiddles: Twiddles<'a, W>) -> Self {
        Self { kernel, twiddles, prefetcher: None }
    }

    /// The same tree, with passes that fetch other memory as they go.
    pub fn prefetching(self, prefetcher: &'a Prefetcher) -> Self {
        Self { prefetcher: Some(prefetcher), ..self }
    }

    pub fn first_pass(&self, pass: FirstPass<W>) {
        self.kernel.first_pass(pass, self.twiddles.forward, self.prefetcher);
    }

    pub fn pass<T: Term<W>>(&self, pass: Pass, blocks: Blocks<T>) {
        let is_inverse = matches!(pass, Pass::Inverse4 | Pass::Inverse8);
        let twiddles = if is_inverse { self.twiddles.inverse } else { self.twiddles.forward };
        T::with_layout(blocks, |layout| self.kernel.pass(pass, layout, twiddles, self.prefetcher));
    }

    /// Runs `butterfly` across some terms from the two halves of `node`.
    pub fn single_level<T: Term<W>>(
        &self,
        butterfly: Butterfly<W>,
        lower: &mut [T],
        upper: &mut [T],
        node: usize,
    ) {
        if !lower.is_empty() {
            let is_inverse = matches!(butterfly, Butterfly::Inverse);
            let twiddles = if is_inverse { self.twiddles.inverse } else { self.twiddles.forward };
            T::single_level(self.kernel, butterfly, lower, upper, twiddles.get(node));
        }
    }
}

/// A term of a transform: a word, or a row of words whose columns are all transformed at once.
pub(crate) trait Term<W: Word>: Sized {
    /// The terms that go through all their remaining passes together.
    const BATCH: usize;

    fn clear(kernel: &dyn Kernel<W>, terms: &mut [Self]);
    fn copy(to: &mut [Self], from: &[Self]);
    fn with_layout(blocks: Blocks<Self>, work: impl FnOnce(Layout<W>));
    fn single_level(
        kernel: &dyn Kernel<W>,
        butterfly: Butterfly<W>,
        lower: &mut [Self],
        upper: &mut [Self],
        w: [W; 2],
    );
}

impl<W: Word> Term<W> for W {
    const BATCH: usize = BATCH_BYTES / size_of::<W>();

    fn clear(kernel: &dyn Kernel<W>, words: &mut [W]) {
        kernel.clear(words);
    }

    fn copy(to: &mut [W], from: &[W]) {
        to.copy_from_slice(from);
    }

    fn with_layout(blocks: Blocks<W>, work: impl FnOnce(Layout<W>)) {
        work(Layout::Words(blocks));
    }

    fn single_level(
        kernel: &dyn Kernel<W>,
        butterfly: Butterfly<W>,
        lower: &mut [W],
        upper: &mut [W],
        w: [W; 2],
    ) {
        kernel.single_level(butterfly, lower, upper, w);
    }
}

impl<W: Word> Term<W> for &mut [W] {
    const BATCH: usize = 8;

    fn clear(kernel: &dyn Kernel<W>, rows: &mut [Self]) {
        rows.iter_mut().for_each(|row| kernel.clear(row));
    }

    fn copy(to: &mut [Self], from: &[Self]) {
        to.iter_mut().zip(from).for_each(|(to, from)| to.copy_from_slice(from));
    }

    fn with_layout(blocks: Blocks<Self>, work: impl FnOnce(Layout<W>)) {
        work(Layout::Rows(blocks));
    }

    fn single_level(
        kernel: &dyn Kernel<W>,
        butterfly: Butterfly<W>,
        lower: &mut [Self],
        upper: &mut [Self],
        w: [W; 2],
    ) {
        for (lower, upper) in lower.iter_mut().zip(upper) {
            kernel.single_level(butterfly, lower, upper, w);
        }
    }
}

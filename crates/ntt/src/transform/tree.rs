//! A kernel with its twiddles, and what the drivers count in: words, or rows of words.

use crate::kernel::{
    AnyBlocks, Blocks, Butterfly, Factors, FirstPass, Kernel, Pass, Prefetcher, Twiddles,
};
use crate::runtime::Context;
use crate::tuning::{BATCH_BYTES, RADIX4_MAX_BYTES, UNREPORTED_COLUMNS};
use modmath_core::isa::Word;

/// A kernel with the twiddles for one tree of blocks.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a, W> {
    pub kernel: &'a dyn Kernel<W>,
    pub twiddles: Twiddles<'a, W>,
    prefetcher: Option<&'a Prefetcher>,
    /// Given for sweeps so long that a cancelled call must not wait for their end.
    watched: Option<&'a Context<'a>>,
}

impl<'a, W: Word> Tree<'a, W> {
    pub fn new(kernel: &'a dyn Kernel<W>, twiddles: Twiddles<'a, W>) -> Self {
        Self { kernel, twiddles, prefetcher: None, watched: None }
    }

    /// The same tree, with passes that fetch other memory as they go.
    pub fn prefetching(self, prefetcher: &'a Prefetcher) -> Self {
        Self { prefetcher: Some(prefetcher), ..self }
    }

    /// The same tree, with sweeps that do nothing once the call is cancelled. The caller must check.
    pub fn watched(self, cx: &'a Context<'a>) -> Self {
        Self { watched: cx.is_observed().then_some(cx), ..self }
    }

    pub fn goes_on(&self) -> bool {
        self.watched.is_none_or(|cx| cx.check().is_ok())
    }

    pub fn first_pass(&self, pass: FirstPass<W>) {
        self.kernel.first_pass(pass, self.twiddles.forward, self.prefetcher);
    }

    pub fn pass<T: Element<W>>(&self, pass: Pass, blocks: Blocks<T>) {
        let is_inverse = matches!(pass, Pass::Inverse4 | Pass::Inverse8);
        let twiddles = if is_inverse { self.twiddles.inverse } else { self.twiddles.forward };
        T::as_any_blocks(blocks, |any_blocks| match any_blocks {
            AnyBlocks::Words(blocks)
                if self.watched.is_some() && blocks.size >= UNREPORTED_COLUMNS =>
            {
                match pass {
                    Pass::Forward4 | Pass::Inverse4 => {
                        self.watched_pass::<4>(pass, blocks, twiddles)
                    }
                    Pass::Forward8 | Pass::Inverse8 => {
                        self.watched_pass::<8>(pass, blocks, twiddles)
                    }
                }
            }
            _ => self.kernel.pass(pass, any_blocks, twiddles, self.prefetcher),
        });
    }

    #[cold]
    fn watched_pass<const N: usize>(
        &self,
        pass: Pass,
        mut blocks: Blocks<W>,
        twiddles: Factors<W>,
    ) {
        for (index, node) in blocks.nodes().enumerate() {
            let mut parts = blocks.parts::<N>(index);
            while !parts[0].is_empty() && self.goes_on() {
                let mut columns = take_columns(&mut parts, UNREPORTED_COLUMNS);
                self.kernel.pass(
                    pass,
                    AnyBlocks::Rows(Blocks::whole(&mut columns, node)),
                    twiddles,
                    None,
                );
            }
        }
    }

    /// Runs `butterfly` across some terms from the two halves of `node`.
    pub fn single_level<T: Element<W>>(
        &self,
        butterfly: Butterfly<W>,
        lower: &mut [T],
        upper: &mut [T],
        node: usize,
    ) {
        if !lower.is_empty() {
            let is_inverse = matches!(butterfly, Butterfly::Inverse);
            let twiddles = if is_inverse { self.twiddles.inverse } else { self.twiddles.forward };
            self.single_level_by(butterfly, lower, upper, twiddles.get(node));
        }
    }

    /// The same with the twiddle `w`.
    #[inline]
    pub fn single_level_by<T: Element<W>>(
        &self,
        butterfly: Butterfly<W>,
        lower: &mut [T],
        upper: &mut [T],
        w: [W; 2],
    ) {
        let pieces = lower.chunks_mut(UNREPORTED_COLUMNS).zip(upper.chunks_mut(UNREPORTED_COLUMNS));
        for (lower, upper) in pieces.take_while(|_| self.goes_on()) {
            T::single_level(self.kernel, butterfly, lower, upper, w);
        }
    }
}

/// Takes the first `width` words off each of `rows`, or all that are left.
pub(super) fn take_columns<'a, W, const N: usize>(
    rows: &mut [&'a mut [W]; N],
    width: usize,
) -> [&'a mut [W]; N] {
    rows.each_mut().map(|row| row.split_off_mut(..width.min(row.len())).unwrap_or_default())
}

/// What a block is a slice of: a word, or a row of words whose columns are all transformed at once.
pub(crate) trait Element<W: Word>: Sized {
    /// The elements that go through all their remaining passes together.
    const BATCH: usize;
    /// The longest block that is sure to be in cache, so that a kernel may have more passes of a lower radix.
    const RADIX4_MAX_LEN: usize;

    fn clear(kernel: &dyn Kernel<W>, terms: &mut [Self]);
    fn copy(to: &mut [Self], from: &[Self]);
    fn as_any_blocks(blocks: Blocks<Self>, work: impl FnOnce(AnyBlocks<W>));
    fn single_level(
        kernel: &dyn Kernel<W>,
        butterfly: Butterfly<W>,
        lower: &mut [Self],
        upper: &mut [Self],
        w: [W; 2],
    );
}

impl<W: Word> Element<W> for W {
    const BATCH: usize = BATCH_BYTES / size_of::<W>();
    const RADIX4_MAX_LEN: usize = RADIX4_MAX_BYTES / size_of::<W>();

    fn clear(kernel: &dyn Kernel<W>, words: &mut [W]) {
        kernel.clear(words);
    }

    fn copy(to: &mut [W], from: &[W]) {
        to.copy_from_slice(from);
    }

    fn as_any_blocks(blocks: Blocks<W>, work: impl FnOnce(AnyBlocks<W>)) {
        work(AnyBlocks::Words(blocks));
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

impl<W: Word> Element<W> for &mut [W] {
    const BATCH: usize = 8;
    const RADIX4_MAX_LEN: usize = 0;

    fn clear(kernel: &dyn Kernel<W>, rows: &mut [Self]) {
        rows.iter_mut().for_each(|row| kernel.clear(row));
    }

    fn copy(to: &mut [Self], from: &[Self]) {
        to.iter_mut().zip(from).for_each(|(to, from)| to.copy_from_slice(from));
    }

    fn as_any_blocks(blocks: Blocks<Self>, work: impl FnOnce(AnyBlocks<W>)) {
        work(AnyBlocks::Rows(blocks));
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

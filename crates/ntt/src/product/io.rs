//! How terms enter and leave the pipeline.

use crate::kernel::{Digits, Kernel, Region, Terms};
use crate::transform::six_step::Grid;
use bytemuck::Pod;
use modmath_core::lanes::Word;
use std::ops::Range;

/// Terms move in groups of this many: whole vectors on every back end, and whole limbs for every
/// digit width.
pub(crate) const GROUP: usize = 64;

/// An operand, as a sequence of terms.
pub(crate) trait Source<W: Word>: Sync {
    fn len(&self) -> usize;

    /// Fills `data` with the terms from `start`, loose modulo `prime`. Both are whole groups, and
    /// only the last group may run past the end, where the terms are zero.
    fn load(&self, start: usize, data: &mut [W], kernel: &dyn Kernel<W>, prime: u64);

    /// The terms themselves, if they are stored as words.
    fn terms(&self) -> Option<Terms<'_>> {
        None
    }

    /// Where the first term lies, and the bits from one to the next.
    fn layout(&self) -> (*const u8, usize);
}

/// The way from a product's terms to the items of its result.
pub(crate) trait Sink<W>: Sync {
    type Item: Pod + Send;

    /// The items that a group of terms fills.
    fn items_per_group(&self) -> usize {
        GROUP
    }

    /// `out` as words, if all it takes is the residues modulo one prime.
    fn as_words<'a>(&self, _out: &'a mut [Self::Item]) -> Option<&'a mut [W]> {
        None
    }

    /// Fills `out` from `carry` and whole groups of terms, of which the first is term `first` of
    /// the product. Returns the carry out, unless `out` ends within the last group.
    fn write(&self, out: &mut [Self::Item], terms: Digits<W>, first: usize, carry: u128) -> u128;

    /// Adds `carry` to items that are written already, and returns what is left of it.
    fn add_carry(&self, _out: &mut [Self::Item], carry: u128) -> u128 {
        carry
    }

    /// Adds to each run the carry of the one before, and returns the carry of them all.
    fn join_runs<'a>(
        &self,
        runs: impl Iterator<Item = &'a mut [Self::Item]>,
        carries: &[u128],
    ) -> u128 {
        runs.zip(carries).fold(0, |carry, (run, own)| self.add_carry(run, carry) + own)
    }

    /// The items that these many terms fill, rounded up to groups.
    fn items_for(&self, terms: usize) -> usize {
        terms.div_ceil(GROUP) * self.items_per_group()
    }

    /// The terms that fill these many items, likewise.
    fn terms_for(&self, items: usize) -> usize {
        items.div_ceil(self.items_per_group()) * GROUP
    }
}

/// A stretch of a source, with zeros before and after it. Its bounds are whole groups, or the end
/// of the source.
pub(super) struct Excerpt<'a, W> {
    pub source: &'a dyn Source<W>,
    /// The zeros before.
    pub padding: usize,
    pub terms: Range<usize>,
}

impl<'a, W: Word> Excerpt<'a, W> {
    pub fn whole(source: &'a dyn Source<W>) -> Self {
        Self { source, padding: 0, terms: 0..source.len() }
    }

    /// The terms from `end - len` up to `end`, of which the source may have only some.
    pub fn ending_at(source: &'a dyn Source<W>, end: usize, len: usize) -> Self {
        let end_of_terms = end.min(source.len());
        Self {
            source,
            padding: len.saturating_sub(end),
            terms: end.saturating_sub(len).min(end_of_terms)..end_of_terms,
        }
    }

    /// Where the last term lies, plus one.
    pub fn filled(&self) -> usize {
        self.padding + self.terms.len()
    }

    /// As [`Source::terms`].
    pub fn terms(&self) -> Option<Terms<'_>> {
        self.source
            .terms()
            .filter(|_| self.padding == 0)
            .map(|terms| terms.range(self.terms.clone()))
    }

    /// Fills `data` from position `start`.
    pub fn load(&self, start: usize, data: &mut [W], kernel: &dyn Kernel<W>, prime: u64) {
        let within = |position: usize| position.saturating_sub(start).min(data.len());
        let (from, to) = (within(self.padding), within(self.filled().next_multiple_of(GROUP)));
        kernel.clear(&mut data[..from]);
        if from < to {
            self.source.load(
                self.terms.start + start + from - self.padding,
                &mut data[from..to],
                kernel,
                prime,
            );
        }
        kernel.clear(&mut data[to..]);
    }

    /// Where the terms lie that a strip of `grid` starts from.
    pub fn region(&self, grid: &Grid, column: usize) -> Region {
        let (base, bits) = self.source.layout();
        let bytes = |terms: usize| terms / 8 * bits;
        Region {
            start: base
                .wrapping_add(bytes(self.terms.start + column))
                .wrapping_sub(bytes(self.padding)),
            runs: self.filled().div_ceil(grid.row),
            run_bytes: bytes(grid.strip),
            stride_bytes: bytes(grid.row),
        }
    }
}

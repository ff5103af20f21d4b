//! Reading a polynomial into a transform.

use super::tree::{Tree, take_columns};
use crate::error::Result;
use crate::kernel::{FirstPass, Region, Terms};
use crate::runtime::memory::Aligned;
use crate::tuning::UNREPORTED_COLUMNS;
use modmath_core::isa::Word;

/// The terms that a source converts at once, on the stack.
const STAGED_TERMS: usize = 1024;

/// A polynomial that is kept outside the transform's matrix. It continues with zeros, and every
/// position and length here is a multiple of 64 terms.
pub(crate) trait Source: Sync {
    /// Only zeros follow this many terms.
    fn filled(&self) -> usize;

    /// The terms themselves, if they lie in RAM as unsigned words.
    fn in_place(&self) -> Option<Terms<'_>>;

    /// Fills `words` with numbers that are congruent modulo `prime` to the terms from `start` on.
    fn convert(&self, prime: u64, start: usize, words: &mut [u64]) -> Result<()>;

    /// Where in RAM `len` terms from `start` lie, and as many at every `stride` terms after that.
    fn region(&self, start: usize, len: usize, stride: usize) -> Region;
}

/// Reads a source modulo one prime.
pub(super) struct Loader<'a> {
    source: &'a dyn Source,
    prime: u64,
    /// Cleared only once it is needed, which would be felt in a small product.
    staged: Option<Aligned<[u64; STAGED_TERMS]>>,
}

impl<'a> Loader<'a> {
    #[inline(always)]
    pub fn new(source: &'a dyn Source, prime: u64) -> Self {
        Self { source, prime, staged: None }
    }

    /// Fills `data` with the terms from `start` on, unreduced.
    pub fn load<W: Word>(&mut self, tree: &Tree<W>, start: usize, data: &mut [W]) -> Result<()> {
        if let Some(terms) = self.source.in_place() {
            tree.kernel.import(data, terms.from(start));
            return Ok(());
        }
        let Aligned(staged) = self.staged.get_or_insert_with(blank);
        for (index, data) in data.chunks_mut(STAGED_TERMS).enumerate() {
            self.source.convert(
                self.prime,
                start + index * STAGED_TERMS,
                &mut staged[..data.len()],
            )?;
            tree.kernel.import(data, Terms::Wide(&staged[..data.len()]));
        }
        Ok(())
    }

    /// Some columns of the top three levels below `root_node`: the inputs for `parts` are the
    /// terms from `start`, `start + stride` and so on. Only the first `kept` parts are wanted.
    pub fn first_pass<W: Word>(
        &mut self,
        tree: &Tree<W>,
        mut parts: [&mut [W]; 8],
        root_node: usize,
        kept: usize,
        start: usize,
        stride: usize,
    ) -> Result<()> {
        let (mut start, end) = (start, start + parts[0].len());
        while start < end && tree.goes_on() {
            if let Some(terms) = self.source.in_place() {
                let width = UNREPORTED_COLUMNS.min(end - start);
                let (parts, terms) = (take_columns(&mut parts, width), terms.from(start));
                tree.first_pass(FirstPass { parts, root_node, kept, terms, stride });
                start += width;
                continue;
            }
            let Aligned(staged) = self.staged.get_or_insert_with(blank);
            let inputs = self.source.filled().saturating_sub(start).div_ceil(stride).min(8);
            let width = (STAGED_TERMS / inputs.next_power_of_two()).min(end - start);
            let staged = &mut staged[..inputs * width];
            for (index, words) in staged.chunks_mut(width).enumerate() {
                self.source.convert(self.prime, start + index * stride, words)?;
            }
            let parts = take_columns(&mut parts, width);
            tree.first_pass(FirstPass {
                parts,
                root_node,
                kept,
                terms: Terms::Wide(staged),
                stride: width,
            });
            start += width;
        }
        Ok(())
    }
}

fn blank() -> Aligned<[u64; STAGED_TERMS]> {
    Aligned([0; _])
}

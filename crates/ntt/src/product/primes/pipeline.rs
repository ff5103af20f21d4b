//! Running a recipe: its scratch memory, its threads, and its segments in order.

use super::recipe::ScratchSizes;
use super::segment::Segment;
use super::sequence::Excerpt;
use super::{Recipe, Sequence, Split};
use crate::crt::Basis;
use crate::error::{Result, ensure};
use crate::product::Sink;
use crate::runtime::memory::{self, CACHE_LINE};
use crate::runtime::{Context, InstructionSet, TracedWork, Workers, threads};
use crate::transform::RowWork;
use crate::transform::{Input, Transform};
use modmath_core::isa::Word;

#[derive(Clone, Copy)]
pub(super) struct Pipeline<'a, W> {
    pub isa: InstructionSet,
    pub recipe: &'a Recipe,
    pub basis: &'a Basis<W>,
}

/// What all segments of a product share.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a, W> {
    pub operands: [Sequence<'a>; 2],
    /// Has the second operand's transform modulo each prime, or is empty if it is yet to be transformed.
    pub spectrum: &'a [W],
}

impl<W> Inputs<'_, W> {
    /// For a segment that is only written, as its residues are known.
    pub const NONE: Self = Self { operands: [Sequence::Signed(&[]); 2], spectrum: &[] };
}

impl<'a, W: Word> Pipeline<'a, W> {
    pub fn new(cx: Context, recipe: &'a Recipe, basis: &'a Basis<W>) -> Self {
        Self { isa: cx.isa, recipe, basis }
    }

    /// Fills `out`. `prepared` is what [`transform`](Self::transform) made of the second operand.
    pub fn run(
        self,
        cx: Context,
        operands: [Sequence; 2],
        prepared: Option<&[W]>,
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        let (algorithm, primes) = (self.recipe.grid.algorithm, self.recipe.primes);
        cx.trace(|| TracedWork::PowerOfTwo {
            algorithm,
            form: self.basis.primes[0].kernel.name(),
            primes,
        });
        let total = operands[0].len() + operands[1].len() - 1;
        let mut terms = total.saturating_sub(self.recipe.request.wanted.start);
        if matches!(self.recipe.split, Split::OneSegment | Split::Wrapped) {
            terms = terms.min(self.recipe.segment_terms());
        }
        // Past the last term there is only its carry.
        let body_len = out.len().min(sink.bytes_for(terms));

        let sized = self.recipe.for_terms(terms);
        let threads = sized.threads(cx);
        let sizes = sized.scratch(threads);
        // A streamed operand's transform is about half the work of a segment.
        let (once, whole) = (usize::from(sizes.spectrum > 0), 2 * sized.segments());
        let carry = cx.with_scratch(sizes.words(), |scratch| {
            threads::enter(threads, || {
                let (streamed, scratch) = scratch.split_at_mut(sizes.spectrum);
                let workers = Workers { threads: sizes.threads_per_team, scratch };
                // Only a streamed product has a spectrum to fill. Otherwise the second operand is prepared,
                // is the first again, or is transformed within the segment.
                self.fill_spectrum(cx.part(once, once + whole), operands[1], streamed, workers)?;
                let inputs = Inputs { operands, spectrum: prepared.unwrap_or(streamed) };
                self.segments(
                    cx.part(whole, once + whole),
                    inputs,
                    sink,
                    (out, body_len),
                    sizes,
                    scratch,
                )
            })
        })?;
        let rest = &mut out[body_len..];
        rest.fill(0);
        sink.add_carry(rest, carry);
        Ok(())
    }

    /// Fills `spectrum`, if there is any, with the transform of `second` for each prime.
    pub(super) fn fill_spectrum(
        self,
        cx: Context,
        second: Sequence,
        spectrum: &mut [W],
        mut workers: Workers<W>,
    ) -> Result<()> {
        let (second, half) = (Excerpt::whole(self.isa, second), cx.part(1, 2 * self.recipe.primes));
        for (prime, matrix) in
            self.basis.primes.iter().zip(spectrum.chunks_mut(self.recipe.matrix_words()))
        {
            let transform =
                Transform { prime, grid: self.recipe.grid, root_node: self.recipe.root_node() };
            transform.forward_top(half, Input::Source(&second), matrix, workers.reborrow())?;
            transform.rows(half, RowWork::Prepare, matrix, workers.reborrow())?;
        }
        Ok(())
    }

    /// Fills the first `len` bytes of `out`, and returns their carry. Each team of threads takes runs of segments.
    fn segments(
        self,
        cx: Context,
        inputs: Inputs<W>,
        sink: &dyn Sink,
        (out, len): (&mut [u8], usize),
        sizes: ScratchSizes,
        scratch: &mut [W],
    ) -> Result<u128> {
        let (step, threads) = (self.recipe.segment_terms(), sizes.threads_per_team);
        let segment_bytes = sink.bytes_for(step);
        let count = len.div_ceil(segment_bytes);
        // Six-step leaves its last column pass to the output step.
        let tenths = if self.recipe.grid.is_six_step() { 7 } else { 9 };
        let (multiplying, writing) =
            (cx.part(tenths, 10 * count), cx.part(10 - tenths, 10 * count));

        let run_from = |first: usize, (out, len): (&mut [u8], usize), scratch: &mut [W]| {
            let (carries, scratch) = scratch.split_at_mut(sizes.carries);
            let carries = bytemuck::cast_slice_mut(carries);
            (0..len).step_by(segment_bytes).zip(first..).try_fold(0, |carry, (offset, index)| {
                let (start, bytes) = (
                    self.recipe.request.wanted.start + index * step,
                    segment_bytes.min(len - offset),
                );
                let segment = Segment::new(self, inputs, start, sink.terms_for(bytes));
                // Only a product of one segment has lent rows, so nothing that is written is lent again.
                let lent = lend(out, self.recipe.lent_rows() * self.recipe.grid.stride)?;
                segment.multiply(
                    multiplying,
                    sizes.workspace,
                    lent,
                    Workers { threads, scratch },
                )?;
                let (out, workers) = (&mut out[offset..][..bytes], Workers { threads, scratch });
                let own = segment.write(writing, sink, out, carries, workers)?;
                Ok(sink.add_carry(out, carry) + own)
            })
        };
        if sizes.teams == 1 {
            return run_from(0, (out, len), scratch);
        }
        let out = &mut out[..len];
        let shares = threads::shares(count, sizes.teams);
        let mut carries = memory::zeroed::<u128>(shares.clone().count())?;
        let runs = threads::split(out, segment_bytes, shares.clone()).zip(&mut carries);
        let teams = Workers { threads: sizes.teams, scratch };
        teams.for_each(sizes.per_team, runs, |((first, out), carry), scratch| {
            let len = out.len();
            run_from(first, (out, len), scratch).map(|own| *carry = own)
        })?;
        Ok(sink.join_runs(threads::split(out, segment_bytes, shares).map(|(_, run)| run), &carries))
    }
}

/// `len` words of the result's buffer, from its first cache line on.
fn lend<W: Word>(out: &mut [u8], len: usize) -> Result<&mut [W]> {
    if len == 0 {
        return Ok(&mut []);
    }
    let start = out.as_ptr().addr().wrapping_neg() % CACHE_LINE;
    let lent = start..start + len * size_of::<W>();
    ensure(lent.end <= out.len(), "a result was shorter than its product's plan counted on")?;
    Ok(bytemuck::cast_slice_mut(&mut out[lent]))
}

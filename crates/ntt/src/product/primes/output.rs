//! From a segment's residues to the result: six-step's last column pass, CRT and carries.
//!
//! Each task keeps carries of its own, and a short serial step adds those in.

use super::parked::{Parked, Unpacked};
use super::pipeline::Pipeline;
use super::segment::Segment;
use crate::crt::Garner;
use crate::error::Result;
use crate::kernel::Region;
use crate::product::{GROUP, Sink};
use crate::runtime::memory::Aligned;
use crate::runtime::threads::{shares, split};
use crate::runtime::{Context, Workers};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::six_step::{Drain, Stacked};
use crate::transform::{Output, Transform};
use crate::tuning::{CRT_TERMS, UNREPORTED_BYTES};
use modmath_core::isa::Word;

/// CRT with the sink that takes its terms.
pub(crate) struct Recombiner<'a, W> {
    garner: Garner<'a, W>,
    sink: &'a dyn Sink,
    /// The index in the whole product of the first term that it writes.
    first_term: usize,
    /// Whether the residues modulo the only prime are the result, so that the sink has nothing to do.
    is_direct: bool,
    /// `Some` if the first prime has no matrix, but has left these digits.
    parked: Option<Parked<'a>>,
}

/// The part of a result that six-step's last column pass writes, seen as a matrix too.
pub(crate) struct ResultRows<'a> {
    pub bytes: &'a mut [u8],
    /// The rows that the result has. The last may be cut short.
    pub count: usize,
    /// The rows at the top of the transform's matrix that are no part of the result.
    pub skipped: usize,
}

impl<'a, W: Word> Recombiner<'a, W> {
    pub fn new(garner: Garner<'a, W>, sink: &'a dyn Sink, first_term: usize) -> Self {
        let is_direct = sink.takes_residues() && sink.group_bytes() >= GROUP * size_of::<W>();
        Self { garner, sink, first_term, is_direct, parked: None }
    }

    /// Undoes the column pass on the `matrices` of all primes, and writes each strip to the `result`
    /// while it is in cache.
    ///
    /// A task takes neighbouring columns, and so a piece of every row. Each piece starts from a carry
    /// of 0. `carries` gets the carry out of each, task by task and row by row, for the caller to add in.
    pub fn write_strips(
        &self,
        cx: Context,
        (transforms, matrices): (Stacked<W>, impl Matrix<W>),
        result: ResultRows,
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<()> {
        let mut rows = Submatrix::new(result.bytes, self.sink.bytes_for(transforms.grid.row_len));
        let mut task_carries = carries.chunks_mut(result.count);
        transforms.inverse_columns(cx, Output::Unscaled, matrices, workers, |columns| {
            let carries = task_carries.next().unwrap_or_default();
            carries.fill(0);
            StripWriter {
                recombiner: self,
                transforms: &transforms,
                skipped_rows: result.skipped,
                out: rows.take_columns(self.sink.bytes_for(columns.len())),
                carries,
                unpacked: self.parked.map(|_| Aligned([0; _])),
            }
        })
    }

    /// Fills `out` from `carry` and each prime's `residues`, whose first is that of term
    /// `first_term + offset`. Returns the carry out.
    fn recombine<'r>(
        &self,
        out: &mut [u8],
        mut residues: impl Iterator<Item = &'r mut [W]>,
        offset: usize,
        mut carry: u128,
    ) -> u128 {
        if self.is_direct {
            let residues = residues.next().unwrap_or_default();
            if self.sink.group_bytes() == GROUP * size_of::<W>() {
                self.garner.only_digit(bytemuck::cast_slice_mut(out), residues);
            } else {
                self.garner.only_digit_widened(bytemuck::cast_slice_mut(out), residues);
            }
            return 0;
        }
        let (sink, len) = (self.sink, self.sink.terms_for(out.len()));
        let known = usize::from(self.parked.is_some());
        self.garner.digits(
            residues.map(|residues| &mut residues[..len]),
            known,
            |terms, digits| {
                let bytes = sink.bytes_for(terms.start)..out.len().min(sink.bytes_for(terms.end));
                carry = sink.write(
                    &mut out[bytes],
                    digits,
                    self.first_term + offset + terms.start,
                    carry,
                );
            },
        );
        carry
    }
}

impl<W: Word> Segment<'_, W> {
    /// Fills `out` from the matrices that [`multiply`](Self::multiply) has left at the start of the
    /// scratch, and returns the carry out of it. `carries` is room for the tasks' own.
    pub fn write(
        &self,
        cx: Context,
        sink: &dyn Sink,
        out: &mut [u8],
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<u128> {
        let garner = Garner::new(cx.isa, self.pipeline.basis, self.grid.len());
        let write =
            if self.grid.is_six_step() { Self::write_by_strips } else { Self::write_by_runs };
        write(self, cx, Recombiner::new(garner, sink, self.start), out, carries, workers)
    }

    /// Radix-2 has left the terms in order, so each task takes a run of them, with one carry.
    fn write_by_runs(
        &self,
        cx: Context,
        recombiner: Recombiner<W>,
        out: &mut [u8],
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<u128> {
        let (recipe, sink) = (self.pipeline.recipe, recombiner.sink);
        // Shares of the whole length, which are those that the carries were counted for.
        let shares = shares(recipe.len().div_ceil(CRT_TERMS), workers.threads);
        let (unit, total) = (sink.bytes_for(CRT_TERMS), out.len());
        // What is swept only once need not stay in cache.
        let chunk =
            if recombiner.is_direct { UNREPORTED_BYTES / size_of::<W>() } else { CRT_TERMS };
        // Each prime's matrix is a row of this one.
        let mut residues = Submatrix::new(workers.scratch, recipe.matrix_words());
        residues.take_columns(recipe.overlap);

        let runs = split(out, unit, shares.clone()).zip(&mut *carries);
        let tasks =
            runs.map(move |run| (residues.take_columns(sink.terms_for(run.0.1.len())), run));
        let workers = Workers::<W>::without_scratch(workers.threads);
        workers.for_each(0, tasks, |(mut residues, ((first, out), carry)), _| {
            *carry = 0;
            for (index, out) in out.chunks_mut(sink.bytes_for(chunk)).enumerate() {
                let (mut own, offset) =
                    (residues.take_columns(chunk), first * CRT_TERMS + index * chunk);
                *carry = recombiner.recombine(out, own.rows(0, 1), offset, *carry);
                cx.part(out.len(), total).done()?;
            }
            Ok(())
        })?;
        Ok(sink.join_runs(split(out, unit, shares).map(|(_, run)| run), carries))
    }

    /// Six-step has yet to undo its column pass.
    fn write_by_strips(
        &self,
        cx: Context,
        recombiner: Recombiner<W>,
        out: &mut [u8],
        carries: &mut [u128],
        Workers { threads, scratch }: Workers<W>,
    ) -> Result<u128> {
        let Self { pipeline: Pipeline { recipe, basis, .. }, grid, terms, .. } = *self;
        let (sink, rows) = (recombiner.sink, terms.div_ceil(grid.row_len));
        let (parked, scratch) = scratch.split_at_mut(recipe.parked_words());
        let (matrices, scratch) = scratch.split_at_mut(recipe.matrices() * recipe.matrix_words());
        let parked = Parked { isa: cx.isa, bytes: bytemuck::cast_slice(parked), rows: grid.rows };
        let recombiner =
            Recombiner { parked: (!parked.bytes.is_empty()).then_some(parked), ..recombiner };
        let primes = &basis.primes[recipe.primes - recipe.matrices()..];

        cx.touch_pages(out)?;
        let transform = Transform { prime: &basis.primes[0], grid, root_node: recipe.root_node() };
        recombiner.write_strips(
            cx,
            (transform.stacked(primes, recipe.grid.rows), Submatrix::new(matrices, grid.stride)),
            ResultRows { bytes: out, count: rows, skipped: recipe.overlap / grid.row_len },
            carries,
            Workers { threads, scratch },
        )?;

        // Each piece's carry goes in where the piece ends, and ripples on from there.
        let len = out.len();
        let end =
            move |row: usize, column: usize| len.min(sink.bytes_for(row * grid.row_len + column));
        let ends = grid
            .column_shares(threads)
            .flat_map(|columns| (0..rows).map(move |row| end(row, columns.end)));
        Ok(ends.zip(carries).map(|(end, carry)| sink.add_carry(&mut out[end..], *carry)).sum())
    }
}

/// One task's columns of the result.
struct StripWriter<'a, W> {
    recombiner: &'a Recombiner<'a, W>,
    transforms: &'a Stacked<'a, W>,
    skipped_rows: usize,
    /// The columns that are yet to be written.
    out: Submatrix<'a, u8>,
    /// For each row, the carry out of what is written.
    carries: &'a mut [u128],
    /// `Some` if there are parked digits.
    unpacked: Option<Unpacked>,
}

impl<W: Word> StripWriter<'_, W> {
    fn strip_bytes(&self) -> usize {
        self.recombiner.sink.bytes_for(self.transforms.grid.strip_width)
    }
}

impl<W: Word> Drain<W> for StripWriter<'_, W> {
    const ACCESS: Access = Access::Read;

    fn destination(&self) -> Region {
        self.out.region(self.carries.len(), self.strip_bytes())
    }

    fn take(&mut self, column: usize, mut strip: Submatrix<W>) -> Result<()> {
        let Stacked { grid, spacing, .. } = *self.transforms;
        let mut out = self.out.take_columns(self.strip_bytes());
        for (row, carry) in self.carries.iter_mut().enumerate() {
            if let out @ [_, ..] = out.row(row) {
                let parked = self.recombiner.parked.zip(self.unpacked.as_mut());
                let first =
                    parked.map(|(parked, room)| parked.digits(room, row, column, grid.strip_width));
                let per_prime =
                    first.into_iter().chain(strip.rows(self.skipped_rows + row, spacing));
                *carry =
                    self.recombiner.recombine(out, per_prime, row * grid.row_len + column, *carry);
            }
        }
        Ok(())
    }
}

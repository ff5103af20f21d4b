//! From a window's residues to the result: six-step's last column pass, CRT and carries.
//!
//! Each task keeps carries of its own, and a short serial step adds those in.

use super::Sink;
use super::pipeline::Pipeline;
use super::window::Window;
use crate::crt::Garner;
use crate::error::Result;
use crate::kernel::Region;
use crate::runtime::threads::{shares, split};
use crate::runtime::{Context, Workers};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::six_step::Drain;
use crate::transform::{Output, Transform};
use crate::tuning::{CRT_TERMS, UNREPORTED_BYTES};
use modmath_core::isa::Word;

pub(super) struct Recombiner<'a, W> {
    window: &'a Window<'a, W>,
    sink: &'a dyn Sink,
    garner: Garner<'a, W>,
    /// Whether the only digit is written where it is wanted, and the sink has nothing to do.
    is_direct: bool,
}

impl<'a, W: Word> Recombiner<'a, W> {
    pub fn new(window: &'a Window<'a, W>, sink: &'a dyn Sink) -> Self {
        let garner = Garner::new(window.pipeline.isa, window.pipeline.basis, window.grid.len());
        let is_direct =
            sink.takes_residues() && sink.group_bytes() == super::GROUP * size_of::<W>();
        Self { window, sink, garner, is_direct }
    }

    /// Fills `out` from the matrices at the start of the scratch, and returns its carry.
    pub fn write(
        &self,
        cx: Context,
        out: &mut [u8],
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<u128> {
        if self.window.grid.is_six_step() {
            self.by_strips(cx, out, carries, workers)
        } else {
            self.by_runs(cx, out, carries, workers)
        }
    }

    /// CRT for the terms that fill `out`, which start `offset` into the window. Returns the carry.
    fn recombine<'r>(
        &self,
        out: &mut [u8],
        mut residues: impl Iterator<Item = &'r mut [W]>,
        offset: usize,
        mut carry: u128,
    ) -> u128 {
        if self.is_direct {
            self.garner
                .only_digit(bytemuck::cast_slice_mut(out), residues.next().unwrap_or_default());
            return 0;
        }
        let (sink, len) = (self.sink, self.sink.terms_for(out.len()));
        self.garner.digits(residues.map(|residues| &mut residues[..len]), |terms, digits| {
            let bytes = sink.bytes_for(terms.start)..out.len().min(sink.bytes_for(terms.end));
            carry = sink.write(
                &mut out[bytes],
                digits,
                self.window.start + offset + terms.start,
                carry,
            );
        });
        carry
    }

    /// Radix-2 has left the terms in order, so each task takes a run of them, with one carry.
    fn by_runs(
        &self,
        cx: Context,
        out: &mut [u8],
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<u128> {
        let (recipe, sink) = (self.window.pipeline.recipe, self.sink);
        // Shares of the whole length, which are those that the carries were counted for.
        let shares = shares(recipe.len().div_ceil(CRT_TERMS), workers.threads);
        let (unit, total) = (sink.bytes_for(CRT_TERMS), out.len());
        // What is swept only once need not stay in cache.
        let chunk = if self.is_direct { UNREPORTED_BYTES / size_of::<W>() } else { CRT_TERMS };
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
                *carry = self.recombine(out, own.rows(0, 1), offset, *carry);
                cx.part(out.len(), total).done()?;
            }
            Ok(())
        })?;
        Ok(sink.join_runs(split(out, unit, shares).map(|(_, run)| run), carries))
    }

    /// A strip of columns has a piece of every row of the result, so each task has a carry per row.
    fn by_strips(
        &self,
        cx: Context,
        out: &mut [u8],
        carries: &mut [u128],
        workers: Workers<W>,
    ) -> Result<u128> {
        let Window { pipeline: Pipeline { recipe, basis, .. }, grid, terms, .. } = *self.window;
        let (sink, threads, rows) = (self.sink, workers.threads, terms.div_ceil(grid.row_len));
        let (matrices, scratch) =
            workers.scratch.split_at_mut(recipe.primes * recipe.matrix_words());

        cx.touch_pages(out)?;
        let mut result = Submatrix::new(out, sink.bytes_for(grid.row_len));
        let mut task_carries = carries.chunks_mut(rows);
        let transform = Transform { prime: &basis.primes[0], grid, root: recipe.root() };
        transform.stacked(&basis.primes, recipe.grid.rows).inverse_columns(
            cx,
            Output::Unscaled,
            Submatrix::new(matrices, grid.stride),
            Workers { threads, scratch },
            |columns| {
                let carries = task_carries.next().unwrap_or_default();
                carries.fill(0);
                ToResult {
                    recombiner: self,
                    out: result.take_columns(sink.bytes_for(columns.len())),
                    carries,
                }
            },
        )?;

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
struct ToResult<'a, W> {
    recombiner: &'a Recombiner<'a, W>,
    out: Submatrix<'a, u8>,
    /// One for each row.
    carries: &'a mut [u128],
}

impl<W: Word> ToResult<'_, W> {
    fn strip_bytes(&self) -> usize {
        self.recombiner.sink.bytes_for(self.recombiner.window.grid.strip_width)
    }
}

impl<W: Word> Drain<W> for ToResult<'_, W> {
    const ACCESS: Access = Access::Read;

    fn destination(&self) -> Region {
        self.out.region(self.carries.len(), self.strip_bytes())
    }

    fn take(&mut self, column: usize, mut strip: Submatrix<W>) -> Result<()> {
        let Window { pipeline: Pipeline { recipe, .. }, grid, .. } = self.recombiner.window;
        let mut out = self.out.take_columns(self.strip_bytes());
        for (row, carry) in self.carries.iter_mut().enumerate() {
            let per_prime = strip.rows(recipe.overlap / grid.row_len + row, recipe.grid.rows);
            if let out @ [_, ..] = out.row(row) {
                *carry =
                    self.recombiner.recombine(out, per_prime, row * grid.row_len + column, *carry);
            }
        }
        Ok(())
    }
}

//! Rows of two sequences times a 2 x 2 matrix of sequences. Each is transformed once, and each sum of two
//! products is added up in the leaves, so `r` rows take `4 + 4 r` transforms in place of `12 r`.
//!
//! There are two teams of threads. Team `j` transforms column `j` of the matrix and item `j` of each row,
//! and writes item `j` of each result. They meet only where the leaves are multiplied.

use super::Sequence;
use super::pipeline::{Inputs, Pipeline};
use super::segment::Segment;
use super::sequence::Excerpt;
use crate::error::Result;
use crate::product::{Sink, TwoByTwo};
use crate::runtime::{Context, TracedWork, Workers, threads};
use crate::transform::{Input, Output, Transform};
use modmath_core::isa::Word;

/// The scratch of one team.
struct Team<'a, W> {
    /// The transforms of the two entries of its column, each modulo every prime.
    entries: &'a mut [W],
    carries: &'a mut [u128],
    /// A matrix for each prime, and then the threads' own scratch.
    scratch: &'a mut [W],
    threads: usize,
}

impl<W: Word> Pipeline<'_, W> {
    /// See [`PrimeProduct::rows_times_matrix`](super::PrimeProduct::rows_times_matrix).
    pub fn rows_times_matrix(
        self,
        cx: Context,
        rows: &[[Sequence; 2]],
        m: TwoByTwo<Sequence>,
        sink: &dyn Sink,
        out: &mut [[Vec<u64>; 2]],
    ) -> Result<()> {
        let (recipe, form) = (self.recipe, self.basis.primes[0].kernel.name());
        let (algorithm, primes) = (recipe.grid.algorithm, recipe.primes);
        cx.trace(|| TracedWork::PowerOfTwo { algorithm, form, primes });
        let threads = recipe.threads(cx);
        let (sizes, spectrum_words) = (recipe.scratch(threads), primes * recipe.matrix_words());
        // A quarter of the work on one row, or on the matrix.
        let quarter = cx.part(1, 4 + 4 * rows.len());

        cx.with_scratch(sizes.words(), |mut rest: &mut [W]| {
            let mut take = |words: usize| rest.split_off_mut(..words).unwrap_or_default();
            let mut teams = [(); 2].map(|()| Team {
                entries: take(2 * spectrum_words),
                carries: bytemuck::cast_slice_mut(take(sizes.carries)),
                scratch: take(sizes.per_team - sizes.carries),
                threads: sizes.threads_per_team,
            });
            threads::enter(threads, || {
                on_both(cx, threads, &mut teams, [0, 1], |team, j| {
                    let spectra = team.entries.chunks_mut(spectrum_words);
                    m.iter().zip(spectra).try_for_each(|(row, spectrum)| {
                        let workers = Workers { threads: team.threads, scratch: team.scratch };
                        self.fill_spectrum(quarter, row[j], spectrum, workers)
                    })
                })?;
                for (&row, sums) in rows.iter().zip(out) {
                    on_both(cx, threads, &mut teams, row, |team, operand| {
                        self.forward_tops(quarter.part(1, 2), team, operand)
                    })?;
                    self.multiply_rows(quarter, threads, &mut teams)?;
                    on_both(cx, threads, &mut teams, sums.each_mut(), |team, sum| {
                        self.write_sum(quarter, team, row, sink, bytemuck::cast_slice_mut(sum))
                    })?;
                }
                Ok(())
            })
        })
    }

    fn transforms(&self) -> impl Iterator<Item = Transform<'_, W>> {
        let grid = self.recipe.grid;
        self.basis.primes.iter().map(move |prime| Transform { prime, grid, root_node: 0 })
    }

    /// Takes `operand` through the top levels, into the team's matrix for each prime.
    fn forward_tops(self, cx: Context, team: &mut Team<W>, operand: Sequence) -> Result<()> {
        let (operand, each) = (Excerpt::whole(self.isa, operand), cx.part(1, self.recipe.primes));
        let (matrices, mut workers) = self.divide(team);
        self.transforms().zip(matrices).try_for_each(|(transform, matrix)| {
            transform.forward_top(each, Input::Source(&operand), matrix, workers.reborrow())
        })
    }

    /// Leaves the two sums in the two teams' matrices, with their top levels yet to be undone.
    fn multiply_rows(self, cx: Context, threads: usize, teams: &mut [Team<W>; 2]) -> Result<()> {
        let (primes, len) = (self.recipe.primes, self.recipe.matrix_words());
        for (index, transform) in self.transforms().enumerate() {
            let [(x, left, scratch), (y, right, _)] = teams.each_mut().map(|team| {
                let (matrices, scratch) = team.scratch.split_at_mut(primes * len);
                (&mut matrices[index * len..][..len], &*team.entries, scratch)
            });
            let m =
                [0, 1].map(|i| [left, right].map(|column| &column[(i * primes + index) * len..]));
            transform.rows_times_matrix(
                cx.part(1, primes),
                [x, y],
                m,
                Workers { threads, scratch },
            )?;
        }
        Ok(())
    }

    /// Fills `out` from the sum that [`multiply_rows`](Self::multiply_rows) has left with the team.
    fn write_sum(
        self,
        cx: Context,
        team: &mut Team<W>,
        operands: [Sequence; 2],
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        // Six-step leaves this to the output step.
        if !self.recipe.grid.is_six_step() {
            let (matrices, mut workers) = self.divide(team);
            for (transform, matrix) in self.transforms().zip(matrices) {
                transform.inverse_top(
                    cx.part(0, 1),
                    Output::Unscaled,
                    matrix,
                    workers.reborrow(),
                )?;
            }
        }
        // Past the last term there is only its carry.
        let body_len = out.len().min(sink.bytes_for(self.recipe.request.wanted.end));
        let (body, rest) = out.split_at_mut(body_len);
        let segment =
            Segment::whole(self, Inputs { operands, spectrum: &[] }, sink.terms_for(body_len));
        let workers = Workers { threads: team.threads, scratch: team.scratch };
        let carry = segment.write(cx, sink, body, team.carries, workers)?;
        rest.fill(0);
        sink.add_carry(rest, carry);
        Ok(())
    }

    /// A team's matrix for each prime, and its threads with the rest of its scratch.
    fn divide<'t>(
        self,
        team: &'t mut Team<W>,
    ) -> (impl Iterator<Item = &'t mut [W]>, Workers<'t, W>) {
        let len = self.recipe.matrix_words();
        let (matrices, scratch) = team.scratch.split_at_mut(self.recipe.primes * len);
        (matrices.chunks_mut(len), Workers { threads: team.threads, scratch })
    }
}

/// Has each team `work` on its own item: side by side, if there are several `threads`.
fn on_both<W: Send, T: Send>(
    cx: Context,
    threads: usize,
    [left, right]: &mut [Team<W>; 2],
    [first, second]: [T; 2],
    work: impl Fn(&mut Team<W>, T) -> Result<()> + Sync,
) -> Result<()> {
    let (first, second) = cx.join(threads > 1, |_| work(left, first), |_| work(right, second));
    first.and(second)
}

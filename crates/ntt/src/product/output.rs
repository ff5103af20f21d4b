//! From a window's residues to the result: the last inverse pass, CRT and carries.

use super::residues::Window;
use super::{GROUP, Product, Sink};
use crate::Algorithm;
use crate::kernel::{Lookahead, Region, Select};
use crate::memory::Band;
use crate::parallel::{Crew, shares, split};
use crate::transform::six_step::Grid;
use crate::tuning::{COLUMN_PACE, CRT_TERMS};

impl<W: Select> Product<W> {
    /// Fills `out` from `carry` and the matrices at the start of the scratch; returns the carry out.
    pub(super) fn write<S: Sink<W>>(
        &self,
        window: &Window,
        crew: Crew<W>,
        carries: &mut [u128],
        sink: &S,
        out: &mut [S::Item],
        carry: u128,
    ) -> u128 {
        let own = match self.recipe.algorithm {
            Algorithm::SixStep => self.write_by_strips(window, crew, carries, sink, out),
            _ => self.write_by_runs(window, crew, carries, sink, out),
        };
        sink.add_carry(out, carry) + own
    }

    /// A task takes a run of terms, with a carry of its own; a short serial step adds those in.
    fn write_by_runs<S: Sink<W>>(
        &self,
        window: &Window,
        crew: Crew<W>,
        carries: &mut [u128],
        sink: &S,
        out: &mut [S::Item],
    ) -> u128 {
        let garner = self.basis.garner(window.grid.len());
        let items = CRT_TERMS / GROUP * sink.items_per_group();
        // Shares of the whole length, which are those that the carries were counted for.
        let shares = shares(self.recipe.len().div_ceil(CRT_TERMS), crew.threads);
        let mut all = Band::whole(crew.scratch, self.recipe.matrix_words());
        all.split_off(self.recipe.lead);

        let tasks = split(out, items, shares.clone()).map(move |(first, out)| {
            (first, all.split_off(out.len().div_ceil(items) * CRT_TERMS), out)
        });
        Crew::<W>::without_scratch(crew.threads).for_each(
            0,
            tasks.zip(&mut *carries),
            |((first, mut residues, out), carry), _| {
                *carry = out.chunks_mut(items).zip(first..).fold(0, |carry, (out, index)| {
                    let mut residues =
                        residues.split_off(out.len().div_ceil(sink.items_per_group()) * GROUP);
                    sink.write(
                        out,
                        &garner.digits(residues.rows(0, 1)),
                        window.start + index * CRT_TERMS,
                        carry,
                    )
                });
            },
        );
        split(out, items, shares)
            .zip(carries)
            .fold(0, |carry, ((_, out), own)| sink.add_carry(out, carry) + *own)
    }

    /// A strip comes back for all primes at once, so that CRT finds it in cache. A task takes a band
    /// of strips from left to right, with a carry for each row; a short serial step adds those in.
    fn write_by_strips<S: Sink<W>>(
        &self,
        window: &Window,
        crew: Crew<W>,
        carries: &mut [u128],
        sink: &S,
        out: &mut [S::Item],
    ) -> u128 {
        let (grid, words) = (&window.grid, self.recipe.matrix_words());
        let items = |terms: usize| terms / GROUP * sink.items_per_group();
        let (first_row, rows) = (self.recipe.lead / grid.row, window.terms.div_ceil(grid.row));
        let garner = self.basis.garner(grid.len());
        let (matrices, scratch) = crew.scratch.split_at_mut(self.recipe.primes * words);
        let shares = shares(grid.strips(), crew.threads);

        // All matrices as one, so that a band of it has the same columns of each.
        let mut all = (Band::whole(matrices, grid.stride), Band::whole(out, items(grid.row)));
        let bands = shares.clone().map(move |strips| {
            let width = strips.len() * grid.strip;
            (all.0.split_off(width), all.1.split_off(items(width)), strips)
        });
        let tasks = bands.zip(carries.chunks_mut(rows));
        Crew { scratch, ..crew }.for_each(
            grid.strip_scratch(),
            tasks,
            |((mut residues, mut out, strips), carries), scratch| {
                carries.fill(0);
                for strip in strips.clone() {
                    let (mut residues, mut out) =
                        (residues.split_off(grid.strip), out.split_off(items(grid.strip)));
                    let destination =
                        Region::new(out.row(0).as_ptr(), rows, items(grid.strip), items(grid.row));
                    self.inverse_columns(
                        grid,
                        &mut residues,
                        scratch,
                        destination,
                        strip + 1 < strips.end,
                    );
                    for (row, carry) in carries.iter_mut().enumerate() {
                        let out = out.row(row);
                        if !out.is_empty() {
                            let len = out.len().div_ceil(sink.items_per_group()) * GROUP;
                            let per_prime = residues
                                .rows(first_row + row, self.recipe.grid.live)
                                .map(|row| &mut row[..len]);
                            *carry = sink.write(
                                out,
                                &garner.digits(per_prime),
                                window.start + row * grid.row + strip * grid.strip,
                                *carry,
                            );
                        }
                    }
                }
            },
        );

        let ends = shares.flat_map(|strips| {
            (0..rows).map(move |row| items(row * grid.row + strips.end * grid.strip))
        });
        let len = out.len();
        ends.zip(carries).map(|(end, carry)| sink.add_carry(&mut out[end.min(len)..], *carry)).sum()
    }

    /// Undoes the column pass on one strip of each matrix. Each fetches the next one's meanwhile; the
    /// last fetches the `destination` and, if `more` come, the first one's neighbour.
    fn inverse_columns(
        &self,
        grid: &Grid,
        strips: &mut Band<W>,
        scratch: &mut [W],
        destination: Region,
        more: bool,
    ) {
        let rows_per_matrix = self.recipe.grid.live;
        for (index, channel) in self.basis.channels.iter().enumerate() {
            let next = if index + 1 < self.recipe.primes {
                [grid.region(strips.row((index + 1) * rows_per_matrix).as_ptr()), Region::EMPTY]
            } else {
                [
                    destination,
                    if more {
                        grid.region(strips.row(0).as_ptr_range().end)
                    } else {
                        Region::EMPTY
                    },
                ]
            };
            let lookahead = Lookahead::new(next, COLUMN_PACE);
            grid.with_rows(strips.rows(index * rows_per_matrix, 1), scratch, |rows| {
                channel
                    .transform
                    .tree()
                    .fetching(&lookahead)
                    .inverse_truncated(rows, 0, grid.live, 1);
            });
        }
    }
}

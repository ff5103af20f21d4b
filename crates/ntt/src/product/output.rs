//! From a window's residues to the result: the last inverse pass, CRT and carries.
//!
//! Each task keeps carries of its own, and a short serial step adds those in.

use super::Sink;
use super::basis::Garner;
use super::window::{Job, Window};
use crate::kernel::{Lookahead, Region};
use crate::memory::Band;
use crate::parallel::{Crew, shares, split};
use crate::tuning::{COLUMN_PACE, CRT_TERMS};
use modmath_core::lanes::Word;
use std::ops::Range;

pub(super) struct Output<'a, W, S> {
    window: &'a Window<'a, W>,
    sink: &'a S,
    garner: Garner<'a, W>,
}

/// Neighbouring strips of a six-step window, which one task takes from left to right.
struct Strips<'a, W, T> {
    indices: Range<usize>,
    /// Of all matrices, one below the other.
    residues: Band<'a, W>,
    out: Band<'a, T>,
}

impl<'a, W: Word, S: Sink<W>> Output<'a, W, S> {
    pub fn new(window: &'a Window<'a, W>, sink: &'a S) -> Self {
        Self { window, sink, garner: window.job.basis.garner(window.grid.len()) }
    }

    /// Fills `out` from the matrices at the start of the scratch, and returns its carry.
    pub fn write(&self, out: &mut [S::Item], carries: &mut [u128], crew: Crew<W>) -> u128 {
        if self.window.job.recipe.is_six_step() {
            self.by_strips(out, carries, crew)
        } else {
            self.by_runs(out, carries, crew)
        }
    }

    /// CRT for the terms that fill `out`, which start `offset` into the window.
    fn recombine<'r>(
        &self,
        out: &mut [S::Item],
        mut residues: impl Iterator<Item = &'r mut [W]>,
        offset: usize,
        carry: u128,
    ) -> u128 {
        if let Some(words) = self.sink.as_words(out) {
            self.garner.only_digit(words, residues.next().unwrap_or_default());
            return 0;
        }
        let len = self.sink.terms_for(out.len());
        let digits = self.garner.digits(residues.map(|residues| &mut residues[..len]));
        self.sink.write(out, &digits, self.window.start + offset, carry)
    }

    fn by_runs(&self, out: &mut [S::Item], carries: &mut [u128], crew: Crew<W>) -> u128 {
        let (recipe, items) = (self.window.job.recipe, self.sink.items_for(CRT_TERMS));
        // Shares of the whole length, which are those that the carries were counted for.
        let shares = shares(recipe.len().div_ceil(CRT_TERMS), crew.threads);
        let mut all = Band::whole(crew.scratch, recipe.matrix_words());
        all.split_off(recipe.lead);

        let runs = split(out, items, shares.clone()).zip(&mut *carries);
        let tasks = runs.map(move |run| (all.split_off(self.sink.terms_for(run.0.1.len())), run));
        let crew = Crew::<W>::without_scratch(crew.threads);
        crew.for_each(0, tasks, |(mut residues, ((first, out), carry)), _| {
            // What is swept only once need not stay in cache.
            if self.sink.as_words(out).is_some() {
                *carry = self.recombine(out, residues.rows(0, 1), first * CRT_TERMS, 0);
                return;
            }
            *carry = out.chunks_mut(items).zip(first..).fold(0, |carry, (out, index)| {
                let mut residues = residues.split_off(CRT_TERMS);
                self.recombine(out, residues.rows(0, 1), index * CRT_TERMS, carry)
            });
        });
        self.sink.join_runs(split(out, items, shares).map(|(_, run)| run), carries)
    }

    /// A strip comes back for all primes at once, so that CRT finds it in cache.
    fn by_strips(&self, out: &mut [S::Item], carries: &mut [u128], crew: Crew<W>) -> u128 {
        let Window { job: Job { recipe, .. }, grid, terms, .. } = self.window;
        let (rows, shares) = (terms.div_ceil(grid.row), shares(grid.strips(), crew.threads));
        let (matrices, scratch) = crew.scratch.split_at_mut(recipe.primes * recipe.matrix_words());

        let mut residues = Band::whole(matrices, grid.stride);
        let mut items = Band::whole(out, self.sink.items_for(grid.row));
        let tasks = shares.clone().map(move |indices| {
            let width = indices.len() * grid.strip;
            let out = items.split_off(self.sink.items_for(width));
            Strips { indices, residues: residues.split_off(width), out }
        });
        let (tasks, crew) = (tasks.zip(carries.chunks_mut(rows)), Crew { scratch, ..crew });
        crew.for_each(grid.strip_scratch(), tasks, |(strips, carries), scratch| {
            self.write_strips(strips, carries, scratch);
        });

        let len = out.len();
        let end = |row, strips| len.min(self.sink.items_for(row * grid.row + strips * grid.strip));
        let ends = shares.flat_map(|share| (0..rows).map(move |row| end(row, share.end)));
        ends.zip(carries).map(|(end, carry)| self.sink.add_carry(&mut out[end..], *carry)).sum()
    }

    /// Leaves a carry for each row.
    fn write_strips(
        &self,
        mut strips: Strips<W, S::Item>,
        carries: &mut [u128],
        scratch: &mut [W],
    ) {
        let Window { job: Job { recipe, .. }, grid, .. } = self.window;
        let (width, stride) = (self.sink.items_for(grid.strip), self.sink.items_for(grid.row));
        carries.fill(0);
        for index in strips.indices.clone() {
            let mut residues = strips.residues.split_off(grid.strip);
            let mut out = strips.out.split_off(width);
            let destination = Region::new(out.row(0).as_ptr(), carries.len(), width, stride);
            let neighbour = match strips.residues.row(0) {
                [] => Region::EMPTY,
                row => grid.region(row.as_ptr()),
            };
            self.undo_columns(&mut residues, scratch, [destination, neighbour]);

            for (row, carry) in carries.iter_mut().enumerate() {
                let per_prime = residues.rows(recipe.lead / grid.row + row, recipe.grid.live);
                if let out @ [_, ..] = out.row(row) {
                    *carry =
                        self.recombine(out, per_prime, row * grid.row + index * grid.strip, *carry);
                }
            }
        }
    }

    /// Undoes the column pass on one strip of each matrix. Each fetches the next one's meanwhile,
    /// and the last what comes `afterwards`.
    fn undo_columns(&self, strips: &mut Band<W>, scratch: &mut [W], afterwards: [Region; 2]) {
        let Window { job: Job { recipe, basis, .. }, grid, .. } = self.window;
        for (index, channel) in basis.channels.iter().enumerate() {
            let next = match strips.row((index + 1) * recipe.grid.live) {
                [] => afterwards,
                row => [grid.region(row.as_ptr()), Region::EMPTY],
            };
            let lookahead = Lookahead::new(next, COLUMN_PACE);
            let tree = channel.transform.tree().fetching(&lookahead);
            let stored = strips.rows(index * recipe.grid.live, 1);
            grid.with_rows(stored, scratch, |rows| tree.inverse_truncated(rows, 0, grid.live, 1));
        }
    }
}

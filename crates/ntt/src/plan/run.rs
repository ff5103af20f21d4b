//! Running a plan: the choice of algorithm and threads, and the passes of each.

use super::Plan;
use crate::kernel::{Blocks, Conversion};
use crate::parallel::{self, Crew};
use crate::transform::six_step::{Grid, prefetch_words};
use crate::transform::{Tree, bit_reversal, subtree_words};
use crate::tuning::{
    BATCH_BYTES, PLAN_BYTES_PER_PRODUCT_BYTE, PLAN_SIX_STEP_MIN_BYTES, PREFETCH_ROWS,
};
use crate::{Algorithm, Result, Word};
use modmath_core::Modulus;

/// Two vectors of any kernel.
const MIN_ROW: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Inverse,
}

pub(super) fn grid<W>(len: usize) -> Grid {
    Grid::new(len, MIN_ROW, size_of::<W>())
}

impl<W: Word> Plan<W> {
    /// Transforms each `len` words of `data`.
    pub(super) fn run(&self, data: &mut [W], direction: Direction, natural: bool) -> Result<()> {
        if self.len == 1 {
            data.iter_mut()
                .for_each(|word| *word = W::truncate(self.transform.ring.reduce((*word).into())));
            return Ok(());
        }
        let threads_for = |words: usize| {
            parallel::threads_for(words * size_of::<W>() / PLAN_BYTES_PER_PRODUCT_BYTE)
        };
        // Threads take whole transforms if there are enough, and otherwise share each.
        let (count, most) = (data.len() / self.len, threads_for(data.len()));
        let shared = if count >= most || self.engine.algorithm == Algorithm::Radix2 {
            1
        } else {
            threads_for(self.len)
        };
        let teams = if shared > 1 { 1 } else { most.min(count).max(1) };
        let six_step = match self.engine.algorithm {
            Algorithm::Auto => shared > 1 || self.len * size_of::<W>() >= PLAN_SIX_STEP_MIN_BYTES,
            pinned => pinned == Algorithm::SixStep && self.len >= 2 * MIN_ROW,
        };
        let words = shared
            * self.row_scratch().max(if six_step { grid::<W>(self.len).strip_words() } else { 0 });

        let mut work = |scratch: &mut [W]| {
            let tasks = data.chunks_mut(self.len.max(BATCH_BYTES));
            Crew { threads: teams, scratch }.for_each(words, tasks, |task, scratch| {
                for data in task.chunks_mut(self.len) {
                    let crew = Crew { threads: shared, scratch };
                    parallel::enter(shared, || match direction {
                        Direction::Forward => self.forward_one(data, natural, six_step, crew),
                        Direction::Inverse => self.inverse_one(data, natural, six_step, crew),
                    });
                }
            });
        };
        if words == 0 {
            work(&mut []);
            return Ok(());
        }
        self.engine.resources().scratch.lend(teams * words, work)
    }

    /// Whether the tables reach the leaves. If not, each row makes its own.
    fn table_is_complete(&self) -> bool {
        (self.len << self.node) <= 2 * self.transform.entries()
    }

    fn row_scratch(&self) -> usize {
        if self.table_is_complete() { 0 } else { subtree_words(grid::<W>(self.len).row) }
    }

    /// A radix-2 transform with all its twiddles is one row.
    fn row_len(&self, six_step: bool) -> usize {
        if six_step || !self.table_is_complete() { grid::<W>(self.len).row } else { self.len }
    }

    fn forward_one(&self, data: &mut [W], natural: bool, six_step: bool, mut crew: Crew<W>) {
        let (tree, row_len) = (self.transform.tree(), self.row_len(six_step));
        if six_step {
            let grid = grid::<W>(self.len);
            grid.for_each_strip(data, crew.reborrow(), |mut strip, buffer| {
                for (row, words) in buffer.chunks_mut(grid.strip).enumerate() {
                    prefetch_words(strip.row(row + PREFETCH_ROWS));
                    tree.kernel.import_from(words, strip.row(row));
                }
                grid.forward_strip(&tree, self.node, buffer, grid.live, strip);
            });
        } else {
            tree.kernel.convert(Conversion::Import, data);
            tree.descend(Blocks::whole(data, self.node), row_len, &|_| ());
        }
        self.rows(data, row_len, crew.reborrow(), |tree, row| tree.forward(row));
        if natural {
            bit_reversal::permute(data, crew.threads);
        }
    }

    fn inverse_one(&self, data: &mut [W], natural: bool, six_step: bool, mut crew: Crew<W>) {
        let (tree, row_len) = (self.transform.tree(), self.row_len(six_step));
        if natural {
            bit_reversal::permute(data, crew.threads);
        }
        self.rows(data, row_len, crew.reborrow(), |tree, row| tree.inverse(row, self.scale));
        if six_step {
            let grid = grid::<W>(self.len);
            grid.for_each_strip(data, crew, |mut strip, buffer| {
                for (row, words) in buffer.chunks_mut(grid.strip).enumerate() {
                    prefetch_words(strip.row(row + PREFETCH_ROWS));
                    words.copy_from_slice(strip.row(row));
                }
                grid.inverse_strip(&tree, self.node, buffer);
                tree.kernel.convert(Conversion::Export, buffer);
                grid.store_strip(buffer, strip);
            });
        } else {
            tree.ascend(Blocks::whole(data, self.node), row_len, &|_| ());
            tree.kernel.convert(Conversion::Export, data);
        }
    }

    /// Runs `work` on each row, with its twiddles.
    fn rows(
        &self,
        data: &mut [W],
        row_len: usize,
        crew: Crew<W>,
        work: impl Fn(&Tree<W>, Blocks<W>) + Sync,
    ) {
        let rows = data.chunks_mut(row_len).zip(self.node * (self.len >> row_len.ilog2())..);
        crew.for_each(self.row_scratch(), rows, |(row, node), scratch| {
            let (tree, node) = self.transform.subtree(node, row_len, scratch);
            work(&tree, Blocks::whole(row, node));
        });
    }
}

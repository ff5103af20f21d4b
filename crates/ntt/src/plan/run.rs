//! Running a plan: the choice of algorithm and threads, and the passes of each.

use super::Plan;
use crate::kernel::{Blocks, Cross, Direction, Lookahead, Region};
use crate::parallel::{self, Crew};
use crate::transform::six_step::Grid;
use crate::transform::{Tree, Unit, bit_reversal, subtree_words};
use crate::tuning::{COLUMN_PACE, PLAN_BYTES_PER_PRODUCT_BYTE, PLAN_SIX_STEP_MIN_BYTES};
use crate::{Algorithm, Result, Word};
use modmath_core::Modulus;

/// Two vectors of any kernel, which is the least that its bottom takes.
const MIN_ROW: usize = 32;

/// What to do to each transform.
#[derive(Clone, Copy)]
struct Task {
    direction: Direction,
    natural: bool,
    /// For six-step.
    grid: Option<Grid>,
}

pub(super) fn grid<W>(len: usize, threads: usize) -> Grid {
    Grid::new(len, MIN_ROW, size_of::<W>(), threads)
}

impl<W: Word> Plan<W> {
    /// Transforms each `len` words of `data`.
    pub(super) fn run(&self, data: &mut [W], direction: Direction, natural: bool) -> Result<()> {
        let threads_for = |words: usize| {
            parallel::threads_for(words * size_of::<W>() / PLAN_BYTES_PER_PRODUCT_BYTE)
        };
        // Threads take whole transforms if there are enough, and otherwise share each.
        let (count, most) = (data.len() >> self.len.ilog2(), threads_for(data.len()));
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
        let task = Task { direction, natural, grid: six_step.then(|| grid::<W>(self.len, shared)) };
        let words = shared * self.row_scratch();

        if most == 1 && words == 0 && count == 1 {
            self.transform_one(data, task, Crew::without_scratch(1));
            return Ok(());
        }
        let work = |scratch: &mut [W]| {
            let runs = parallel::split(data, self.len, parallel::shares(count, teams));
            Crew { threads: teams, scratch }.for_each(words, runs, |(_, run), scratch| {
                for data in run.chunks_mut(self.len) {
                    parallel::enter(shared, || {
                        self.transform_one(data, task, Crew { threads: shared, scratch })
                    });
                }
            });
        };
        self.engine.resources().scratch.lend(teams * words, work)
    }

    /// Whether the tables reach the leaves. If not, each row makes its own.
    fn table_is_complete(&self) -> bool {
        (self.len << self.node) <= 2 * self.transform.entries()
    }

    /// Rows are longest for one thread.
    fn row_scratch(&self) -> usize {
        if self.table_is_complete() { 0 } else { subtree_words(grid::<W>(self.len, 1).row) }
    }

    fn transform_one(&self, data: &mut [W], task: Task, mut crew: Crew<W>) {
        if self.len <= 2 {
            return self.transform_tiny(data, task.direction);
        }
        let (tree, threads) = (self.transform.tree(), crew.threads);
        let row = match task.grid {
            Some(grid) => grid.row,
            None if self.table_is_complete() => self.len / 2,
            None => grid::<W>(self.len, 1).row,
        };
        let columns = |data: &mut [W], crew: Crew<W>| match task.grid {
            None => self.top_levels(&tree, task.direction, data, row),
            Some(grid) => grid.for_each_strip(data, crew, |rows, _, next| {
                let lookahead =
                    Lookahead::new([next.unwrap_or(Region::EMPTY), Region::EMPTY], COLUMN_PACE);
                self.top_levels(
                    &self.transform.tree().fetching(&lookahead),
                    task.direction,
                    rows,
                    1,
                );
            }),
        };
        if task.direction == Direction::Forward {
            columns(data, crew.reborrow());
            self.rows(data, row, crew.reborrow(), |tree, rows| tree.forward(rows));
        }
        if task.natural {
            bit_reversal::permute(data, threads);
        }
        if task.direction == Direction::Inverse {
            self.rows(data, row, crew.reborrow(), |tree, rows| tree.inverse(rows));
            columns(data, crew);
        }
    }

    /// The levels above blocks of `stop`. The outermost also takes in any words, or scales and
    /// reduces the result, which saves a sweep.
    fn top_levels<U: Unit<W>>(
        &self,
        tree: &Tree<W>,
        direction: Direction,
        data: &mut [U],
        stop: usize,
    ) {
        let size = data.len() / 2;
        if direction == Direction::Forward {
            let (left, right) = data.split_at_mut(size);
            U::cross(tree, Cross::First, left, right, tree.twiddles.forward.get(self.node));
            tree.descend(Blocks { data, size, node: 2 * self.node }, stop, &|_| ());
        } else {
            tree.ascend(Blocks { data, size, node: 2 * self.node }, stop, &|_| ());
            let (left, right) = data.split_at_mut(size);
            U::cross(tree, Cross::Last(self.scales[0]), left, right, self.scales[1]);
        }
    }

    /// Runs `work` on the rows, with their twiddles.
    fn rows(
        &self,
        data: &mut [W],
        size: usize,
        crew: Crew<W>,
        work: impl Fn(&Tree<W>, Blocks<W>) + Sync,
    ) {
        let first = self.node * (self.len >> size.ilog2());
        if crew.threads == 1 && self.table_is_complete() {
            return work(&self.transform.tree(), Blocks { data, size, node: first });
        }
        crew.for_each(
            self.row_scratch(),
            data.chunks_mut(size).zip(first..),
            |(row, node), scratch| {
                let (tree, node) = self.transform.subtree(node, size, scratch);
                work(&tree, Blocks::whole(row, node));
            },
        );
    }

    /// One or two words have no levels below the outermost.
    fn transform_tiny(&self, data: &mut [W], direction: Direction) {
        let ring = &self.transform.ring;
        data.iter_mut().for_each(|word| *word = W::truncate(ring.reduce((*word).into())));
        if let [left, right] = data {
            let (x, y): (u64, u64) = ((*left).into(), (*right).into());
            // The one twiddle is a fourth root of unity, so its cube is its inverse.
            let w = if self.node == 0 { 1 } else { self.root.into() };
            let half = ring.modulus().div_ceil(2);
            [*left, *right] = match direction {
                Direction::Forward => [ring.add(x, ring.mul(w, y)), ring.sub(x, ring.mul(w, y))],
                Direction::Inverse => [ring.add(x, y), ring.mul(ring.pow(w, 3), ring.sub(x, y))]
                    .map(|z| ring.mul(z, half)),
            }
            .map(W::truncate);
        }
    }
}

//! The column pass and the row pass over one matrix, modulo one prime.

use super::io::Excerpt;
use super::{GROUP, Recipe};
use crate::kernel::{Blocks, Lookahead, Region};
use crate::parallel::{self, Crew};
use crate::transform::six_step::Grid;
use crate::transform::{Other, Transform, Tree};
use crate::tuning::{COLUMN_PACE, ROW_PACE};
use modmath_core::Modulus;
use modmath_core::lanes::Word;

pub(super) struct Passes<'a, W> {
    pub recipe: &'a Recipe,
    pub transform: &'a Transform<W>,
    /// The recipe's grid, perhaps truncated further.
    pub grid: Grid,
}

impl<W: Word> Passes<'_, W> {
    /// Transforms an operand all the way, into an [`Other::Spectrum`].
    pub fn prepare(&self, operand: &Excerpt<W>, matrix: &mut [W], mut crew: Crew<W>) {
        self.columns(operand, matrix, crew.reborrow());
        self.rows(matrix, Other::Same, crew, |tree, rows, _| tree.prepare(rows));
    }

    /// Leaves the rows of the cyclic product in `matrix`, their columns still transformed. The
    /// second operand is read only for [`Other::Blocks`].
    pub fn multiply(
        &self,
        [first, second]: &[Excerpt<W>; 2],
        matrix: &mut [W],
        mut other: Other<W>,
        mut crew: Crew<W>,
    ) {
        match &mut other {
            Other::Blocks(spare) if self.recipe.is_six_step() => {
                self.columns(first, matrix, crew.reborrow());
                self.columns(second, spare, crew.reborrow());
            }
            Other::Blocks(spare) => {
                let both = crew.threads > 1;
                parallel::join(
                    both,
                    || self.top_levels(first, matrix),
                    || self.top_levels(second, spare),
                );
            }
            _ => self.columns(first, matrix, crew.reborrow()),
        }
        self.rows(matrix, other, crew, |tree, rows, other| tree.multiply(rows, other));
    }

    /// Adds the rows of one product to those of another.
    pub fn add(&self, sum: &mut [W], more: &[W]) {
        let Grid { row, stride, live, .. } = self.grid;
        for (sum, more) in sum.chunks_mut(stride).zip(more.chunks(stride)).take(live) {
            self.transform.kernel.add(&mut sum[..row], &more[..row]);
        }
    }

    /// Undoes [`top_levels`](Self::top_levels).
    pub fn undo_top_levels(&self, matrix: &mut [W]) {
        let Grid { row, live, .. } = self.grid;
        let data = &mut matrix[..self.grid.len()];
        self.transform.tree().inverse_truncated(data, 0, live * row, row);
    }

    /// The column pass of radix-2, whose rows lie end to end.
    fn top_levels(&self, operand: &Excerpt<W>, matrix: &mut [W]) {
        let Grid { row, live, .. } = self.grid;
        let data = &mut matrix[..self.grid.len()];
        let tree = self.transform.tree();
        if let Some(terms) = operand.terms().filter(|_| self.grid.height() >= 8) {
            return tree.forward_truncated_from(terms, data, live * row, row);
        }
        let filled = operand.filled().next_multiple_of(GROUP);
        self.load(operand, 0, &mut data[..filled]);
        tree.forward_truncated(data, 0, filled, live * row, row);
    }

    /// Loads an operand and transforms it down to rows.
    fn columns(&self, operand: &Excerpt<W>, matrix: &mut [W], crew: Crew<W>) {
        if !self.recipe.is_six_step() {
            return self.top_levels(operand, matrix);
        }
        let grid = &self.grid;
        let filled = operand.filled().div_ceil(grid.row);
        grid.for_each_strip(matrix, crew, |rows, column, next_strip| {
            for (index, row) in rows[..filled].iter_mut().enumerate() {
                self.load(operand, index * grid.row + column, row);
            }
            let next = match next_strip {
                Some(strip) => [operand.region(grid, column + grid.strip), strip],
                None => [Region::EMPTY; 2],
            };
            let lookahead = Lookahead::new(next, COLUMN_PACE);
            let tree = self.transform.tree().fetching(&lookahead);
            tree.forward_truncated(rows, 0, filled, grid.live, 1);
        });
    }

    fn load(&self, operand: &Excerpt<W>, start: usize, data: &mut [W]) {
        operand.load(start, data, &*self.transform.kernel, self.transform.ring.modulus());
    }

    /// Runs `work` on the live rows, each with its twiddles and its part of `other`.
    fn rows(
        &self,
        matrix: &mut [W],
        mut other: Other<W>,
        crew: Crew<W>,
        work: impl Fn(&Tree<W>, Blocks<W>, Other<W>) + Sync,
    ) {
        let Grid { row: size, stride, live, .. } = self.grid;
        let shares = parallel::shares(live, crew.threads);
        let runs = parallel::split(matrix, stride, shares);
        let tasks = runs.map(|(first, run)| (first, other.take(run.len()), run));
        crew.for_each(self.recipe.row_scratch(), tasks, |(first, mut other, run), scratch| {
            if stride == size && self.recipe.table_is_complete() {
                let rows = Blocks { data: run, size, node: first };
                return work(&self.transform.tree(), rows, other);
            }
            let mut rows = run.chunks_mut(stride).zip(first..).peekable();
            while let Some((row, index)) = rows.next() {
                let own = other.take(stride);
                let next = rows.peek().map_or(Region::EMPTY, |(row, _)| Region::of(&row[..size]));
                let lookahead = Lookahead::new([next, other.region(size)], ROW_PACE);
                let (tree, node) = self.transform.subtree(index, size / self.recipe.leaf, scratch);
                work(&tree.fetching(&lookahead), Blocks::whole(&mut row[..size], node), own);
            }
        });
    }
}

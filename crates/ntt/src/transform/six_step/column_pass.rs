//! The column pass: the top levels of the transform, on one strip of columns at a time. Each thread
//! takes neighbouring strips from left to right, and prefetches the next one as it works.

use crate::error::Result;
use crate::kernel::{AnyBlocks, Blocks, Prefetcher, Region};
use crate::runtime::threads::shares;
use crate::runtime::{Context, Workers};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::source::Loader;
use crate::transform::tree::Tree;
use crate::transform::{Grid, Input, NttPrime, Output, Source, Transform};
use crate::tuning::column_prefetch_rate;
use modmath_core::Modulus;
use modmath_core::isa::Word;
use std::ops::Range;

/// Takes the finished strips of one task, from left to right, while they are in cache.
pub(crate) trait Drain<W>: Send {
    /// Whether the matrix must have the finished strips too.
    const ACCESS: Access;

    /// The memory that taking the next strip will write.
    fn destination(&self) -> Region;

    /// `strip` starts at `column`.
    fn take(&mut self, column: usize, strip: Submatrix<W>) -> Result<()>;
}

/// For a result that is wanted in the matrix alone.
pub(crate) struct Discard;

impl<W> Drain<W> for Discard {
    const ACCESS: Access = Access::Update;

    fn destination(&self) -> Region {
        Region::EMPTY
    }

    fn take(&mut self, _column: usize, _strip: Submatrix<W>) -> Result<()> {
        Ok(())
    }
}

/// The same transform modulo several primes, with their matrices one below the other.
pub(crate) struct Stacked<'a, W> {
    primes: &'a [NttPrime<W>],
    /// The rows from the start of one matrix to that of the next.
    pub spacing: usize,
    pub grid: Grid,
    root_node: usize,
}

impl<'a, W: Word> Transform<'a, W> {
    /// Takes `input` down to rows, in `matrix`.
    pub fn forward_columns(
        &self,
        cx: Context,
        input: Input,
        matrix: impl Matrix<W>,
        workers: Workers<W>,
    ) -> Result<()> {
        let (grid, each_strip) = (&self.grid, cx.part(1, self.grid.strips()));
        let access = if let Input::InPlace = input { Access::Update } else { Access::Write };
        let tasks = grid.tasks(matrix, workers.threads);
        workers.for_each(grid.scratch_if_truncated(), tasks, |(columns, mut matrix), scratch| {
            for column in columns.step_by(grid.strip_width) {
                let mut strip = matrix.take_columns(grid.strip_width);
                let next = matrix.region(grid.rows, grid.strip_width);
                strip.lend(access, |strip| {
                    self.forward_strip(input, column, strip, next, scratch)
                })?;
                each_strip.done()?;
            }
            Ok(())
        })
    }

    fn forward_strip(
        &self,
        input: Input,
        column: usize,
        mut strip: Submatrix<W>,
        next_strip: Region,
        scratch: &mut [W],
    ) -> Result<()> {
        let (grid, stored) = (&self.grid, strip.rows(0, 1));
        let next_terms = match input {
            Input::InPlace => Region::EMPTY,
            Input::Source(source) => {
                source.region(column + grid.strip_width, grid.strip_width, grid.row_len)
            }
        };
        let prefetcher = Prefetcher::new([next_terms, next_strip], column_prefetch_rate());
        let tree = self.prime.tree().prefetching(&prefetcher);
        grid.with_full_height(stored, scratch, &mut |rows| match input {
            Input::InPlace => {
                tree.forward_from_words(rows, self.root_node, 1);
                Ok(())
            }
            Input::Source(source) => self.load_strip(&tree, source, column, rows),
        })
    }

    /// Loads a strip, and runs its top three levels on the way in. With `e = height / 8`, step `r` of that
    /// reads rows `r`, `r + e`, ..., `r + 7e`. The other levels then run down to blocks of one row, which
    /// is the `1` in the tree's calls. A strip of under eight rows is loaded first, and then transformed.
    fn load_strip(
        &self,
        tree: &Tree<W>,
        source: &dyn Source,
        column: usize,
        rows: &mut [&mut [W]],
    ) -> Result<()> {
        let (Grid { row_len, rows: kept, .. }, rows_per_eighth) = (self.grid, rows.len() / 8);
        let mut loader = Loader::new(source, self.prime.ring.modulus());
        if rows_per_eighth == 0 {
            for (index, row) in rows.iter_mut().enumerate() {
                loader.load(tree, index * row_len + column, row)?;
            }
            tree.forward_truncated(rows, self.root_node, rows.len(), kept, 1);
            return Ok(());
        }
        let kept_eighths = kept.div_ceil(rows_per_eighth);
        for row in 0..rows_per_eighth {
            // This block only cuts the rows into parts, so its node is not read.
            let mut whole = AnyBlocks::Rows(Blocks::whole(rows, 0));
            loader.first_pass(
                tree,
                whole.parts(0, row),
                self.root_node,
                kept_eighths,
                row * row_len + column,
                rows_per_eighth * row_len,
            )?;
        }
        tree.forward_eighths(rows, self.root_node, kept, 1);
        Ok(())
    }

    /// This transform modulo each of `primes`, on matrices that start `spacing` rows apart.
    pub fn stacked(&self, primes: &'a [NttPrime<W>], spacing: usize) -> Stacked<'a, W> {
        Stacked { primes, spacing, grid: self.grid, root_node: self.root_node }
    }
}

impl<W: Word> Stacked<'_, W> {
    /// Undoes the column pass. A strip comes back for all primes at once, so that CRT finds it in
    /// cache. `drain_for` is called for the columns of each task, from left to right.
    pub fn inverse_columns<D: Drain<W>>(
        &self,
        cx: Context,
        output: Output<W>,
        matrices: impl Matrix<W>,
        workers: Workers<W>,
        mut drain_for: impl FnMut(Range<usize>) -> D + Send,
    ) -> Result<()> {
        let (grid, each_strip) = (&self.grid, cx.part(1, self.grid.strips()));
        let tasks = grid.tasks(matrices, workers.threads);
        let tasks = tasks.map(move |(columns, part)| (drain_for(columns.clone()), columns, part));
        workers.for_each(grid.scratch_if_truncated(), tasks, |task, scratch| {
            let (mut drain, columns, mut matrices) = task;
            for column in columns.step_by(grid.strip_width) {
                let mut strip = matrices.take_columns(grid.strip_width);
                let afterwards =
                    [drain.destination(), matrices.region(grid.rows, grid.strip_width)];
                strip.lend(D::ACCESS, |mut strip| {
                    self.inverse_strip(output, strip.reborrow(), afterwards, scratch);
                    drain.take(column, strip)
                })?;
                each_strip.done()?;
            }
            Ok(())
        })
    }

    /// Each prime prefetches the next one's part of the strip, and the last what comes `afterwards`.
    fn inverse_strip(
        &self,
        output: Output<W>,
        mut strip: Submatrix<W>,
        afterwards: [Region; 2],
        scratch: &mut [W],
    ) {
        let grid = &self.grid;
        for (index, prime) in self.primes.iter().enumerate() {
            let mut own = strip.take_rows(self.spacing);
            let is_last = index + 1 == self.primes.len();
            let next = [strip.region(grid.rows, grid.strip_width), Region::EMPTY];
            let prefetcher =
                Prefetcher::new(if is_last { afterwards } else { next }, column_prefetch_rate());
            let tree = prime.tree().prefetching(&prefetcher);
            grid.with_full_height(own.rows(0, 1), scratch, &mut |rows| {
                tree.inverse_to(output, rows, self.root_node, grid.rows, 1);
            });
        }
    }
}

impl Grid {
    /// The columns of each task of a column pass.
    pub fn column_shares(&self, threads: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let width = self.strip_width;
        shares(self.strips(), threads).map(move |strips| strips.start * width..strips.end * width)
    }

    /// The same, each with its part of the `matrix`.
    pub(in crate::transform) fn tasks<W, M: Matrix<W>>(
        &self,
        mut matrix: M,
        threads: usize,
    ) -> impl Iterator<Item = (Range<usize>, M)> + use<W, M> {
        self.column_shares(threads)
            .map(move |columns| (columns.clone(), matrix.take_columns(columns.len())))
    }

    fn scratch_if_truncated(&self) -> usize {
        if self.rows < self.height() { self.strip_scratch() } else { 0 }
    }
}

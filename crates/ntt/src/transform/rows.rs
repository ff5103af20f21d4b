//! The row pass of both algorithms. Each row is a subtree that fits in cache. In a product it goes
//! forward, is multiplied and comes back before the next row is touched.

use super::Grid;
use crate::error::Result;
use crate::kernel::{Blocks, Direction, Prefetcher, Region};
use crate::runtime::threads::shares;
use crate::runtime::{Context, Workers};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::radix2::SecondOperand;
use crate::transform::tree::Tree;
use crate::transform::{Transform, subtree_words};
use crate::tuning::{UNREPORTED_BYTES, row_prefetch_rate};
use modmath_core::isa::Word;

/// What happens to each row. `M` holds a second matrix of the same shape.
pub(crate) enum RowWork<'a, W, M> {
    /// [`Tree::forward`].
    Forward,
    /// [`Tree::inverse`].
    Inverse,
    /// [`Tree::prepare`].
    Prepare,
    /// [`Tree::multiply`], by the row itself.
    Square,
    /// The same by the rows of a matrix that has been through its top levels only.
    Multiply(M),
    /// The same by rows that have been through `Prepare`.
    MultiplyPrepared(&'a [W]),
}

impl<'a, W, M> RowWork<'a, W, M> {
    /// Any work but `Multiply`, which holds no second matrix, in the type of work in RAM.
    pub fn without_matrix<'b>(mut self) -> RowWork<'a, W, &'b mut [W]> {
        self.take(usize::MAX, |_| &mut [][..])
    }

    /// The same work on the second matrix as `convert` gives it, and on the first `words` of a
    /// prepared one, which are taken off.
    fn take<'b, N>(
        &'b mut self,
        words: usize,
        convert: impl FnOnce(&'b mut M) -> N,
    ) -> RowWork<'a, W, N> {
        match self {
            Self::Forward => RowWork::Forward,
            Self::Inverse => RowWork::Inverse,
            Self::Prepare => RowWork::Prepare,
            Self::Square => RowWork::Square,
            Self::Multiply(matrix) => RowWork::Multiply(convert(matrix)),
            Self::MultiplyPrepared(rows) => RowWork::MultiplyPrepared(
                rows.split_off(..words.min(rows.len())).unwrap_or_default(),
            ),
        }
    }
}

impl<W: Word> RowWork<'_, W, &mut [W]> {
    fn run(self, tree: &Tree<W>, rows: Blocks<W>) {
        match self {
            Self::Forward => tree.forward(rows),
            Self::Inverse => tree.inverse(rows),
            Self::Prepare => tree.prepare(rows),
            Self::Square => tree.multiply(rows, SecondOperand::Same),
            Self::Multiply(words) => tree.multiply(rows, SecondOperand::Untransformed(words)),
            Self::MultiplyPrepared(words) => tree.multiply(rows, SecondOperand::Prepared(words)),
        }
    }
}

impl<W: Word> Transform<'_, W> {
    /// [`each_row`](Self::each_row) for matrices in RAM.
    pub fn rows(
        &self,
        cx: Context,
        mut work: RowWork<W, &mut [W]>,
        data: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let Grid { row_len, stride, rows, .. } = self.grid;
        let is_small = rows * row_len * size_of::<W>() <= UNREPORTED_BYTES;
        if is_small && workers.threads == 1 && stride == row_len && self.row_scratch(&work) == 0 {
            let blocks = Blocks {
                data: &mut data[..rows * row_len],
                size: row_len,
                node: self.first_node(),
            };
            work.run(&self.prime.tree(), blocks);
            return cx.done();
        }
        let work = work.take(usize::MAX, |second| Submatrix::new(second, stride));
        self.each_row(cx, work, Submatrix::new(data, stride), workers)
    }

    /// Does `work` to the rows that are kept.
    pub fn each_row<M: Matrix<W>>(
        &self,
        cx: Context,
        mut work: RowWork<W, M>,
        mut matrix: M,
        workers: Workers<W>,
    ) -> Result<()> {
        let Grid { row_len, stride, rows, .. } = self.grid;
        let (each_row, scratch, leaves) =
            (cx.part(1, rows), self.row_scratch(&work), self.leaves(&work));
        // What fits in the last-level cache comes fast enough unasked.
        let rate = if self.grid.is_six_step() || scratch > 0 { row_prefetch_rate() } else { None };
        let tasks = shares(rows, workers.threads).map(move |indices| {
            let count = indices.len();
            (indices, matrix.take_rows(count), work.take(count * stride, |m| m.take_rows(count)))
        });
        workers.for_each(scratch, tasks, |(indices, mut matrix, mut work), scratch| {
            for index in indices {
                let (mut row, own) = (matrix.take_rows(1), work.take(stride, |m| m.take_rows(1)));
                let next_second = match &work {
                    RowWork::Multiply(second) => second.region(1, row_len),
                    RowWork::MultiplyPrepared(words) => {
                        Region::of(words.get(..row_len).unwrap_or_default())
                    }
                    _ => Region::EMPTY,
                };
                let prefetcher = rate
                    .map(|rate| Prefetcher::new([matrix.region(1, row_len), next_second], rate));
                let node = self.first_node() + index;
                let (tree, node) = match work {
                    RowWork::Forward | RowWork::Prepare => {
                        self.prime.subtree_for(Direction::Forward, node, leaves, scratch)
                    }
                    RowWork::Inverse => {
                        self.prime.subtree_for(Direction::Inverse, node, leaves, scratch)
                    }
                    _ => self.prime.subtree(node, leaves, scratch),
                };
                let tree = prefetcher.as_ref().map_or(tree, |ahead| tree.prefetching(ahead));
                row.lend(Access::Update, |mut row| {
                    let row = Blocks::whole(&mut row.row(0)[..row_len], node);
                    run_in_ram(own, &tree, row)
                })?;
                each_row.done()?;
            }
            Ok(())
        })
    }

    /// Fills each row of `sum` by [`Tree::sum_of_products`], from `pairs` of matrices that have been through
    /// [`RowWork::Prepare`].
    pub fn sum_of_products<'p>(
        &self,
        cx: Context,
        sum: &mut [W],
        pairs: impl Iterator<Item = [&'p [W]; 2]> + Clone + Sync,
        workers: Workers<W>,
    ) -> Result<()> {
        let Grid { row_len, stride, rows, .. } = self.grid;
        let product = RowWork::<W, ()>::Square;
        let (scratch, leaves) = (self.row_scratch(&product), self.leaves(&product));
        let is_small = rows * row_len * size_of::<W>() <= UNREPORTED_BYTES;
        // Rows that lie end to end, and have their twiddles in the table, can go together.
        let together = if is_small && workers.threads == 1 && stride == row_len && scratch == 0 {
            rows
        } else {
            1
        };
        let tasks = sum.chunks_mut(together * stride).zip((0..rows).step_by(together));
        workers.for_each(scratch, tasks, |(sum, index), scratch| {
            let (tree, node) = self.prime.subtree(self.first_node() + index, leaves, scratch);
            let sum = Blocks { data: &mut sum[..together * row_len], size: row_len, node };
            tree.sum_of_products(
                sum,
                pairs.clone().map(|pair| pair.map(|all| &all[index * stride..])),
            );
            cx.part(together, rows).done()
        })
    }

    /// A thread's scratch for the twiddles of a row: none if the prime's tables have them all.
    fn row_scratch<M>(&self, work: &RowWork<W, M>) -> usize {
        let leaves = self.leaves(work);
        if self.prime.covers(self.first_node() + self.grid.rows - 1, leaves) {
            0
        } else {
            subtree_words(leaves)
        }
    }

    /// The nodes at the bottom of a row's subtree.
    fn leaves<M>(&self, work: &RowWork<W, M>) -> usize {
        match work {
            RowWork::Forward | RowWork::Inverse => self.grid.row_len,
            _ => self.grid.row_len >> self.prime.kernel.leaf().ilog2(),
        }
    }

    /// The node of the first row.
    fn first_node(&self) -> usize {
        self.root_node * self.grid.height()
    }
}

/// Runs `work` on one row, with the second operand's row, if there is one, lent into RAM.
fn run_in_ram<W: Word>(
    mut work: RowWork<W, impl Matrix<W>>,
    tree: &Tree<W>,
    row: Blocks<W>,
) -> Result<()> {
    if let RowWork::Multiply(second) = &mut work {
        return second.lend(Access::Read, |mut second| {
            RowWork::Multiply(second.row(0)).run(tree, row);
            Ok(())
        });
    }
    work.without_matrix().run(tree, row);
    Ok(())
}

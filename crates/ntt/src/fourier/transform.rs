//! The steps of a wrapped product, and how threads share them.

use super::tree::Tree;
use super::{Layout, Shape, table};
use crate::error::Result;
use crate::kernel::Direction;
use crate::kernel::fourier::{FourierKernel, MAX_STREAMS, kernel};
use crate::kernel::limbs::add_signed;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, InstructionSet, Workers, threads};
use crate::storage::{Matrix, Submatrix};
use crate::tuning::FOURIER_MAX_TOP_LEVELS;
use std::iter::repeat;
use std::sync::Arc;

/// As for [`Tree::walk`], but for several threads at once.
type AtLeaves<'a, const N: usize> = dyn Fn([&mut [f64]; N], usize, &[f64]) + Sync + 'a;

/// The second operand of a product.
#[derive(Clone, Copy)]
pub(crate) enum Factor<'a> {
    /// The first again.
    Same,
    /// It takes a second matrix of scratch.
    Limbs(&'a [u64]),
    /// As [`Transform::spectrum`] leaves it.
    Spectrum(&'a [f64]),
}

/// A transform that is ready to run. Its operands are shorter than the cycle.
pub(crate) struct Transform<'a> {
    layout: Layout,
    kernel: &'a dyn FourierKernel,
    table: Arc<Buffer>,
}

impl<'a> Transform<'a> {
    /// `layout` was planned for `isa`.
    pub fn new(cx: Context, isa: &'a InstructionSet, layout: Layout) -> Result<Self> {
        let kernel = kernel(isa).expect("only a back end with a kernel gets a layout");
        Ok(Self { layout, kernel, table: table::get(cx, kernel, layout.shape)? })
    }

    /// Fills `matrix` with the leaves of `limbs`.
    pub fn spectrum(
        &self,
        cx: Context,
        matrix: &mut [f64],
        limbs: &[u64],
        threads: usize,
    ) -> Result<()> {
        self.forward_columns(cx.part(1, 2), [(&mut *matrix, limbs)], threads)?;
        self.rows(cx.part(1, 2), [matrix], 0, threads, &|_, _, _| ())
    }

    /// Finds a number that is congruent to the product, and equal to it if the operands together are
    /// shorter than the cycle. Fills `out`, of up to a cycle, with its low limbs, and returns the
    /// carry out of a full cycle, which is within ±2^36.
    ///
    /// The scratch has one or two matrices, and then the layout's carries.
    pub fn multiply(
        &self,
        cx: Context,
        out: &mut [u64],
        first: &[u64],
        second: Factor,
        Workers { threads, scratch }: Workers<f64>,
    ) -> Result<i64> {
        let (matrix, mut scratch) = scratch.split_at_mut(self.layout.shape.matrix_len());
        threads::enter(threads, move || {
            let (quarter, half) = (cx.part(1, 4), cx.part(1, 2));
            let multiply = |leaves: &mut [f64], other: Option<&[f64]>, entries: &[f64]| {
                self.kernel.multiply_leaves(leaves, other, self.layout.shape.leaf, entries)
            };
            if let Factor::Limbs(second) = second {
                let spare = scratch.split_off_mut(..matrix.len()).unwrap_or_default();
                self.forward_columns(quarter, [(matrix, first), (spare, second)], threads)?;
                self.rows(half, [matrix, spare], 1, threads, &|[leaves, other], _, entries| {
                    multiply(leaves, Some(other), entries)
                })?;
            } else {
                self.forward_columns(quarter, [(matrix, first)], threads)?;
                self.rows(half, [matrix], 1, threads, &|[leaves], block, entries| {
                    let start = (block - (1 << block.ilog2())) * leaves.len();
                    let other = match second {
                        Factor::Spectrum(spectrum) => Some(&spectrum[start..]),
                        _ => None,
                    };
                    multiply(leaves, other.map(|other| &other[..leaves.len()]), entries)
                })?;
            }
            self.inverse_columns(quarter, out, matrix, bytemuck::cast_slice_mut(scratch), threads)
        })
    }

    fn tree(&self) -> Tree<'_> {
        Tree::new(self.kernel, self.table.words(), self.layout.shape)
    }

    /// Takes each operand down to the rows of its matrix.
    fn forward_columns<const N: usize>(
        &self,
        cx: Context,
        operands: [(&mut [f64], &[u64]); N],
        threads: usize,
    ) -> Result<()> {
        let (layout @ Layout { shape, rows, strips }, tree) = (self.layout, self.tree());
        let tasks = operands.into_iter().flat_map(|(matrix, limbs)| {
            self.strips(matrix, shape.matrix_len() / rows).enumerate().zip(repeat(limbs))
        });
        for_each(threads, tasks, |((index, strip), limbs)| {
            self.with_rows(strip, &mut |strip| {
                for (row, terms) in strip.iter_mut().enumerate() {
                    let first = shape.limbs((row * strips + index) * layout.strip_terms());
                    let place = [first, shape.limbs(shape.terms())];
                    self.kernel.import(terms, limbs, place, shape.bits, tree.table);
                }
                tree.columns(Direction::Forward, strip, 1);
            });
            cx.part(1, N * strips).done()
        })
    }

    /// [`Tree::walk`] on each row.
    fn rows<const N: usize>(
        &self,
        cx: Context,
        mut matrices: [&mut [f64]; N],
        results: usize,
        threads: usize,
        at_leaves: &AtLeaves<N>,
    ) -> Result<()> {
        let (Layout { shape, rows, .. }, tree) = (self.layout, self.tree());
        let len = shape.matrix_len() / rows;
        let tasks = (rows..2 * rows).map(move |block| {
            (matrices.each_mut().map(|rest| rest.split_off_mut(..len).unwrap_or_default()), block)
        });
        for_each(threads, tasks, |(row, block)| {
            tree.walk(row, results, block, shape.levels - rows.ilog2(), &mut { at_leaves });
            cx.part(1, rows).done()
        })
    }

    /// From the rows of a product to its limbs. `out` is a matrix too, whose rows are those of each
    /// stream in turn.
    fn inverse_columns(
        &self,
        cx: Context,
        out: &mut [u64],
        matrix: &mut [f64],
        carries: &mut [i64],
        threads: usize,
    ) -> Result<i64> {
        let (layout @ Layout { shape, rows, strips }, tree) = (self.layout, self.tree());
        let (Shape { streams, bits, .. }, scale) = (shape, shape.scale());
        let results = self.strips(out, shape.limbs(layout.row_terms()));
        let tasks = self.strips(matrix, shape.matrix_len() / rows).zip(results);
        let tasks = tasks.zip(carries.chunks_mut(rows * streams));
        for_each(threads, tasks, |((strip, mut result), carries)| {
            self.with_rows(strip, &mut |strip| {
                tree.columns(Direction::Inverse, strip, 1);
                for (row, carries) in carries.chunks_mut(streams).enumerate() {
                    let mut limbs = listed::<_, MAX_STREAMS>(result.rows(row, rows));
                    self.kernel.export(strip[row], &mut limbs, carries, (bits, scale), tree.table);
                }
            });
            cx.part(1, strips).done()
        })?;

        let (width, mut carry_out) = (shape.limbs(layout.strip_terms()), 0);
        for (index, carries) in carries[..layout.carries()].chunks(streams).enumerate() {
            let (strip, row) = (index >> rows.ilog2(), index & (rows - 1));
            for (stream, &carry) in carries.iter().enumerate() {
                let end = ((stream * rows + row) * strips + strip + 1) * width;
                carry_out += out.get_mut(end..).map_or(0, |above| add_signed(above, carry));
            }
        }
        Ok(carry_out)
    }

    /// The strips of a matrix whose rows have `row_len` items.
    fn strips<'m, T: Send>(
        &self,
        matrix: &'m mut [T],
        row_len: usize,
    ) -> impl Iterator<Item = Submatrix<'m, T>> + use<'m, T> {
        let (mut matrix, strips) = (Submatrix::new(matrix, row_len), self.layout.strips);
        (0..strips).map(move |_| matrix.take_columns(row_len >> strips.ilog2()))
    }

    /// Lends `work` the rows of a strip.
    fn with_rows(&self, mut strip: Submatrix<f64>, work: &mut dyn FnMut(&mut [&mut [f64]])) {
        match self.layout.rows {
            // Filling the whole list would be felt in a small product.
            1 => work(&mut [strip.row(0)]),
            rows => {
                work(&mut listed::<_, { 1 << FOURIER_MAX_TOP_LEVELS }>(strip.rows(0, 1))[..rows])
            }
        }
    }
}

fn for_each<I: Iterator + Send>(
    threads: usize,
    tasks: I,
    work: impl Fn(I::Item) -> Result<()> + Sync,
) -> Result<()> {
    Workers::<f64>::without_scratch(threads).for_each(0, tasks, |task, _| work(task))
}

/// The first `N` of `rows`, with empty ones for those that are missing.
fn listed<'a, T, const N: usize>(mut rows: impl Iterator<Item = &'a mut [T]>) -> [&'a mut [T]; N] {
    std::array::from_fn(|_| rows.next().unwrap_or_default())
}

//! One product of integers modulo `2^(64 cycle) + 1`, in three steps that threads can share:
//!
//! 1. For each strip: cut the operands' limbs into digits, run the levels across the lanes, and then the
//!    *top levels*, which split the matrix into rows. A matrix of one row has no top levels.
//! 2. For each row: run the other levels forward, multiply the leaves, and run those levels back.
//! 3. For each strip: undo step 1's levels, round the coefficients, and carry them into limbs.

use super::passes::Passes;
use super::{Partition, Shape, table};
use crate::error::Result;
use crate::kernel::Direction;
use crate::kernel::fourier::{FourierKernel, MAX_STREAMS, Streams, kernel};
use crate::kernel::limbs::add_signed;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, InstructionSet, Workers, threads};
use crate::storage::{Matrix, Submatrix};
use crate::tuning::FOURIER_MAX_TOP_LEVELS;
use std::iter::repeat;
use std::sync::{Arc, Mutex, PoisonError};

/// What [`Passes::walk`] does at the leaves, when several threads walk at once.
pub(super) type SharedAtLeaves<'a, const N: usize> =
    dyn Fn([&mut [f64]; N], usize, &[f64]) + Sync + 'a;

/// The number of the block that is the whole matrix.
const WHOLE_MATRIX: usize = 1;

/// The second operand of a product.
#[derive(Clone, Copy)]
pub(crate) enum SecondOperand<'a> {
    /// The first operand again.
    Same,
    /// An integer that is yet to be transformed, in a second matrix of scratch.
    Limbs(&'a [u64]),
    /// A matrix that [`FourierTransform::spectrum`] has filled.
    Spectrum(&'a [f64]),
}

/// A transform that is ready to run. Its operands are shorter than the cycle.
pub(crate) struct FourierTransform<'a> {
    pub(super) partition: Partition,
    pub(super) kernel: &'a dyn FourierKernel,
    table: Arc<Buffer>,
    measures_norms: bool,
}

impl<'a> FourierTransform<'a> {
    /// `partition` must have been planned for `isa`.
    pub fn new(cx: Context, isa: &'a InstructionSet, partition: Partition) -> Result<Self> {
        let kernel = kernel(isa).expect("only a back end with a kernel gets a partition");
        let table = table::get(cx, kernel, partition.shape)?;
        Ok(Self { partition, kernel, table, measures_norms: false })
    }

    /// With `measures_norms`, [`multiply`](Self::multiply) checks the bound on the operands' own norms. That allows
    /// a shape which is not exact for all operands of their lengths.
    pub fn measuring_norms(self, measures_norms: bool) -> Self {
        Self { measures_norms, ..self }
    }

    /// Fills `matrix` with the forward transform of the integer `limbs`, for many products.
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

    /// Finds a `W ≡ first * second` modulo `2^(64 cycle) + 1`. If the operands together are shorter than
    /// the cycle, `W` is their product.
    ///
    /// Fills `out`, which has up to `cycle` limbs, with the low limbs of `W`. If it has all `cycle`,
    /// this returns the signed carry above them, within ±2^36. Otherwise the returned value means nothing.
    ///
    /// If the transform [measures norms](Self::measuring_norms) and they are too large for an exact product, this
    /// returns `None` and writes nothing. Such a transform must not be given a spectrum, whose norm it cannot know.
    ///
    /// The scratch holds a matrix, another if `second` is limbs, and then the partition's carries.
    pub fn multiply(
        &self,
        cx: Context,
        out: &mut [u64],
        first: &[u64],
        second: SecondOperand,
        Workers { threads, scratch }: Workers<f64>,
    ) -> Result<Option<i64>> {
        let shape = self.partition.shape;
        let (matrix, mut scratch) = scratch.split_at_mut(shape.matrix_len());
        threads::enter(threads, move || {
            let (for_columns, for_rows, inverted) = (cx.part(1, 4), cx.part(1, 2), 1);
            let multiply = |leaves: &mut [f64], other: Option<&[f64]>, entries: &[f64]| {
                self.kernel.multiply_leaves(leaves, other, shape.leaf, entries)
            };
            if let SecondOperand::Limbs(second) = second {
                let spare = scratch.split_off_mut(..matrix.len()).unwrap_or_default();
                let squares =
                    self.forward_columns(for_columns, [(matrix, first), (spare, second)], threads)?;
                if !shape.is_exact_for_squares(squares) {
                    return Ok(None);
                }
                self.rows(
                    for_rows,
                    [matrix, spare],
                    inverted,
                    threads,
                    &|[leaves, other], _, entries| multiply(leaves, Some(other), entries),
                )?;
            } else {
                let [squares] = self.forward_columns(for_columns, [(matrix, first)], threads)?;
                if matches!(second, SecondOperand::Same)
                    && !shape.is_exact_for_squares([squares; 2])
                {
                    return Ok(None);
                }
                self.rows(for_rows, [matrix], inverted, threads, &|[leaves], block, entries| {
                    let other = match second {
                        SecondOperand::Spectrum(all) => Some(block_of(all, block, leaves.len())),
                        _ => None,
                    };
                    multiply(leaves, other, entries)
                })?;
            }
            let carries = bytemuck::cast_slice_mut(scratch);
            self.inverse_columns(for_columns, out, matrix, carries, threads).map(Some)
        })
    }

    fn passes(&self) -> Passes<'_> {
        Passes::new(self.kernel, self.table.words(), self.partition.shape)
    }

    /// Step 1, for `N` operands, each with the matrix that it goes to. Returns the sum of the squares of
    /// each one's digits if this transform measures them, and otherwise zeros.
    pub(super) fn forward_columns<const N: usize>(
        &self,
        cx: Context,
        operands: [(&mut [f64], &[u64]); N],
        threads: usize,
    ) -> Result<[f64; N]> {
        let (partition @ Partition { shape, rows, strips }, passes) =
            (self.partition, self.passes());
        let is_measured = self.measures_norms;
        let totals = [const { Mutex::new(0.0) }; N];
        let tasks = operands.into_iter().zip(&totals).flat_map(|((matrix, limbs), total)| {
            self.strips(matrix, shape.matrix_len() / rows).enumerate().zip(repeat((limbs, total)))
        });
        for_each(threads, tasks, |((index, strip), (limbs, total))| {
            let mut squares = 0.0;
            self.with_rows(strip, &mut |strip| {
                for (row, terms) in strip.iter_mut().enumerate() {
                    let first_limb =
                        shape.limbs_in((row * strips + index) * partition.strip_terms());
                    let stream_len = shape.limbs_in(shape.terms());
                    let streams =
                        Streams { limbs, stream_len, first_limb, bits: shape.bits, is_measured };
                    squares += self.kernel.import(terms, streams, passes.table);
                }
                passes.columns(Direction::Forward, strip, WHOLE_MATRIX);
            });
            if is_measured {
                *total.lock().unwrap_or_else(PoisonError::into_inner) += squares;
            }
            cx.part(1, N * strips).done()
        })?;
        Ok(totals.map(|total| total.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Step 2: [`Passes::walk`] on each row of the `matrices`, of which the first `inverted` come back.
    pub(super) fn rows<const N: usize>(
        &self,
        cx: Context,
        mut matrices: [&mut [f64]; N],
        inverted: usize,
        threads: usize,
        at_leaves: &SharedAtLeaves<N>,
    ) -> Result<()> {
        let (Partition { shape, rows, .. }, passes) = (self.partition, self.passes());
        let len = shape.matrix_len() / rows;
        let tasks = (rows..2 * rows).map(move |block| {
            (matrices.each_mut().map(|rest| rest.split_off_mut(..len).unwrap_or_default()), block)
        });
        for_each(threads, tasks, |(row, block)| {
            passes.walk(row, inverted, block, shape.levels - rows.ilog2(), &mut { at_leaves });
            cx.part(1, rows).done()
        })
    }

    /// Step 3. It returns the carry out of the cycle.
    ///
    /// `out` is cut into strips too, as a matrix with `rows` rows for each stream in turn. A strip
    /// carries its part of each such row from 0, and the carries out of those parts are added last.
    pub(super) fn inverse_columns(
        &self,
        cx: Context,
        out: &mut [u64],
        matrix: &mut [f64],
        carries: &mut [i64],
        threads: usize,
    ) -> Result<i64> {
        let (partition @ Partition { shape, rows, strips }, passes) =
            (self.partition, self.passes());
        let (Shape { streams, bits, .. }, scale) = (shape, shape.scale());
        let results = self.strips(out, shape.limbs_in(partition.row_terms()));
        let tasks = self.strips(matrix, shape.matrix_len() / rows).zip(results);
        let tasks = tasks.zip(carries.chunks_mut(rows * streams));
        for_each(threads, tasks, |((strip, mut result), carries)| {
            self.with_rows(strip, &mut |strip| {
                passes.columns(Direction::Inverse, strip, WHOLE_MATRIX);
                for (row, carries) in carries.chunks_mut(streams).enumerate() {
                    let mut limbs = listed::<_, MAX_STREAMS>(result.rows(row, rows));
                    self.kernel.export(
                        strip[row],
                        &mut limbs,
                        carries,
                        (bits, scale),
                        passes.table,
                    );
                }
            });
            cx.part(1, strips).done()
        })?;

        let (width, mut carry_out) = (shape.limbs_in(partition.strip_terms()), 0);
        for (index, carries) in carries[..partition.carries()].chunks(streams).enumerate() {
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
        let (mut matrix, strips) = (Submatrix::new(matrix, row_len), self.partition.strips);
        (0..strips).map(move |_| matrix.take_columns(row_len >> strips.ilog2()))
    }

    /// Lends `work` the rows of a strip.
    fn with_rows(&self, mut strip: Submatrix<f64>, work: &mut dyn FnMut(&mut [&mut [f64]])) {
        match self.partition.rows {
            // A small product has one row, and no time to fill a list of 64.
            1 => work(&mut [strip.row(0)]),
            rows => {
                work(&mut listed::<_, { 1 << FOURIER_MAX_TOP_LEVELS }>(strip.rows(0, 1))[..rows])
            }
        }
    }
}

/// Block number `block` of a `matrix`, on whose level each block has `len` doubles.
pub(super) fn block_of(matrix: &[f64], block: usize, len: usize) -> &[f64] {
    &matrix[(block - (1 << block.ilog2())) * len..][..len]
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

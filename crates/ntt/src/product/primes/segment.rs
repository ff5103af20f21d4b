//! The terms of a result that one cyclic product yields, and their residues modulo each prime.

use super::Split;
use super::parked::park;
use super::pipeline::{Inputs, Pipeline};
use super::sequence::Excerpt;
use crate::crt::Garner;
use crate::error::Result;
use crate::product::Second;
use crate::runtime::{Context, Workers};
use crate::storage::Submatrix;
use crate::transform::RowWork;
use crate::transform::{Grid, Input, Output, Transform};
use modmath_core::isa::Word;

pub(super) struct Segment<'a, W> {
    pub pipeline: Pipeline<'a, W>,
    inputs: Inputs<'a, W>,
    /// The index of its first term in the result.
    pub start: usize,
    /// Its length in terms, a multiple of 64.
    pub terms: usize,
    /// The recipe's grid, truncated to what this segment needs.
    pub grid: Grid,
}

/// Room for the second operand's matrix: its first rows in the result's buffer, and the rest in scratch.
struct Spare<'a, W> {
    lent: &'a mut [W],
    own: &'a mut [W],
}

impl<'a, W: Word> Segment<'a, W> {
    pub fn new(
        pipeline: Pipeline<'a, W>,
        inputs: Inputs<'a, W>,
        start: usize,
        terms: usize,
    ) -> Self {
        let recipe = pipeline.recipe;
        let mut segment = Self { pipeline, inputs, start, terms, grid: recipe.grid };
        if recipe.split != Split::Blocks {
            let linear = segment.excerpt(0).end() + inputs.operands[1].len() - 1;
            let rows = linear.max(recipe.overlap + terms).div_ceil(segment.grid.row_len);
            segment.grid.rows = segment.grid.rows.min(rows);
        }
        segment
    }

    /// The only segment of the recipe, with all of its grid.
    pub fn whole(pipeline: Pipeline<'a, W>, inputs: Inputs<'a, W>, terms: usize) -> Self {
        Self { pipeline, inputs, start: 0, terms, grid: pipeline.recipe.grid }
    }

    /// Leaves any parked digits at the start of the scratch, and then a matrix for each other prime, as
    /// [`multiply_modulo`](Self::multiply_modulo) fills it. The rest of the scratch is divided into
    /// workspaces of `workspace` words. `lent` holds the recipe's [lent rows](super::Recipe::lent_rows).
    pub fn multiply(
        &self,
        cx: Context,
        workspace: usize,
        lent: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let (Pipeline { isa, recipe, basis }, threads) = (self.pipeline, workers.threads);
        let (each_prime, len) = (cx.part(1, recipe.primes), recipe.matrix_words());
        let (parked, scratch) = workers.scratch.split_at_mut(recipe.parked_words());
        let (matrices, scratch) = scratch.split_at_mut(recipe.matrices() * len);
        let transforms = basis.primes.iter().map(|prime| Transform {
            prime,
            grid: self.grid,
            root_node: recipe.root_node(),
        });
        if lent.is_empty() {
            let tasks = transforms.zip(matrices.chunks_mut(len)).enumerate();
            let workers = Workers { threads: recipe.primes_at_once(threads), scratch };
            return workers.for_each(workspace, tasks, |(index, (transform, matrix)), scratch| {
                let (own, scratch) = scratch.split_at_mut(recipe.spare_words());
                let spare = Spare { lent: &mut [], own };
                self.multiply_modulo(
                    each_prime,
                    index,
                    &transform,
                    matrix,
                    spare,
                    Workers { threads, scratch },
                )
            });
        }

        let (own, scratch) = scratch.split_at_mut(recipe.spare_words());
        let (mut workers, mut done) = (Workers { threads, scratch }, 0);
        for (index, transform) in transforms.enumerate() {
            let (matrix, spare) = (&mut matrices[done * len..][..len], Spare { lent, own });
            self.multiply_modulo(each_prime, index, &transform, matrix, spare, workers.reborrow())?;
            if index == 0 && !parked.is_empty() {
                let (garner, parked) =
                    (Garner::new(isa, basis, self.grid.len()), bytemuck::cast_slice_mut(parked));
                park(cx.part(0, 1), &garner, (&transform, matrix), parked, workers.reborrow())?;
            } else {
                done += 1;
            }
        }
        Ok(())
    }

    /// Multiplies modulo prime number `index`. Radix-2 leaves the unscaled residues in `matrix`. Six-step
    /// leaves rows whose top levels are yet to be undone, which `write_by_strips` in `output` does.
    fn multiply_modulo(
        &self,
        cx: Context,
        index: usize,
        transform: &Transform<W>,
        matrix: &mut [W],
        spare: Spare<W>,
        mut workers: Workers<W>,
    ) -> Result<()> {
        let Pipeline { isa, recipe, .. } = self.pipeline;
        let (to_rows, last) =
            if self.grid.is_six_step() { (cx, cx) } else { (cx.part(6, 7), cx.part(1, 7)) };
        if recipe.split == Split::Blocks {
            self.sum_blocks(to_rows, transform, matrix, spare.own, workers.reborrow())?;
        } else {
            let work = match self.inputs.spectrum.chunks(matrix.len()).nth(index) {
                Some(spectrum) => RowWork::MultiplyPrepared(spectrum),
                None if recipe.request.second == Second::Same => RowWork::Square,
                None => RowWork::Multiply(spare),
            };
            let pair = [self.excerpt(0), Excerpt::whole(isa, self.inputs.operands[1])];
            multiply_rows(to_rows, transform, &pair, work, matrix, workers.reborrow())?;
        }
        // Six-step leaves this to the output step, which then finds each strip in cache.
        if !self.grid.is_six_step() {
            transform.inverse_top(last, Output::Unscaled, matrix, workers)?;
        }
        Ok(())
    }

    /// The sum over the second operand's blocks, each times the excerpt that it meets here.
    fn sum_blocks(
        &self,
        cx: Context,
        transform: &Transform<W>,
        sum: &mut [W],
        spare: &mut [W],
        mut workers: Workers<W>,
    ) -> Result<()> {
        let (Pipeline { isa, recipe, .. }, second) = (self.pipeline, self.inputs.operands[1]);
        let (Grid { row_len, stride, rows, .. }, block) = (self.grid, recipe.overlap);
        let (product, other) = spare.split_at_mut(sum.len());
        let offsets = (0..second.len().min(self.start + self.terms)).step_by(block);
        let offsets = offsets.filter(|&offset| !self.excerpt(offset).is_zero());
        let each_block = cx.part(1, offsets.clone().count());
        sum.fill(W::zeroed());
        for offset in offsets {
            let pair =
                [self.excerpt(offset), Excerpt::ending_at(isa, second, offset + block, block)];
            multiply_rows(
                each_block,
                transform,
                &pair,
                RowWork::Multiply(Spare { lent: &mut [], own: other }),
                product,
                workers.reborrow(),
            )?;
            for (sum, more) in sum.chunks_mut(stride).zip(product.chunks(stride)).take(rows) {
                transform.prime.kernel.add(&mut sum[..row_len], &more[..row_len]);
            }
        }
        Ok(())
    }

    /// The excerpt of the first operand that the second operand's terms from `offset` on are multiplied by.
    fn excerpt(&self, offset: usize) -> Excerpt<'a> {
        let (end, len) =
            (self.start + self.terms - offset, self.pipeline.recipe.overlap + self.terms);
        Excerpt::ending_at(self.pipeline.isa, self.inputs.operands[0], end, len)
    }
}

/// Leaves the rows of a cyclic product in `matrix`, with their top levels yet to be undone. The
/// second excerpt is read only for [`RowWork::Multiply`].
fn multiply_rows<W: Word>(
    cx: Context,
    transform: &Transform<W>,
    [first, second]: &[Excerpt; 2],
    work: RowWork<W, Spare<W>>,
    matrix: &mut [W],
    mut workers: Workers<W>,
) -> Result<()> {
    let (first, second) = (Input::Source(first), Input::Source(second));
    let (for_top, for_rows, stride) = (cx.part(1, 6), cx.part(4, 6), transform.grid.stride);
    let RowWork::Multiply(Spare { lent, own }) = work else {
        transform.forward_top(cx.part(2, 6), first, matrix, workers.reborrow())?;
        return transform.rows(for_rows, work.without_matrix(), matrix, workers);
    };
    if transform.grid.is_six_step() {
        cx.touch_pages(lent)?;
        cx.touch_pages(own)?;
        let mut spare = Submatrix::joined(lent, own, stride);
        transform.forward_top(for_top, first, matrix, workers.reborrow())?;
        transform.forward_columns(for_top, second, spare.reborrow(), workers.reborrow())?;
        return transform.each_row(
            for_rows,
            RowWork::Multiply(spare),
            Submatrix::new(matrix, stride),
            workers,
        );
    }
    // Radix-2 cannot share the top levels of one operand among threads.
    let (first, second) = for_top.join(
        workers.threads > 1,
        |cx| transform.forward_top(cx, first, matrix, Workers::without_scratch(1)),
        |cx| transform.forward_top(cx, second, own, Workers::without_scratch(1)),
    );
    first.and(second)?;
    transform.rows(for_rows, RowWork::Multiply(own), matrix, workers)
}

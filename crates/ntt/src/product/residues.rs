//! A window modulo each prime: the column pass, then the row pass.

use super::basis::Channel;
use super::io::Excerpt;
use super::{GROUP, Product, Recipe, Second, Source, Split};
use crate::Algorithm;
use crate::kernel::{Blocks, Select};
use crate::parallel::Crew;
use crate::transform::six_step::Grid;
use crate::transform::{Other, Tree};
use crate::tuning::PREFETCH_ROWS;
use modmath_core::Modulus;

pub(super) struct Operands<'a, W> {
    pub sources: [&'a dyn Source<W>; 2],
    /// The second one's matrices, or nothing if it is yet to be transformed.
    pub spectrum: &'a [W],
}

/// The terms of the result that one cyclic product yields.
pub(super) struct Window {
    pub start: usize,
    /// Whole groups.
    pub terms: usize,
    /// The recipe's grid, truncated to what this window needs.
    pub grid: Grid,
}

impl Window {
    pub fn new<W: Select>(
        recipe: &Recipe,
        operands: &Operands<W>,
        start: usize,
        terms: usize,
    ) -> Self {
        let [first, second] = operands.sources;
        let linear = Excerpt::ending_at(first, start + terms, recipe.lead + terms).filled()
            + second.len()
            - 1;
        let live = if recipe.split == Split::Blocks {
            recipe.len()
        } else {
            linear.max(recipe.lead + terms)
        };
        Self {
            start,
            terms,
            grid: Grid {
                live: live.div_ceil(recipe.grid.row).min(recipe.grid.live),
                ..recipe.grid
            },
        }
    }
}

impl<W: Select> Product<W> {
    /// Leaves the window at the start of the scratch, a matrix per prime. Six-step leaves the inverse
    /// of its columns to the output step.
    pub(super) fn multiply(&self, window: &Window, operands: &Operands<W>, crew: Crew<W>) {
        let (recipe, grid, words) = (&self.recipe, &window.grid, self.recipe.matrix_words());
        let (matrices, scratch) = crew.scratch.split_at_mut(recipe.primes * words);
        let (spare, scratch) = scratch.split_at_mut(recipe.spare_matrices() * words);
        let mut crew = Crew { scratch, ..crew };
        let [first, second] = operands.sources;
        for (index, (channel, matrix)) in
            self.basis.channels.iter().zip(matrices.chunks_mut(words)).enumerate()
        {
            if recipe.split == Split::Blocks {
                self.sum_blocks(channel, window, operands, matrix, spare, crew.reborrow());
            } else {
                let excerpt = Excerpt::ending_at(
                    first,
                    window.start + window.terms,
                    recipe.lead + window.terms,
                );
                self.columns(channel, grid, &excerpt, matrix, crew.reborrow());
                let other = if !operands.spectrum.is_empty() {
                    Other::Spectrum(&operands.spectrum[index * words..][..words])
                } else if recipe.request.second == Second::Same {
                    Other::Same
                } else {
                    self.columns(channel, grid, &Excerpt::whole(second), spare, crew.reborrow());
                    Other::Blocks(spare)
                };
                self.rows(channel, grid, matrix, other, crew.reborrow(), |tree, rows, other| {
                    tree.multiply(rows, other)
                });
            }
            if recipe.algorithm == Algorithm::Radix2 {
                grid.inverse_strip(&channel.transform.tree(), 0, &mut matrix[..grid.strip_words()]);
            }
        }
    }

    /// The sum over the second operand's blocks, each times the excerpt that it meets in this window.
    fn sum_blocks(
        &self,
        channel: &Channel<W>,
        window: &Window,
        operands: &Operands<W>,
        sum: &mut [W],
        spare: &mut [W],
        mut crew: Crew<W>,
    ) {
        let ([first, second], block, grid) = (operands.sources, self.recipe.lead, &window.grid);
        let (product, other) = spare.split_at_mut(sum.len());
        let end = window.start + window.terms;
        sum.fill(W::zeroed());
        for offset in (0..second.len().min(end)).step_by(block) {
            let excerpt = Excerpt::ending_at(first, end - offset, block + window.terms);
            if excerpt.terms.is_empty() {
                continue;
            }
            self.columns(channel, grid, &excerpt, product, crew.reborrow());
            self.columns(
                channel,
                grid,
                &Excerpt::ending_at(second, offset + block, block),
                other,
                crew.reborrow(),
            );
            self.rows(
                channel,
                grid,
                product,
                Other::Blocks(other),
                crew.reborrow(),
                |tree, rows, other| tree.multiply(rows, other),
            );
            for (sum, more) in
                sum.chunks_mut(grid.stride).zip(product.chunks(grid.stride)).take(grid.live)
            {
                channel.transform.kernel.add(&mut sum[..grid.row], &more[..grid.row]);
            }
        }
    }

    /// Fills `spectrum` with the second operand's transform for each prime.
    pub(super) fn transform_second(
        &self,
        second: &dyn Source<W>,
        spectrum: &mut [W],
        mut crew: Crew<W>,
    ) {
        let grid = &self.recipe.grid;
        for (channel, matrix) in
            self.basis.channels.iter().zip(spectrum.chunks_mut(self.recipe.matrix_words()))
        {
            self.columns(channel, grid, &Excerpt::whole(second), matrix, crew.reborrow());
            self.rows(channel, grid, matrix, Other::Same, crew.reborrow(), |tree, rows, _| {
                tree.prepare(rows)
            });
        }
    }

    /// Loads an operand and transforms it down to rows.
    fn columns(
        &self,
        channel: &Channel<W>,
        grid: &Grid,
        excerpt: &Excerpt<W>,
        matrix: &mut [W],
        crew: Crew<W>,
    ) {
        let (tree, prime) = (channel.transform.tree(), channel.transform.ring.modulus());
        if self.recipe.algorithm == Algorithm::Radix2 {
            let filled = excerpt.filled().next_multiple_of(GROUP);
            excerpt.load(0, &mut matrix[..filled], tree.kernel, prime);
            return tree.forward_truncated(
                &mut matrix[..grid.strip_words()],
                0,
                filled,
                grid.live * grid.row,
                grid.row,
            );
        }
        let filled = excerpt.filled().div_ceil(grid.row);
        grid.for_each_strip(matrix, crew, |strip, buffer| {
            for (row, words) in buffer.chunks_mut(grid.strip).take(filled).enumerate() {
                let start = row * grid.row + strip.first_column();
                excerpt.prefetch(start + PREFETCH_ROWS * grid.row, grid.strip);
                excerpt.load(start, words, tree.kernel, prime);
            }
            grid.forward_strip(&tree, 0, buffer, filled, strip);
        });
    }

    /// Runs `work` on the live rows, each with its twiddles and its part of `other`.
    fn rows(
        &self,
        channel: &Channel<W>,
        grid: &Grid,
        matrix: &mut [W],
        mut other: Other<W>,
        crew: Crew<W>,
        work: impl Fn(&Tree<W>, Blocks<W>, Other<W>) + Sync,
    ) {
        let matrix = &mut matrix[..grid.live * grid.stride];
        if self.recipe.algorithm == Algorithm::Radix2 && self.recipe.table_is_complete() {
            return work(
                &channel.transform.tree(),
                Blocks { data: matrix, size: grid.row, node: 0 },
                other,
            );
        }
        let rows =
            matrix.chunks_mut(grid.stride).map(|row| (row, other.take(grid.stride))).enumerate();
        crew.for_each(self.recipe.row_scratch(), rows, |(index, (row, other)), scratch| {
            let (tree, node) =
                channel.transform.subtree(index, grid.row / self.recipe.lanes, scratch);
            work(&tree, Blocks::whole(&mut row[..grid.row], node), other);
        });
    }
}

//! The terms of a result that one cyclic product yields, and their residues modulo each prime.

use super::basis::Basis;
use super::io::Excerpt;
use super::matrix::Passes;
use super::{Recipe, Second, Source, Split};
use crate::parallel::Crew;
use crate::transform::Other;
use crate::transform::six_step::Grid;
use modmath_core::lanes::Word;

/// What all windows of a product share.
#[derive(Clone, Copy)]
pub(super) struct Job<'a, W> {
    pub recipe: &'a Recipe,
    pub basis: &'a Basis<W>,
    pub operands: [&'a dyn Source<W>; 2],
    /// The second operand's matrices, or nothing if it is yet to be transformed.
    pub spectrum: &'a [W],
}

pub(super) struct Window<'a, W> {
    pub job: Job<'a, W>,
    pub start: usize,
    /// Whole groups.
    pub terms: usize,
    /// The recipe's grid, truncated to what this window needs.
    pub grid: Grid,
}

impl<'a, W: Word> Window<'a, W> {
    pub fn new(job: Job<'a, W>, start: usize, terms: usize) -> Self {
        let mut window = Self { job, start, terms, grid: job.recipe.grid };
        if job.recipe.split != Split::Blocks {
            let linear = window.excerpt(0).filled() + job.operands[1].len() - 1;
            let rows = linear.max(job.recipe.lead + terms).div_ceil(window.grid.row);
            window.grid.live = window.grid.live.min(rows);
        }
        window
    }

    /// Leaves a matrix per prime at the start of the scratch. The rest is divided into workspaces
    /// of this many words.
    pub fn multiply(&self, workspace: usize, crew: Crew<W>) {
        let Job { recipe, basis, .. } = self.job;
        let Crew { threads, scratch } = crew;
        let (matrices, scratch) = scratch.split_at_mut(recipe.primes * recipe.matrix_words());
        let primes = basis.channels.iter().zip(matrices.chunks_mut(recipe.matrix_words()));
        let crew = Crew { threads: recipe.primes_at_once(threads), scratch };
        crew.for_each(workspace, primes.enumerate(), |(index, (channel, matrix)), scratch| {
            let passes = Passes { recipe, transform: &channel.transform, grid: self.grid };
            self.multiply_modulo(index, &passes, matrix, Crew { threads, scratch });
        });
    }

    fn multiply_modulo(&self, prime: usize, passes: &Passes<W>, matrix: &mut [W], crew: Crew<W>) {
        let Job { recipe, operands, spectrum, .. } = self.job;
        let (spare, scratch) = crew.scratch.split_at_mut(recipe.spare_matrices() * matrix.len());
        let crew = Crew { scratch, ..crew };
        if recipe.split == Split::Blocks {
            self.sum_blocks(passes, matrix, spare, crew);
        } else {
            let other = match spectrum.chunks(matrix.len()).nth(prime) {
                Some(spectrum) => Other::Spectrum(spectrum),
                None if recipe.request.second == Second::Same => Other::Same,
                None => Other::Blocks(spare),
            };
            passes.multiply(&[self.excerpt(0), Excerpt::whole(operands[1])], matrix, other, crew);
        }
        // Six-step leaves this to the output step, which then finds each strip in cache.
        if !recipe.is_six_step() {
            passes.undo_top_levels(matrix);
        }
    }

    /// The sum over the second operand's blocks, each times the excerpt that it meets here.
    fn sum_blocks(&self, passes: &Passes<W>, sum: &mut [W], spare: &mut [W], mut crew: Crew<W>) {
        let (second, block) = (self.job.operands[1], self.job.recipe.lead);
        let (product, other) = spare.split_at_mut(sum.len());
        sum.fill(W::zeroed());
        for offset in (0..second.len().min(self.start + self.terms)).step_by(block) {
            let pair = [self.excerpt(offset), Excerpt::ending_at(second, offset + block, block)];
            if !pair[0].terms.is_empty() {
                passes.multiply(&pair, product, Other::Blocks(other), crew.reborrow());
                passes.add(sum, product);
            }
        }
    }

    /// What the second operand's terms from `offset` on are multiplied by.
    fn excerpt(&self, offset: usize) -> Excerpt<'a, W> {
        let end = self.start + self.terms - offset;
        Excerpt::ending_at(self.job.operands[0], end, self.job.recipe.lead + self.terms)
    }
}

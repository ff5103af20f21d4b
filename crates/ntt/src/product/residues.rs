//! A window modulo each prime: the column pass, then the row pass.

use super::basis::Channel;
use super::io::Excerpt;
use super::{GROUP, Product, Recipe, Second, Source, Split};
use crate::Algorithm;
use crate::kernel::{Blocks, Lookahead, Region, Select};
use crate::parallel::{self, Crew};
use crate::transform::six_step::Grid;
use crate::transform::{Other, Tree};
use crate::tuning::{COLUMN_PACE, ROW_PACE};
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
    pub(super) fn multiply(
        &self,
        window: &Window,
        operands: &Operands<W>,
        workspace: usize,
        crew: Crew<W>,
    ) {
        let (recipe, grid, words) = (&self.recipe, &window.grid, self.recipe.matrix_words());
        let (threads, (matrices, scratch)) =
            (crew.threads, crew.scratch.split_at_mut(recipe.primes * words));
        let radix2 = recipe.algorithm == Algorithm::Radix2;
        let primes = self.basis.channels.iter().zip(matrices.chunks_mut(words)).enumerate();
        Crew { threads: if radix2 { threads.min(recipe.primes) } else { 1 }, scratch }.for_each(
            workspace,
            primes,
            |(index, (channel, matrix)), scratch| {
                let (spare, scratch) = scratch.split_at_mut(recipe.spare_matrices() * words);
                let crew = Crew { threads, scratch };
                if recipe.split == Split::Blocks {
                    self.sum_blocks(channel, window, operands, matrix, spare, crew);
                } else {
                    let [first, second] = operands.sources;
                    let first = Excerpt::ending_at(
                        first,
                        window.start + window.terms,
                        recipe.lead + window.terms,
                    );
                    let other = match operands.spectrum.get(index * words..(index + 1) * words) {
                        Some(spectrum) => Other::Spectrum(spectrum),
                        None if recipe.request.second == Second::Same => Other::Same,
                        None => Other::Blocks(spare),
                    };
                    self.cyclic_product(
                        channel,
                        grid,
                        [first, Excerpt::whole(second)],
                        matrix,
                        other,
                        crew,
                    );
                }
                if radix2 {
                    channel.transform.tree().inverse_truncated(
                        &mut matrix[..grid.len()],
                        0,
                        grid.live * grid.row,
                        grid.row,
                    );
                }
            },
        );
    }

    /// Leaves the product's rows in `matrix`. The second excerpt is read only for [`Other::Blocks`].
    fn cyclic_product(
        &self,
        channel: &Channel<W>,
        grid: &Grid,
        [first, second]: [Excerpt<W>; 2],
        matrix: &mut [W],
        mut other: Other<W>,
        mut crew: Crew<W>,
    ) {
        match &mut other {
            Other::Blocks(spare) if self.recipe.algorithm == Algorithm::Radix2 => {
                let alone = |excerpt: &Excerpt<W>, matrix: &mut [W]| {
                    self.columns(channel, grid, excerpt, matrix, Crew::without_scratch(1))
                };
                parallel::join(
                    crew.threads > 1,
                    || alone(&first, matrix),
                    || alone(&second, spare),
                );
            }
            other => {
                self.columns(channel, grid, &first, matrix, crew.reborrow());
                if let Other::Blocks(spare) = other {
                    self.columns(channel, grid, &second, spare, crew.reborrow());
                }
            }
        }
        self.rows(channel, grid, matrix, other, crew, |tree, rows, other| {
            tree.multiply(rows, other)
        });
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
            let excerpts = [excerpt, Excerpt::ending_at(second, offset + block, block)];
            self.cyclic_product(
                channel,
                grid,
                excerpts,
                product,
                Other::Blocks(other),
                crew.reborrow(),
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
        let (kernel, prime) = (&*channel.transform.kernel, channel.transform.ring.modulus());
        if self.recipe.algorithm == Algorithm::Radix2 {
            let filled = excerpt.filled().next_multiple_of(GROUP);
            excerpt.load(0, &mut matrix[..filled], kernel, prime);
            return channel.transform.tree().forward_truncated(
                &mut matrix[..grid.len()],
                0,
                filled,
                grid.live * grid.row,
                grid.row,
            );
        }
        let filled = excerpt.filled().div_ceil(grid.row);
        grid.for_each_strip(matrix, crew, |rows, column, next| {
            for (index, row) in rows[..filled].iter_mut().enumerate() {
                excerpt.load(index * grid.row + column, row, kernel, prime);
            }
            let next = next.map_or([Region::EMPTY; 2], |strip| {
                [excerpt.region(grid, column + grid.strip), strip]
            });
            let lookahead = Lookahead::new(next, COLUMN_PACE);
            channel
                .transform
                .tree()
                .fetching(&lookahead)
                .forward_truncated(rows, 0, filled, grid.live, 1);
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
        let shares =
            parallel::split(matrix, grid.stride, parallel::shares(grid.live, crew.threads));
        let tasks = shares.map(|(first, rows)| (first, other.take(rows.len()), rows));
        crew.for_each(self.recipe.row_scratch(), tasks, |(first, mut other, mut rows), scratch| {
            if grid.stride == grid.row && self.recipe.table_is_complete() {
                return work(
                    &channel.transform.tree(),
                    Blocks { data: rows, size: grid.row, node: first },
                    other,
                );
            }
            for index in first..first + rows.len() / grid.stride {
                let (row, own) = (
                    rows.split_off_mut(..grid.stride).unwrap_or_default(),
                    other.take(grid.stride),
                );
                let next =
                    [Region::of(rows.get(..grid.row).unwrap_or_default()), other.region(grid.row)];
                let (tree, node) =
                    channel.transform.subtree(index, grid.row / self.recipe.lanes, scratch);
                work(
                    &tree.fetching(&Lookahead::new(next, ROW_PACE)),
                    Blocks::whole(&mut row[..grid.row], node),
                    own,
                );
            }
        });
    }
}

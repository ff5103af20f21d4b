//! Products from *spectra* that the caller keeps. A spectrum is a sequence's transform modulo every prime, down to
//! the leaves. Products of spectra can be added up before the one inverse transform.

use super::pipeline::{Inputs, Pipeline};
use super::segment::Segment;
use super::{Recipe, Sequence};
use crate::error::Result;
use crate::product::Sink;
use crate::runtime::{Context, TracedWork, Workers, threads};
use crate::transform::{Output, Transform};
use modmath_core::isa::Word;

impl<W: Word> Pipeline<'_, W> {
    /// Fills `spectrum`, of [`Recipe::spectrum_words`], with that of `operand`.
    pub fn transform(self, cx: Context, operand: Sequence, spectrum: &mut [W]) -> Result<()> {
        let sizes = self.recipe.scratch(self.recipe.threads(cx));
        cx.with_scratch(sizes.workspace, |scratch| {
            let workers = Workers { threads: sizes.threads_per_team, scratch };
            threads::enter(workers.threads, || self.fill_spectrum(cx, operand, spectrum, workers))
        })
    }

    /// Fills `out` from the sum of the products of the `pairs` of spectra, of which there is at least one. It starts
    /// at term `start`, which [`Recipe::aligned`] has given. The recipe has a single segment.
    pub fn sum_of_products(
        self,
        cx: Context,
        pairs: &[[&[u8]; 2]],
        start: usize,
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        let recipe = &Recipe { overlap: start, ..self.recipe.clone() };
        let (algorithm, primes, len) =
            (recipe.grid.algorithm, recipe.primes, recipe.matrix_words());
        cx.trace(|| TracedWork::PowerOfTwo {
            algorithm,
            form: self.basis.primes[0].kernel.name(),
            primes,
        });
        // `out` may be longer than the terms, and the `rest` then gets only their carry.
        let (body, rest) =
            out.split_at_mut(out.len().min(sink.bytes_for(recipe.request.wanted.end - start)));
        let sizes = recipe.scratch(recipe.threads(cx));
        let (threads, each_prime) = (sizes.threads_per_team, cx.part(4, 5 * primes));

        let carry = cx.with_scratch(sizes.per_team, |scratch: &mut [W]| {
            let (carries, scratch) = scratch.split_at_mut(sizes.carries);
            threads::enter(threads, || {
                let (matrices, workspaces) = scratch.split_at_mut(primes * len);
                let tasks = self.basis.primes.iter().zip(matrices.chunks_mut(len)).enumerate();
                let workers =
                    Workers { threads: recipe.primes_at_once(threads), scratch: workspaces };
                workers.for_each(sizes.workspace, tasks, |(index, (prime, matrix)), scratch| {
                    let transform =
                        Transform { prime, grid: recipe.grid, root_node: recipe.root_node() };
                    let pairs = pairs
                        .iter()
                        .map(|pair| pair.map(|all| &bytemuck::cast_slice(all)[index * len..]));
                    let mut workers = Workers { threads, scratch };
                    transform.sum_of_products(each_prime, matrix, pairs, workers.reborrow())?;
                    // Six-step leaves its top levels to the output step.
                    if !recipe.grid.is_six_step() {
                        transform.inverse_top(cx.part(0, 1), Output::Unscaled, matrix, workers)?;
                    }
                    Ok(())
                })?;
                let segment = Segment::whole(
                    Pipeline { recipe, ..self },
                    Inputs::NONE,
                    sink.terms_for(body.len()),
                );
                let carries = bytemuck::cast_slice_mut(carries);
                segment.write(cx.part(1, 5), sink, body, carries, Workers { threads, scratch })
            })
        })?;
        rest.fill(0);
        sink.add_carry(rest, carry);
        Ok(())
    }
}

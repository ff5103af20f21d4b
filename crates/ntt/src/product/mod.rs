//! Products of sequences: the one pipeline behind big integers and convolutions.
//!
//! The planner writes a [`Recipe`]. For each window of it, each prime transforms the operands,
//! multiplies them and transforms back; then CRT hands the terms to a [`Sink`].

mod basis;
mod io;
mod matrix;
mod output;
mod planner;
pub(crate) mod primes;
mod recipe;
mod window;
mod words;

pub(crate) use basis::BasisCache;
pub(crate) use io::{GROUP, Sink, Source};
pub(crate) use recipe::{Recipe, Request, Second, Split};
pub(crate) use words::{Words, import_mapped, import_words};

use crate::kernel::Select;
use crate::memory::{self, Buffer};
use crate::parallel::{self, Crew};
use crate::{Engine, Result};
use basis::{Basis, basis};
use bytemuck::Zeroable;
use io::Excerpt;
use matrix::Passes;
use output::Output;
use planner::Planner;
use recipe::Scratch;
use std::sync::Arc;
use window::{Job, Window};

/// A planned product, ready to run.
pub(crate) struct Product<W> {
    pub recipe: Recipe,
    basis: Arc<Basis<W>>,
    /// The second operand's transforms, if it is prepared.
    spectrum: Option<Buffer>,
}

impl<W: Select> Product<W> {
    /// Plans a product modulo odd `primes`. Nothing large is built until it runs.
    ///
    /// # Errors
    ///
    /// [`Error::Modulus`](crate::Error::Modulus) if one is composite or has next to no roots.
    pub fn plan(engine: &Engine, primes: &[u64], request: Request) -> Result<Self> {
        let basis = basis::<W>(engine, primes, 1)?;
        let recipe = Planner::new(engine, primes, &basis, request)?.recipe()?;
        Ok(Self { recipe, basis, spectrum: None })
    }

    /// Transforms the second operand once and for all, unless it goes in blocks.
    pub fn prepare(&mut self, engine: &Engine, second: &dyn Source<W>) -> Result<()> {
        self.build_tables(engine)?;
        if self.recipe.split != Split::Blocks {
            let words = self.recipe.matrix_words().saturating_mul(self.recipe.primes);
            let mut spectrum = Buffer::new::<W>(words)?;
            let layout = self.recipe.scratch(self.recipe.threads(engine.memory_limit));
            engine.resources().scratch.lend(layout.per_team, |scratch| {
                let crew = Crew { threads: layout.threads_per_team, scratch };
                parallel::enter(crew.threads, || {
                    self.transform(second, spectrum.words_mut(), crew)
                });
            })?;
            self.spectrum = Some(spectrum);
        }
        Ok(())
    }

    /// Must come before [`run`](Self::run), unless [`prepare`](Self::prepare) does.
    pub fn build_tables(&mut self, engine: &Engine) -> Result<()> {
        if self.basis.entries() < self.recipe.table_entries() {
            let primes = memory::collect(self.basis.primes())?;
            self.basis = basis(engine, &primes, self.recipe.table_entries())?;
        }
        Ok(())
    }

    /// Fills `out` from the product's terms, from the first one wanted.
    pub fn run<S: Sink<W>>(
        &self,
        engine: &Engine,
        operands: [&dyn Source<W>; 2],
        sink: &S,
        out: &mut [S::Item],
    ) -> Result<()> {
        let Self { recipe, basis, spectrum } = self;
        let total = operands[0].len() + operands[1].len() - 1;
        let mut terms = total.saturating_sub(recipe.request.wanted.start);
        if matches!(recipe.split, Split::Whole | Split::Wrapped) {
            terms = terms.min(recipe.step());
        }
        let (body, rest) = out.split_at_mut(out.len().min(sink.items_for(terms)));

        let sized = recipe.for_terms(terms);
        let threads = sized.threads(engine.memory_limit);
        let layout = sized.scratch(threads);
        let mut work = |scratch: &mut [W]| {
            let (streamed, scratch) = scratch.split_at_mut(layout.spectrum);
            self.transform(
                operands[1],
                streamed,
                Crew { threads: layout.threads_per_team, scratch },
            );
            let spectrum = spectrum.as_ref().map_or(&*streamed, Buffer::words);
            Job { recipe, basis, operands, spectrum }.run(sink, body, layout, scratch)
        };
        let pool = &engine.resources().scratch;
        let carry =
            pool.lend(layout.words(), |scratch| parallel::enter(threads, || work(scratch)))??;
        rest.fill(S::Item::zeroed());
        sink.add_carry(rest, carry);
        Ok(())
    }

    /// Fills `spectrum`, if there is any, with the second operand's transform for each prime.
    fn transform(&self, second: &dyn Source<W>, spectrum: &mut [W], mut crew: Crew<W>) {
        let matrices = spectrum.chunks_mut(self.recipe.matrix_words());
        for (channel, matrix) in self.basis.channels.iter().zip(matrices) {
            let (recipe, transform) = (&self.recipe, &channel.transform);
            let passes = Passes { recipe, transform, grid: recipe.grid };
            passes.prepare(&Excerpt::whole(second), matrix, crew.reborrow());
        }
    }
}

impl<W: Select> Job<'_, W> {
    /// Fills `out` and returns its carry. Each team takes runs of windows.
    fn run<S: Sink<W>>(
        self,
        sink: &S,
        out: &mut [S::Item],
        layout: Scratch,
        scratch: &mut [W],
    ) -> Result<u128> {
        let (step, threads) = (self.recipe.step(), layout.threads_per_team);
        let items = sink.items_for(step);
        let run_from = |first: usize, out: &mut [S::Item], scratch: &mut [W]| {
            let (carries, scratch) = scratch.split_at_mut(layout.carries);
            let carries = bytemuck::cast_slice_mut(carries);
            out.chunks_mut(items).zip(first..).fold(0, |carry, (out, index)| {
                let start = self.recipe.request.wanted.start + index * step;
                let window = Window::new(self, start, sink.terms_for(out.len()));
                window.multiply(layout.workspace, Crew { threads, scratch });
                let own = Output::new(&window, sink).write(out, carries, Crew { threads, scratch });
                sink.add_carry(out, carry) + own
            })
        };
        if layout.teams == 1 {
            return Ok(run_from(0, out, scratch));
        }
        let shares = parallel::shares(out.len().div_ceil(items), layout.teams);
        let mut carries = memory::zeroed::<u128>(shares.clone().count())?;
        let runs = parallel::split(out, items, shares.clone()).zip(&mut carries);
        let teams = Crew { threads: layout.teams, scratch };
        teams.for_each(layout.per_team, runs, |((first, out), carry), scratch| {
            *carry = run_from(first, out, scratch);
        });
        Ok(sink.join_runs(parallel::split(out, items, shares).map(|(_, run)| run), &carries))
    }
}

//! Products of sequences: the one pipeline behind big integers and convolutions.
//!
//! The planner writes a [`Recipe`]. For each window of it, each prime transforms the operands,
//! multiplies them and transforms back; then CRT hands the terms to a [`Sink`].

mod basis;
mod io;
mod output;
mod planner;
pub(crate) mod primes;
mod recipe;
mod residues;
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
use planner::Planner;
use recipe::Scratch;
use residues::{Operands, Window};
use std::sync::Arc;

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
        let recipe =
            Planner::new(engine, primes, basis.lanes(), size_of::<W>(), request)?.recipe()?;
        Ok(Self { recipe, basis, spectrum: None })
    }

    /// Transforms the second operand once and for all, unless it goes in blocks.
    pub fn prepare(&mut self, engine: &Engine, second: &dyn Source<W>) -> Result<()> {
        self.build_tables(engine)?;
        if self.recipe.split != Split::Blocks {
            let mut spectrum =
                Buffer::new::<W>(self.recipe.matrix_words().saturating_mul(self.recipe.primes))?;
            let scratch = self.recipe.scratch(self.recipe.threads(engine.memory_limit));
            let threads = scratch.threads_per_team;
            engine.resources().scratch.lend(scratch.per_team, |scratch| {
                parallel::enter(threads, || {
                    self.transform_second(second, spectrum.words_mut(), Crew { threads, scratch })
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
        let recipe = &self.recipe;
        let mut terms =
            (operands[0].len() + operands[1].len() - 1).saturating_sub(recipe.request.wanted.start);
        if matches!(recipe.split, Split::Whole | Split::Wrapped) {
            terms = terms.min(recipe.step());
        }
        let (body, rest) =
            out.split_at_mut(out.len().min(terms.div_ceil(GROUP) * sink.items_per_group()));

        let sized = recipe.for_terms(terms);
        let threads = sized.threads(engine.memory_limit);
        let layout = sized.scratch(threads);
        let carry = engine.resources().scratch.lend(layout.words(), |scratch| {
            parallel::enter(threads, || {
                let (streamed, scratch) = scratch.split_at_mut(layout.spectrum);
                if !streamed.is_empty() {
                    self.transform_second(
                        operands[1],
                        streamed,
                        Crew { threads: layout.threads_per_team, scratch },
                    );
                }
                let spectrum = self.spectrum.as_ref().map_or(&*streamed, Buffer::words);
                self.windows(&Operands { sources: operands, spectrum }, sink, body, layout, scratch)
            })
        })??;
        rest.fill(S::Item::zeroed());
        sink.add_carry(rest, carry);
        Ok(())
    }

    /// Fills `out` and returns its carry. Each team takes runs of windows, with a carry of their own.
    fn windows<S: Sink<W>>(
        &self,
        operands: &Operands<W>,
        sink: &S,
        out: &mut [S::Item],
        layout: Scratch,
        scratch: &mut [W],
    ) -> Result<u128> {
        let (step, items) =
            (self.recipe.step(), self.recipe.step() / GROUP * sink.items_per_group());
        let run = |first: usize, out: &mut [S::Item], scratch: &mut [W]| {
            out.chunks_mut(items).zip(first..).fold(0, |carry, (out, index)| {
                let start = self.recipe.request.wanted.start + index * step;
                let window = Window::new(
                    &self.recipe,
                    operands,
                    start,
                    out.len().div_ceil(sink.items_per_group()) * GROUP,
                );
                let (carries, scratch) = scratch.split_at_mut(layout.carries);
                let threads = layout.threads_per_team;
                self.multiply(&window, operands, layout.workspace, Crew { threads, scratch });
                self.write(
                    &window,
                    Crew { threads, scratch },
                    bytemuck::cast_slice_mut(carries),
                    sink,
                    out,
                    carry,
                )
            })
        };
        if layout.teams == 1 {
            return Ok(run(0, out, scratch));
        }
        let shares = parallel::shares(out.len().div_ceil(items), layout.teams);
        let mut carries = memory::zeroed::<u128>(shares.clone().count())?;
        let runs = parallel::split(out, items, shares.clone()).zip(&mut carries);
        Crew { threads: layout.teams, scratch }.for_each(
            layout.per_team,
            runs,
            |((first, out), carry), scratch| {
                *carry = run(first, out, scratch);
            },
        );
        let runs = parallel::split(out, items, shares).zip(carries);
        Ok(runs.fold(0, |carry, ((_, out), own)| sink.add_carry(out, carry) + own))
    }
}

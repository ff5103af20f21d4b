//! Products of sequences: the one pipeline behind big integers and convolutions.
//!
//! 1. `planner` writes a [`Recipe`], which cuts the result into *windows*: mostly just one.
//! 2. `pipeline` takes the windows in turn, or side by side.
//! 3. `window` loads an [`Operand`] modulo each prime, transforms, multiplies and transforms back.
//! 4. `output` runs CRT on the residues, and hands the terms to a [`Sink`].

pub(crate) mod operand;
mod output;
mod pipeline;
mod planner;
mod recipe;
mod sink;
mod window;

pub(crate) use operand::Operand;
pub(crate) use recipe::{Recipe, Request, Second, Split, Wrap};
pub(crate) use sink::Sink;

use crate::crt::{Basis, Radices};
use crate::error::Result;
use crate::kernel::word_bits;
use crate::runtime::Context;
use crate::runtime::memory::{self, Buffer};
use bytemuck::Pod;
use modmath_core::Modulus;
use pipeline::Pipeline;
use planner::Planner;
use std::sync::Arc;

/// Terms move in groups of this many: whole vectors on every back end, and whole limbs for every
/// digit width.
pub(crate) const GROUP: usize = 64;

/// A planned product.
#[derive(Clone)]
pub(crate) struct Product {
    pub recipe: Recipe,
    /// The radices of the CRT digits that its sink gets.
    pub radices: Radices,
    basis: AnyBasis,
    /// The second operand's transforms, if it is prepared.
    spectrum: Option<Arc<Buffer>>,
}

#[derive(Clone)]
enum AnyBasis {
    Narrow(Arc<Basis<u32>>),
    Wide(Arc<Basis<u64>>),
}

/// Evaluates `$work` with the basis in whichever word it has.
macro_rules! in_its_word {
    ($any:expr, |$basis:ident| $work:expr) => {
        match $any {
            AnyBasis::Narrow($basis) => $work,
            AnyBasis::Wide($basis) => $work,
        }
    };
}

impl Product {
    /// Plans a product modulo odd `primes`, the largest first. Nothing large is built.
    ///
    /// # Errors
    ///
    /// [`Error::Modulus`](crate::Error::Modulus) if one is composite or has next to no roots.
    pub fn plan(cx: Context, primes: &[u64], request: Request) -> Result<Self> {
        let bits = word_bits(cx.settings.multiplier, primes[0], 32);
        let basis = match bits {
            32 => AnyBasis::Narrow(Basis::get(cx, primes, 1)?),
            _ => AnyBasis::Wide(Basis::get(cx, primes, 1)?),
        };
        let recipe = in_its_word!(&basis, |basis| Planner::new(cx, basis, request)?.recipe())?;
        Ok(Self { recipe, radices: Radices::new(primes, bits), basis, spectrum: None })
    }

    /// Must come before [`run`](Self::run), unless [`prepare`](Self::prepare) does.
    pub fn build_tables(&mut self, cx: Context) -> Result<()> {
        let entries = self.recipe.table_entries();
        in_its_word!(&mut self.basis, |basis| if basis.entries() < entries {
            let primes = memory::collect(basis.primes.iter().map(|prime| prime.ring.modulus()))?;
            *basis = Basis::get(cx, &primes, entries)?;
        });
        Ok(())
    }

    /// Transforms the second operand once and for all, unless it goes in blocks.
    pub fn prepare(&mut self, cx: Context, second: Operand) -> Result<()> {
        self.build_tables(cx)?;
        if self.recipe.split != Split::Blocks {
            let spectrum =
                in_its_word!(&self.basis, |basis| Pipeline::new(cx, &self.recipe, basis)?
                    .prepare(cx, second))?;
            memory::check_headroom()?;
            self.spectrum = Some(Arc::new(spectrum));
        }
        Ok(())
    }

    /// Fills `out` from the product's terms, from the first one wanted.
    pub fn run<T: Pod>(
        &self,
        cx: Context,
        operands: [Operand; 2],
        sink: &dyn Sink,
        out: &mut [T],
    ) -> Result<()> {
        self.run_on_bytes(cx, operands, sink, bytemuck::cast_slice_mut(out))
    }

    /// Not generic, so that the pipeline is compiled in this crate alone.
    #[inline(never)]
    fn run_on_bytes(
        &self,
        cx: Context,
        operands: [Operand; 2],
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        in_its_word!(&self.basis, |basis| {
            let spectrum = self.spectrum.as_deref().map(Buffer::words);
            Pipeline::new(cx, &self.recipe, basis)?.run(cx, operands, spectrum, sink, out)
        })
    }
}

//! Products of sequences by number-theoretic transforms modulo a few primes.
//!
//! 1. `planner` writes a [`Recipe`]: the transform's length and algorithm, and how the result is cut
//!    into *segments*. A segment is what one cyclic product yields, and most products have just one.
//! 2. `pipeline` takes the scratch memory, and runs the segments in turn or side by side.
//! 3. `segment` loads each [`Sequence`] modulo each prime, transforms, multiplies and transforms back.
//! 4. `output` runs CRT on the residues, and hands the terms to a [`Sink`].
//!
//! A huge product saves memory in two ways: the result's buffer holds the second operand's matrix,
//! and the first prime is `parked`. `spectra` is for callers who keep transforms, and add up products.

mod output;
mod parked;
mod pipeline;
mod planner;
mod recipe;
mod segment;
mod sequence;
mod spectra;

pub(crate) use output::{Recombiner, ResultRows};
pub(crate) use recipe::{Recipe, Request, Split};
pub(crate) use sequence::{Excerpt, Sequence};

use super::Sink;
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

/// A planned product modulo primes. It needs [`build_tables`](Self::build_tables) or
/// [`prepare`](Self::prepare) before it can [`run`](Self::run).
#[derive(Clone)]
pub(crate) struct PrimeProduct {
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

impl PrimeProduct {
    /// Plans a product modulo odd `primes`. The first decides the word size, so it must be the largest
    /// unless the multiplier fixes that size. Nothing large is built.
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

    /// Makes the twiddle tables long enough for the recipe. Planning does not, as a plan may be dropped.
    pub fn build_tables(&mut self, cx: Context) -> Result<()> {
        let entries = self.recipe.table_entries();
        in_its_word!(&mut self.basis, |basis| if basis.entries() < entries {
            let primes = memory::collect(basis.primes.iter().map(|prime| prime.ring.modulus()))?;
            *basis = Basis::get(cx, &primes, entries)?;
        });
        Ok(())
    }

    /// Transforms the second operand once and for all, unless it is so long that it is cut into
    /// [`Split::Blocks`].
    pub fn prepare(&mut self, cx: Context, second: Sequence) -> Result<()> {
        self.build_tables(cx)?;
        if self.recipe.split != Split::Blocks {
            let mut spectrum = Buffer::new::<u8>(self.spectrum_bytes())?;
            self.transform(cx, second, spectrum.words_mut())?;
            memory::check_headroom()?;
            self.spectrum = Some(Arc::new(spectrum));
        }
        Ok(())
    }

    /// Fills `out` from the product's terms, from the first one wanted.
    pub fn run<T: Pod>(
        &self,
        cx: Context,
        operands: [Sequence; 2],
        sink: &dyn Sink,
        out: &mut [T],
    ) -> Result<()> {
        self.run_with(
            cx,
            operands,
            self.spectrum.as_deref().map(Buffer::words),
            sink,
            bytemuck::cast_slice_mut(out),
        )
    }

    /// The bytes of one operand's transforms. They are whole cache lines.
    pub fn spectrum_bytes(&self) -> usize {
        self.recipe.spectrum_words().saturating_mul(self.recipe.word_bytes)
    }

    /// Fills `spectrum`, which starts on a cache line, with the transforms of `operand`.
    pub fn transform(&self, cx: Context, operand: Sequence, spectrum: &mut [u8]) -> Result<()> {
        in_its_word!(&self.basis, |basis| {
            Pipeline::new(cx, &self.recipe, basis).transform(
                cx,
                operand,
                bytemuck::cast_slice_mut(spectrum),
            )
        })
    }

    /// See [`Pipeline::sum_of_products`].
    pub fn sum_of_products(
        &self,
        cx: Context,
        pairs: &[[&[u8]; 2]],
        start: usize,
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        in_its_word!(&self.basis, |basis| {
            Pipeline::new(cx, &self.recipe, basis).sum_of_products(cx, pairs, start, sink, out)
        })
    }

    /// [`run`](Self::run), with a `spectrum` of the second operand that [`transform`](Self::transform) has filled.
    /// It is not generic, so that the pipeline is compiled in this crate alone.
    #[inline(never)]
    pub fn run_with(
        &self,
        cx: Context,
        operands: [Sequence; 2],
        spectrum: Option<&[u8]>,
        sink: &dyn Sink,
        out: &mut [u8],
    ) -> Result<()> {
        in_its_word!(&self.basis, |basis| {
            let spectrum = spectrum.map(bytemuck::cast_slice);
            Pipeline::new(cx, &self.recipe, basis).run(cx, operands, spectrum, sink, out)
        })
    }
}

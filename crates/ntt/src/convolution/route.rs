//! The primes that an unsigned convolution goes through.

use super::mend::mend;
use super::ring::Ring;
use super::sinks::{Copied, Reduced};
use crate::crt::primes::{self, TermBound};
use crate::product::primes::{PrimeProduct, Request, Sequence, Split};
use crate::product::{Sink, Wrap};
use crate::runtime::Context;
use crate::{Error, Result, Word};
use modmath_core::Modulus;

#[derive(Clone)]
pub(crate) struct Route {
    pub product: PrimeProduct,
    /// Whether its only prime is the modulus itself. If not, its primes hold the terms as integers.
    is_direct: bool,
}

impl Route {
    /// Works modulo the modulus itself if it is a prime with enough roots, and otherwise modulo primes
    /// that cover the `bound`.
    pub fn plan(cx: Context, ring: Ring, request: Request, bound: TermBound) -> Result<Self> {
        Self::direct(cx, ring, &request)?.map_or_else(|| Self::by_crt(cx, request, bound), Ok)
    }

    /// The route modulo the modulus itself, if it is a prime with enough roots. It takes any words.
    pub fn direct(cx: Context, ring: Ring, request: &Request) -> Result<Option<Self>> {
        let Ring::Modulo(ring) = ring else { return Ok(None) };
        // The shortest transform has at least 16 leaves, and each needs a root.
        if ring.modulus() % 16 != 1 || ring.modulus() > cx.settings.multiplier.max_modulus() {
            return Ok(None);
        }
        match PrimeProduct::plan(cx, &[ring.modulus()], request.clone()) {
            Ok(product) if product.recipe.split != Split::Blocks => {
                Ok(Some(Self { product, is_direct: true }))
            }
            // It is no prime, or has too few roots.
            Ok(_) | Err(Error::Modulus(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The route modulo primes that cover the `bound`.
    pub fn by_crt(cx: Context, request: Request, bound: TermBound) -> Result<Self> {
        let primes = primes::cheapest(cx.isa.backend(), cx.settings.multiplier, bound);
        Ok(Self { product: PrimeProduct::plan(cx, primes, request)?, is_direct: false })
    }

    /// Fills `out` with the convolution of residues, or of any `u32`s within the planned bound.
    pub fn run<T: Word>(
        &self,
        cx: Context,
        ring: Ring,
        out: &mut [T],
        first: &[T],
        second: &[T],
    ) -> Result<()> {
        let product = &self.product;
        let operands = [first, second].map(Sequence::words);
        self.with_sink::<T>(cx, ring, |sink| product.run(cx, operands, sink, out))?;
        let cycle = product.recipe.len();
        if product.recipe.split == Split::Wrapped && out.len() > cycle {
            mend(cx, ring, (Wrap::Cyclic, cycle), out, [first, second])?;
        }
        Ok(())
    }

    /// Lends `work` the sink that writes the product's terms as residues in `T`.
    pub fn with_sink<T: Word>(
        &self,
        cx: Context,
        ring: Ring,
        work: impl FnOnce(&dyn Sink) -> Result<()>,
    ) -> Result<()> {
        if self.is_direct {
            return work(&Copied::<T>::new(cx.isa));
        }
        let are_signed = self.product.recipe.root_node() == 1;
        work(&Reduced::<T>::new(cx.isa, ring, &self.product.radices, are_signed))
    }
}

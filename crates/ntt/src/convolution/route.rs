//! The primes that an unsigned convolution goes through.

use super::modular::convolve;
use super::ring::Ring;
use super::sinks::{Copied, Reduced};
use crate::crt::primes;
use crate::product::{Operand, Product, Request, Split};
use crate::runtime::Context;
use crate::{Error, Result, Word};
use modmath_core::Modulus;

#[derive(Clone)]
pub(crate) struct Route {
    pub product: Product,
    /// Whether its only prime is the modulus itself. If not, its primes hold the terms as integers.
    is_direct: bool,
}

impl Route {
    /// `bound` is as for [`primes::covers`].
    pub fn plan(cx: Context, ring: Ring, request: Request, bound: [u64; 3]) -> Result<Self> {
        let multiplier = cx.settings.multiplier;
        // The shortest transform has at least 16 leaves, and each needs a root.
        if let Ring::Modulo(ring) = ring
            && ring.modulus() % 16 == 1
            && ring.modulus() <= multiplier.max_modulus()
        {
            match Product::plan(cx, &[ring.modulus()], request.clone()) {
                Ok(product) if product.recipe.split != Split::Blocks => {
                    return Ok(Self { product, is_direct: true });
                }
                // It is no prime, or has too few roots.
                Ok(_) | Err(Error::Modulus(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let product = Product::plan(
            cx,
            primes::cheapest(cx.settings.isa()?.backend(), multiplier, bound),
            request,
        )?;
        Ok(Self { product, is_direct: false })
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
        let (isa, Self { product, is_direct }) = (cx.settings.isa()?, self);
        let operands = [first, second].map(Operand::words);
        if *is_direct {
            product.run(cx, operands, &Copied::<T>::new(isa), out)?;
        } else {
            product.run(
                cx,
                operands,
                &Reduced::<T>::new(isa, ring, &product.radices, product.recipe.root() == 1),
                out,
            )?;
        }
        let cycle = product.recipe.len();
        if product.recipe.split == Split::Wrapped && out.len() > cycle {
            // The top terms came out added to the bottom ones, which a small convolution gives
            // alone.
            let (body, top) = out.split_at_mut(cycle);
            let bottom = convolve(cx.part(0, 1), ring, &first[..top.len()], &second[..top.len()])?;
            for ((top, sum), bottom) in top.iter_mut().zip(body).zip(bottom) {
                (*top, *sum) = (ring.sub(*sum, bottom), bottom);
            }
        }
        Ok(())
    }
}

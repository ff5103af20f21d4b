//! The primes that an unsigned convolution goes through.

use super::ring::Ring;
use super::sinks::{Copied, Reduced};
use crate::kernel::Select;
use crate::product::{Product, Recipe, Request, Split, Words, primes};
use crate::{Engine, Error, Multiplier, Result, Word};
use modmath_core::Modulus;
use std::marker::PhantomData;

pub(super) enum Route {
    /// The modulus itself, in 32-bit lanes.
    Narrow(Product<u32>),
    /// The modulus itself, in 64-bit lanes.
    Wide(Product<u64>),
    /// Enough of the multiplier's primes to hold the terms as integers.
    Crt(Product<u64>, &'static [u64]),
}

impl Route {
    /// `bound` is as for [`primes::covers`].
    pub fn plan(engine: &Engine, ring: Ring, request: Request, bound: [u64; 3]) -> Result<Self> {
        // The shortest transform has at least 16 leaves, and each needs a root.
        if let Ring::Modulo(ring) = ring
            && ring.modulus() % 16 == 1
            && engine.multiplier == Multiplier::Auto
        {
            let direct = match ring.modulus() {
                prime if prime >> 32 == 0 => direct(engine, prime, &request)?.map(Self::Narrow),
                prime => direct(engine, prime, &request)?.map(Self::Wide),
            };
            if let Some(route) = direct {
                return Ok(route);
            }
        }
        let primes = primes::fewest(engine.multiplier, bound);
        Ok(Self::Crt(Product::plan(engine, primes, request)?, primes))
    }

    pub fn recipe(&self) -> &Recipe {
        match self {
            Self::Narrow(product) => &product.recipe,
            Self::Wide(product) | Self::Crt(product, _) => &product.recipe,
        }
    }

    /// Builds the tables, and transforms the second operand if it is given.
    pub fn ready<T: Word>(mut self, engine: &Engine, second: Option<&[T]>) -> Result<Self> {
        let proof = *engine.proof()?;
        match (&mut self, second.map(|terms| Words::new(terms, proof))) {
            (Self::Narrow(product), None) => product.build_tables(engine),
            (Self::Narrow(product), Some(second)) => product.prepare(engine, &second),
            (Self::Wide(product) | Self::Crt(product, _), None) => product.build_tables(engine),
            (Self::Wide(product) | Self::Crt(product, _), Some(second)) => {
                product.prepare(engine, &second)
            }
        }?;
        Ok(self)
    }

    /// Fills `out` with the convolution of residues, or of any `u32`s within the planned bound.
    pub fn run<T: Word>(
        &self,
        engine: &Engine,
        ring: Ring,
        out: &mut [T],
        first: &[T],
        second: &[T],
    ) -> Result<()> {
        let proof = *engine.proof()?;
        let (a, b) = (&Words::new(first, proof), &Words::new(second, proof));
        match self {
            Self::Narrow(product) => product.run(engine, [a, b], &Copied(proof, PhantomData), out),
            Self::Wide(product) => product.run(engine, [a, b], &Copied(proof, PhantomData), out),
            Self::Crt(product, primes) => {
                product.run(engine, [a, b], &Reduced::new(ring, primes, proof), out)
            }
        }?;
        let cycle = self.recipe().len();
        if self.recipe().split == Split::Wrapped && out.len() > cycle {
            // The top terms came out added to the bottom ones, which a small convolution gives
            // alone.
            let (body, top) = out.split_at_mut(cycle);
            let bottom = engine.convolve(ring, &first[..top.len()], &second[..top.len()])?;
            for ((top, sum), bottom) in top.iter_mut().zip(body).zip(bottom) {
                (*top, *sum) = (ring.sub(*sum, bottom), bottom);
            }
        }
        Ok(())
    }
}

/// The product modulo `modulus` alone, if that is a prime with enough roots.
fn direct<W: Select>(
    engine: &Engine,
    modulus: u64,
    request: &Request,
) -> Result<Option<Product<W>>> {
    match Product::plan(engine, &[modulus], request.clone()) {
        Ok(product) => Ok((product.recipe.split != Split::Blocks).then_some(product)),
        Err(Error::Modulus(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

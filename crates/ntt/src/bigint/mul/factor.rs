//! A factor that is transformed once, and then takes two transforms for each product instead of three.

use super::by_fourier::ByFourier;
use super::by_primes::ByPrimes;
use super::choice::{Choice, choose, prefers_base_case};
use super::{MulRequest, Wanted, longer_first, lowest, mul_into, trimmed_mul};
use crate::Result;
use crate::error::total_len;
use crate::product::Second;
use crate::runtime::{Context, memory};
use std::borrow::Cow;
use std::ops::Range;

/// A factor with its transforms, which are planned for other factors of `other_len` limbs.
///
/// The transforms are not used if the other factor has at most `other_len / 3` limbs. Nor are they if it
/// has more than `other_len`, unless the plan cuts it into pieces or segments. The result is right either way.
#[derive(Clone)]
pub(crate) struct PreparedFactor<'a> {
    limbs: Cow<'a, [u64]>,
    other_len: usize,
    /// The limbs that are wanted of each product, or `None` for all.
    middle: Option<Range<usize>>,
    /// `None` if the base case is faster.
    transformed: Option<Transformed>,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would be one more allocation for each product")]
enum Transformed {
    Fourier(ByFourier),
    Primes(ByPrimes),
}

impl<'a> PreparedFactor<'a> {
    /// For whole products with factors of `other_len` limbs.
    pub fn whole(cx: Context, limbs: Cow<'a, [u64]>, other_len: usize) -> Result<Self> {
        Self { other_len, ..Self::untransformed(limbs) }.transform(cx)
    }

    /// For only the limbs `wanted` of such products. Their transforms can be shorter, as whatever wraps
    /// round may land on the limbs below. They must still reach `wanted.end`, so the top limbs, which
    /// division wants, cost about a whole product.
    pub fn middle(
        cx: Context,
        limbs: Cow<'a, [u64]>,
        other_len: usize,
        wanted: Range<usize>,
    ) -> Result<Self> {
        let other_len = other_len.min(wanted.end);
        Self { limbs, other_len, middle: Some(wanted), transformed: None }.transform(cx)
    }

    /// For a single whole product, which gains nothing from transforming the factor beforehand.
    pub fn untransformed(limbs: Cow<'a, [u64]>) -> Self {
        Self { limbs, other_len: 0, middle: None, transformed: None }
    }

    fn transform(self, cx: Context) -> Result<Self> {
        total_len(self.other_len, self.len())?;
        let wanted = self.middle.clone().map_or(Wanted::Whole, Wanted::Middle);
        let request =
            MulRequest { lens: [self.other_len, self.len()], second: Second::Prepared, wanted };
        let transformed = match choose(cx, &request) {
            Choice::BaseCase => return Ok(self),
            Choice::Fourier(mut product) => {
                product.prepare(cx, &self.limbs)?;
                Transformed::Fourier(product)
            }
            Choice::Primes => {
                let mut product = ByPrimes::plan(cx, &request)?;
                product.prepare(cx, &self.limbs)?;
                Transformed::Primes(product)
            }
        };
        Ok(Self { transformed: Some(transformed), ..self })
    }

    pub fn len(&self) -> usize {
        self.limbs.len()
    }

    /// Fills `out` with the product by `other`.
    ///
    /// For a whole product, `out.len() == self.len() + other.len()`. For a middle one, `out` gets the
    /// lowest `out.len()` of the wanted limbs. Unless they start at limb 0, they may be too small by 1
    /// modulo `B^out.len()`: zeros may come out as all ones, if the product has a nonzero limb above them.
    pub fn mul_into(&self, cx: Context, out: &mut [u64], other: &[u64]) -> Result<()> {
        let Some(wanted) = &self.middle else {
            return match self.transformed_for(cx, other) {
                Some(Transformed::Fourier(product)) => product.run(cx, out, other, &self.limbs),
                Some(Transformed::Primes(product)) => product.run(cx, out, other, &self.limbs),
                None => mul_into(cx, out, other, &self.limbs),
            };
        };
        // The higher limbs of `other` affect only the limbs above the wanted ones.
        let (first_limb, limbs) = self.limbs_around(cx, wanted, lowest(other, wanted.end))?;
        let limbs = limbs.get(wanted.start - first_limb..).unwrap_or_default();
        let (known, zeros) = out.split_at_mut(out.len().min(limbs.len()));
        known.copy_from_slice(&limbs[..known.len()]);
        zeros.fill(0);
        Ok(())
    }

    /// The transforms, if they are the fastest way to multiply by `other`.
    fn transformed_for(&self, cx: Context, other: &[u64]) -> Option<&Transformed> {
        // Against a much shorter factor, three short transforms beat two of the prepared length.
        let pays =
            other.len() > self.other_len / 3 && !prefers_base_case(cx, self.len(), other.len());
        self.transformed.as_ref().filter(|transformed| match transformed {
            Transformed::Fourier(product) => pays && product.accepts(other.len()),
            Transformed::Primes(product) => pays && product.accepts(other.len()),
        })
    }

    /// Some limbs of the product that include the `wanted` ones, and the index of the first.
    fn limbs_around(
        &self,
        cx: Context,
        wanted: &Range<usize>,
        other: &[u64],
    ) -> Result<(usize, Vec<u64>)> {
        match self.transformed_for(cx, other) {
            Some(Transformed::Fourier(product)) => {
                let mut limbs = memory::zeroed(wanted.end)?;
                product.run(cx, &mut limbs, other, &self.limbs)?;
                Ok((0, limbs))
            }
            Some(Transformed::Primes(product)) => {
                let written = product.written_limbs(wanted.end, other.len() + self.len());
                let mut limbs = memory::zeroed(written.len())?;
                product.run(cx, &mut limbs, other, &self.limbs)?;
                Ok((written.start, limbs))
            }
            None => {
                // The skipped limbs times `short` are below `B^wanted.start`, which is the 1 that
                // may be missing.
                let (long, short) = longer_first(&self.limbs, other);
                let skipped = wanted.start.saturating_sub(short.len()).min(long.len());
                Ok((skipped, trimmed_mul(cx, &long[skipped..], short)?))
            }
        }
    }
}

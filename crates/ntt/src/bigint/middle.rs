//! Some limbs from the middle of a product, for less than the price of all of them.

use super::linear::copy;
use super::mul::mul;
use super::planned::Planned;
use crate::Result;
use crate::runtime::{Context, memory};
use std::ops::Range;

/// A prepared operand for the limbs `wanted` of its products.
pub(crate) struct Middle {
    limbs: Vec<u64>,
    other_len: usize,
    wanted: Range<usize>,
    /// Nothing if the base case is faster.
    product: Option<Planned>,
}

impl Middle {
    /// For other operands of at most `other_len` limbs.
    pub(crate) fn new(
        cx: Context,
        limbs: &[u64],
        other_len: usize,
        wanted: Range<usize>,
    ) -> Result<Self> {
        let product = Planned::prepared(cx, limbs, other_len, Some(&wanted))?;
        Ok(Self { limbs: copy(limbs)?, other_len, wanted, product })
    }

    /// Fills `out` with the first of the wanted limbs of the product, or with those of a number that
    /// is less by one unit of the lowest of them. Limbs that are wanted from 0 are exact.
    pub(crate) fn mul_into(&self, cx: Context, out: &mut [u64], other: &[u64]) -> Result<()> {
        let start = self.wanted.start;
        let (first_limb, limbs) = match &self.product {
            // Three short transforms beat two of the prepared length.
            Some(product) if other.len() > self.other_len / 3 => {
                let written = product.written(self.wanted.end, other.len() + self.limbs.len());
                let mut limbs = memory::zeroed(written.len())?;
                product.run(cx, &mut limbs, other, &self.limbs)?;
                (written.start, limbs)
            }
            _ => {
                // Higher limbs of `other` land above, and lower ones of the longer operand add up to
                // less than a unit.
                let other = &other[..other.len().min(self.wanted.end)];
                let mut pair = [other, &self.limbs];
                pair.sort_by_key(|operand| operand.len());
                let [short, long] = pair;
                let skipped = start.saturating_sub(short.len()).min(long.len());
                (skipped, mul(cx, &long[skipped..], short)?)
            }
        };
        let limbs = limbs.get(start - first_limb..).unwrap_or_default();
        let (known, zeros) = out.split_at_mut(out.len().min(limbs.len()));
        known.copy_from_slice(&limbs[..known.len()]);
        zeros.fill(0);
        Ok(())
    }
}

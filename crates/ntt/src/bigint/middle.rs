//! Some limbs from the middle of a product, for less than the price of all of them.

use super::mul::mul;
use super::transformed::Transformed;
use crate::Result;
use crate::runtime::{Context, memory};
use std::ops::Range;

/// A prepared operand for the limbs `wanted` of its products.
pub(crate) struct Middle {
    limbs: Vec<u64>,
    wanted: Range<usize>,
    /// Nothing if the base case is faster.
    product: Option<Transformed>,
}

impl Middle {
    /// For other operands of at most `other_len` limbs.
    pub(crate) fn new(
        cx: Context,
        limbs: &[u64],
        other_len: usize,
        wanted: Range<usize>,
    ) -> Result<Self> {
        let product = Transformed::prepared(cx, limbs, other_len, Some(&wanted))?;
        Ok(Self { limbs: memory::collect(limbs.iter().copied())?, wanted, product })
    }

    /// Fills `out` with the wanted limbs of the product, or with those of a number that is less by
    /// one unit of the lowest of them.
    pub(crate) fn mul_into(&self, cx: Context, out: &mut [u64], other: &[u64]) -> Result<()> {
        let (first_limb, limbs) = match &self.product {
            Some(product) if !other.is_empty() => {
                let mut limbs = memory::zeroed(self.wanted.end - product.first_limb())?;
                product.run(cx, &mut limbs, other, &self.limbs)?;
                (product.first_limb(), limbs)
            }
            _ => {
                // Lower limbs of `other` add up to less than a unit, and higher ones land above.
                let other = &other[..other.len().min(self.wanted.end)];
                let skipped = self.wanted.start.saturating_sub(self.limbs.len()).min(other.len());
                (skipped, mul(cx, &other[skipped..], &self.limbs)?)
            }
        };
        let limbs = limbs.get(self.wanted.start - first_limb..).unwrap_or_default();
        let (known, zeros) = out.split_at_mut(out.len().min(limbs.len()));
        known.copy_from_slice(&limbs[..known.len()]);
        zeros.fill(0);
        Ok(())
    }
}

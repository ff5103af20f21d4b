//! A number that others are multiplied by.

use crate::Result;
use crate::bigint::planned::Planned;
use crate::bigint::prepared::mul_prepared;
use crate::kernel::limbs::trimmed;
use crate::runtime::Context;

/// A factor that is transformed beforehand where that saves time.
pub(super) struct Factor<'a> {
    limbs: &'a [u64],
    other_len: usize,
    transformed: Option<Planned>,
}

impl<'a> Factor<'a> {
    /// A factor for about `uses` products with numbers of `other_len` limbs.
    pub fn new(cx: Context, limbs: &'a [u64], other_len: usize, uses: usize) -> Result<Self> {
        let transformed =
            if uses > 1 { Planned::prepared(cx, limbs, other_len, None)? } else { None };
        Ok(Self { limbs, other_len, transformed })
    }

    /// The product with `other`, trimmed. It is written to the start of `buffer`, which must be as
    /// long as both factors and is not touched beyond that.
    pub fn mul<'b>(&self, cx: Context, other: &[u64], buffer: &'b mut [u64]) -> Result<&'b [u64]> {
        let other = trimmed(other);
        let product = &mut buffer[..other.len() + self.limbs.len()];
        // Three short transforms beat two of the prepared length.
        let transformed = self.transformed.as_ref().filter(|_| other.len() > self.other_len / 3);
        mul_prepared(cx, product, other, self.limbs, transformed)?;
        Ok(trimmed(product))
    }
}

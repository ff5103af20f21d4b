//! A number that others are multiplied by.

use crate::bigint::Prepared;
use crate::bigint::limbs::trimmed;
use crate::{Engine, Result};

/// A factor that is transformed beforehand where that saves time.
pub(super) struct Factor<'a> {
    engine: &'a Engine,
    limbs: &'a [u64],
    other_len: usize,
    prepared: Option<Prepared>,
}

impl<'a> Factor<'a> {
    /// A factor for about `uses` products with numbers of `other_len` limbs.
    pub fn new(
        engine: &'a Engine,
        limbs: &'a [u64],
        other_len: usize,
        uses: usize,
    ) -> Result<Self> {
        let prepared = (uses > 1).then(|| engine.prepare_mul(limbs, other_len));
        Ok(Self { engine, limbs, other_len, prepared: prepared.transpose()? })
    }

    /// The product with `other`, trimmed. It is written to the start of `buffer`, which must be as
    /// long as both factors and is not touched beyond that.
    pub fn mul<'b>(&self, other: &[u64], buffer: &'b mut [u64]) -> Result<&'b [u64]> {
        let other = trimmed(other);
        let product = &mut buffer[..other.len() + self.limbs.len()];
        match &self.prepared {
            // Three short transforms beat two of the prepared length.
            Some(prepared) if other.len() > self.other_len / 3 => {
                prepared.mul_into(product, other)?
            }
            _ => self.engine.mul_into(product, other, self.limbs)?,
        }
        Ok(trimmed(product))
    }
}

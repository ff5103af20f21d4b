//! An integer that is transformed once and multiplied by many times.

use super::{PreparedFactor, new_product};
use crate::bigint::linear::copy;
use crate::error::{check_len, total_len};
use crate::kernel::limbs::trimmed;
use crate::{Engine, Result};
use std::fmt;

/// An integer with its transforms, which saves about a third of each product by it.
///
/// The transforms are made for other operands of one length, and take about three times the memory
/// of such a product. Operands of any other length work too, but may go without the saving.
///
/// ```
/// use ntt::bigint::{Prepared, mul};
///
/// let factor = vec![3; 1000];
/// let prepared = Prepared::new(&factor, 2000)?;
/// for other in [vec![5; 2000], vec![7; 1500]] {
///     assert_eq!(prepared.mul(&other)?, mul(&factor, &other)?);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone)]
pub struct Prepared {
    engine: Engine,
    factor: PreparedFactor<'static>,
}

impl Engine {
    /// [`bigint::Prepared::new`](Prepared::new) on this engine.
    ///
    /// ```
    /// assert_eq!(ntt::Engine::new().prepare_mul(&[6], 1)?.mul(&[7])?, [42]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn prepare_mul(&self, limbs: &[u64], other_len: usize) -> Result<Prepared> {
        total_len(limbs.len(), other_len)?;
        let factor = self.call(|cx| PreparedFactor::whole(cx, copy(limbs)?.into(), other_len))?;
        Ok(Prepared { engine: self.clone(), factor })
    }
}

impl Prepared {
    /// Prepares `limbs` for operands of up to `other_len` limbs, in a third of the time of a
    /// product.
    ///
    /// # Errors
    ///
    /// [`TooLong`](crate::Error::TooLong) if no product of these lengths is possible.
    pub fn new(limbs: &[u64], other_len: usize) -> Result<Self> {
        Engine::shared().prepare_mul(limbs, other_len)
    }

    /// The product with `other`, without high zero limbs.
    pub fn mul(&self, other: &[u64]) -> Result<Vec<u64>> {
        let other = trimmed(other);
        new_product(self.factor.len(), other.len(), |out| self.mul_into(out, other))
    }

    /// Overwrites `out` with the product with `other`.
    ///
    /// ```
    /// let mut out = [9; 2];
    /// ntt::bigint::Prepared::new(&[6], 1)?.mul_into(&mut out, &[7])?;
    /// assert_eq!(out, [42, 0]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`WrongLength`](crate::Error::WrongLength) unless the length of `out` is that of the
    /// prepared limbs plus that of `other`.
    pub fn mul_into(&self, out: &mut [u64], other: &[u64]) -> Result<()> {
        check_len(out.len(), total_len(self.factor.len(), other.len())?)?;
        self.engine.call(|cx| self.factor.mul_into(cx, out, other))
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Prepared").field("len", &self.factor.len()).finish_non_exhaustive()
    }
}

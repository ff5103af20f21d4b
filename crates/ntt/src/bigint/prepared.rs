//! An integer that is transformed once and multiplied by many times.

use super::mul::{mul_into, prefers_basecase, trimmed_product};
use super::planned::Planned;
use crate::error::{check_len, total_len};
use crate::kernel::limbs::trimmed;
use crate::runtime::{Context, memory};
use crate::{Engine, Result};
use std::fmt;

/// An integer with its transforms, which saves about a third of each product by it.
///
/// It is tuned to other operands of a given length, and holds about three times the memory of such
/// a product. Operands of any other length work too, and may go without the saving.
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
    limbs: Vec<u64>,
    /// Nothing if the base case is faster.
    product: Option<Planned>,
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
        let product = self.call(|cx| Planned::prepared(cx, limbs, other_len, None))?;
        Ok(Prepared {
            engine: self.clone(),
            limbs: memory::collect(limbs.iter().copied())?,
            product,
        })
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
        trimmed_product(&self.limbs, other, |out| self.mul_into(out, other))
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
    /// [`WrongLength`](crate::Error::WrongLength) unless `out` is as long as the two together.
    pub fn mul_into(&self, out: &mut [u64], other: &[u64]) -> Result<()> {
        check_len(out.len(), total_len(self.limbs.len(), other.len())?)?;
        self.engine.call(|cx| mul_prepared(cx, out, other, &self.limbs, self.product.as_ref()))
    }
}

/// `out = other * limbs`, by the transforms of `limbs` if it has some that suit.
pub(super) fn mul_prepared(
    cx: Context,
    out: &mut [u64],
    other: &[u64],
    limbs: &[u64],
    transformed: Option<&Planned>,
) -> Result<()> {
    match transformed {
        Some(product)
            if product.accepts(other.len())
                && !prefers_basecase(cx.settings, limbs.len(), other.len())? =>
        {
            product.run(cx, out, other, limbs)
        }
        _ => mul_into(cx, out, other, limbs),
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Prepared").field("len", &self.limbs.len()).finish_non_exhaustive()
    }
}

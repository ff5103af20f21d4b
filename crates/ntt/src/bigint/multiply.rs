//! The engine's products, and the choice between schoolbook and the transform.

use super::limbs::{trim, trimmed};
use super::schoolbook;
use super::transformed::Transformed;
use crate::error::{check_len, total_len};
use crate::product::Second;
use crate::{Engine, Result, Strategy, memory};

impl Engine {
    /// [`bigint::mul`](super::mul) on this engine.
    #[inline]
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (a, b) = (trimmed(a), trimmed(b));
        match (a, b) {
            // Anything more than the allocation would be felt.
            (&[a], &[b]) if !self.is_pinned() => {
                self.proof()?;
                let product = u128::from(a) * u128::from(b);
                let mut limbs =
                    memory::collect([product as u64, (product >> 64) as u64].into_iter())?;
                trim(&mut limbs);
                Ok(limbs)
            }
            _ => trimmed_product(a, b, |out| self.mul_into(out, a, b)),
        }
    }

    /// [`bigint::mul_into`](super::mul_into) on this engine.
    pub fn mul_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
        check_len(out.len(), a.len() + b.len())?;
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if self.prefers_schoolbook(long.len(), short.len()) {
            schoolbook::multiply(self.proof()?, out, long, short);
            return Ok(());
        }
        self.mul_large(out, long, short)
    }

    /// [`bigint::square`](super::square) on this engine.
    #[inline]
    pub fn square(&self, a: &[u64]) -> Result<Vec<u64>> {
        self.mul(a, a)
    }

    /// [`bigint::square_into`](super::square_into) on this engine.
    #[inline]
    pub fn square_into(&self, out: &mut [u64], a: &[u64]) -> Result<()> {
        self.mul_into(out, a, a)
    }

    /// How operands of these many limbs would be multiplied, and with how much scratch memory.
    /// See [`Strategy`] for an example.
    ///
    /// # Errors
    ///
    /// [`TooLong`](crate::Error::TooLong) or [`MemoryLimit`](crate::Error::MemoryLimit), if the
    /// product would fail so.
    pub fn mul_strategy(&self, a_limbs: usize, b_limbs: usize) -> Result<Strategy> {
        total_len(a_limbs, b_limbs)?;
        let (long, short) = (a_limbs.max(b_limbs), a_limbs.min(b_limbs));
        if self.prefers_schoolbook(long, short) {
            return Ok(Strategy::WITHOUT_TRANSFORM);
        }
        Ok(Transformed::plan(self, [long, short], Second::Fresh, None)?.strategy(self))
    }

    #[inline]
    pub(super) fn prefers_schoolbook(&self, a: usize, b: usize) -> bool {
        a.min(b) == 0 || !self.is_pinned() && schoolbook::is_faster(self.backend(), a, b)
    }

    #[inline(never)]
    fn mul_large(&self, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
        let (a, b) = (trimmed(long), trimmed(short));
        if a.len() + b.len() < out.len() {
            let (out, zeros) = out.split_at_mut(a.len() + b.len());
            zeros.fill(0);
            return self.mul_into(out, a, b);
        }
        let second = Second::of(a, b);
        let mut product = Transformed::plan(self, [a.len(), b.len()], second, None)?;
        product.build_tables(self)?;
        product.run(self, out, a, b)
    }
}

/// The product of trimmed operands that `fill` writes.
#[inline]
pub(super) fn trimmed_product(
    a: &[u64],
    b: &[u64],
    fill: impl FnOnce(&mut [u64]) -> Result<()>,
) -> Result<Vec<u64>> {
    let mut product = memory::zeroed(total_len(a.len(), b.len())?)?;
    fill(&mut product)?;
    trim(&mut product);
    Ok(product)
}

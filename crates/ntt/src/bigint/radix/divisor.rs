//! Division by a power of the radix, as products with its reciprocal. `B` is 2^64.

use super::factor::Factor;
use super::power::Power;
use crate::Result;
use crate::kernel::limbs::{add_assign, compare, sub_assign, trim};
use crate::runtime::{Context, memory};

/// A power of `len` limbs, ready to divide by.
pub(super) struct Divisor<'a> {
    power: &'a Power,
    len: usize,
    odd: Factor<'a>,
    reciprocal: Factor<'a>,
}

impl<'a> Divisor<'a> {
    /// A divisor for a number of `blocks` times the power's digits.
    ///
    /// `reciprocal` is `B^(2 * len + 1) / power`, too small by less than 3, in `len + 2` limbs.
    pub fn new(
        cx: Context,
        power: &'a Power,
        reciprocal: &'a [u64],
        blocks: usize,
    ) -> Result<Self> {
        let len = power.limbs();
        Ok(Self {
            power,
            len,
            odd: Factor::new(cx.part(1, 2), &power.odd, len, blocks - 1)?,
            reciprocal: Factor::new(cx.part(1, 2), reciprocal, len + 1, blocks)?,
        })
    }

    /// Leaves the remainder in `value` and returns the quotient, both trimmed.
    pub fn divide(&self, cx: Context, value: &mut Vec<u64>) -> Result<Vec<u64>> {
        let mut quotient = memory::zeroed((value.len() + 1).saturating_sub(self.len))?;
        let mut buffer = memory::zeroed(2 * self.len + 3)?;
        let each_step = cx.part(1, quotient.len().div_ceil(self.len));
        for (index, part) in quotient.chunks_mut(self.len).enumerate().rev() {
            self.divide_step(each_step, &mut value[index * self.len..], part, &mut buffer)?;
        }
        trim(value);
        trim(&mut quotient);
        Ok(quotient)
    }

    /// One step of long division, for a quotient that fits the zeroed `quotient`.
    fn divide_step(
        &self,
        cx: Context,
        value: &mut [u64],
        quotient: &mut [u64],
        buffer: &mut [u64],
    ) -> Result<()> {
        // The estimate is at most 2 too small.
        let product = self.reciprocal.mul(cx.part(1, 2), &value[self.len - 1..], buffer)?;
        let estimate = product.get(self.len + 2..).unwrap_or_default();
        quotient[..estimate.len()].copy_from_slice(estimate);

        let above_zeros = &mut value[self.power.zeros..];
        sub_assign(above_zeros, self.odd.mul(cx.part(1, 2), quotient, buffer)?);
        while compare(above_zeros, &self.power.odd).is_ge() {
            sub_assign(above_zeros, &self.power.odd);
            add_assign(quotient, &[1]);
        }
        Ok(())
    }

    /// `value / power < 1` in `len + 1` limbs, too small by less than 4 in the last place.
    pub fn fraction(&self, cx: Context, value: &[u64]) -> Result<Vec<u64>> {
        let mut product = memory::zeroed(2 * self.len + 2)?;
        self.reciprocal.mul(cx, value, &mut product)?;
        product.truncate(2 * self.len + 1);
        product.drain(..self.len);
        Ok(product)
    }
}

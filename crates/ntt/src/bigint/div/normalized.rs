//! A divisor that is ready to divide by, and the choice of method.

use super::blocks::{self, Blocks};
use super::recursive;
use crate::Result;
use crate::bigint::linear::{compact, copy};
use crate::kernel::limbs::{extend_shifted_left, low_zeros, shift_right, trim};
use crate::runtime::{Context, memory};
use crate::tuning::division_limits;

/// A divisor without its low zero limbs, and shifted until its top bit is set.
pub(in crate::bigint) struct Normalized {
    limbs: Vec<u64>,
    zeros: usize,
    shift: u32,
    /// Nothing if recursion is faster.
    blocks: Option<Box<Blocks>>,
}

impl Normalized {
    /// For one quotient of that many limbs. Here and below, `divisor` is trimmed and not zero.
    #[inline]
    pub fn for_quotient(cx: Context, divisor: &[u64], quotient_len: usize) -> Result<Self> {
        let new = Self::without_reciprocal(divisor)?;
        let (limits, len) = (division_limits(cx.settings.isa()?.backend()), new.limbs.len());
        // A long quotient repays the reciprocal of a shorter divisor.
        if len.min(quotient_len) < limits.blocks
            || len.saturating_mul(quotient_len) < limits.newton * limits.newton
        {
            return Ok(new);
        }
        new.with_blocks(cx, blocks::best_len(cx, quotient_len, len))
    }

    /// For many quotients, each of which is fastest if it is no longer than the divisor.
    pub fn for_many(cx: Context, divisor: &[u64]) -> Result<Self> {
        let new = Self::without_reciprocal(divisor)?;
        let len = new.limbs.len();
        if len < division_limits(cx.settings.isa()?.backend()).blocks {
            return Ok(new);
        }
        new.with_blocks(cx, len + 1)
    }

    #[inline]
    pub fn without_reciprocal(divisor: &[u64]) -> Result<Self> {
        let (zeros, shift) = (low_zeros(divisor), divisor[divisor.len() - 1].leading_zeros());
        let mut limbs = memory::with_capacity(divisor.len() - zeros + 1)?;
        extend_shifted_left(&mut limbs, &divisor[zeros..], shift);
        limbs.pop();
        Ok(Self { limbs, zeros, shift, blocks: None })
    }

    /// Gives it a reciprocal, for blocks of `len` limbs.
    pub fn with_blocks(self, cx: Context, len: usize) -> Result<Self> {
        let blocks = Blocks::new(cx, &self.limbs, len)?;
        memory::check_headroom()?;
        Ok(Self { blocks: Some(Box::new(blocks)), ..self })
    }

    /// The limbs of the divisor as it was given.
    pub fn len(&self) -> usize {
        self.zeros + self.limbs.len()
    }

    /// The trimmed quotient and remainder of a trimmed `a`.
    pub fn div_rem(&self, cx: Context, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        if a.len() < self.len() {
            return Ok((Vec::new(), copy(a)?));
        }
        let mut rest = memory::with_capacity(a.len() + 1)?;
        if self.zeros > 0 {
            rest.extend_from_slice(&a[..self.zeros]);
        }
        extend_shifted_left(&mut rest, &a[self.zeros..], self.shift);
        // The window needs the limb that the shift adds only if its top is not below the divisor.
        if rest[a.len()] == 0 && rest[a.len() - 1] < self.limbs[self.limbs.len() - 1] {
            rest.pop();
        }
        let mut quotient = memory::zeroed(rest.len() - self.len())?;
        self.divide(cx, &mut quotient, &mut rest[self.zeros..])?;
        trim(&mut quotient);
        rest.truncate(self.len());
        shift_right(&mut rest[self.zeros..], self.shift);
        Ok((quotient, compact(rest)?))
    }

    fn divide(&self, cx: Context, quotient: &mut [u64], window: &mut [u64]) -> Result<()> {
        let Some(blocks) = &self.blocks else {
            return recursive::divide(cx, quotient, window, &self.limbs);
        };
        let (total, limits) = (quotient.len(), division_limits(cx.settings.isa()?.backend()));
        for (index, block) in quotient.chunks_mut(blocks.len).enumerate().rev() {
            let cx = cx.part(block.len(), total);
            let window = &mut window[index * blocks.len..][..block.len() + self.limbs.len()];
            if block.len() < blocks.len.min(limits.short_block) {
                recursive::divide(cx, block, window, &self.limbs)?;
            } else {
                blocks.divide(cx, block, window, &self.limbs)?;
            }
        }
        Ok(())
    }

    /// The first `len` limbs of `value / divisor`, too small by less than 3 in the last place.
    ///
    /// `value` is trimmed and below the divisor, and `len` is more than the divisor's limbs. That is
    /// one estimate, if blocks are as long.
    pub fn fraction(&self, cx: Context, value: &[u64], len: usize) -> Result<Vec<u64>> {
        let mut top = memory::with_capacity(len + 2)?;
        top.resize(len + 1 - self.len(), 0);
        extend_shifted_left(&mut top, value, self.shift);
        top.resize(len + 1, 0);
        let mut fraction = memory::zeroed(len)?;
        match &self.blocks {
            Some(blocks) if len <= blocks.len => {
                blocks.estimator.estimate(cx, &mut fraction, &top)?
            }
            _ => {
                let mut window = memory::zeroed(len + self.limbs.len())?;
                window[self.limbs.len() - 1..].copy_from_slice(&top);
                self.divide(cx, &mut fraction, &mut window)?;
            }
        }
        Ok(fraction)
    }
}

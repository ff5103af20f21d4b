//! A divisor that is ready to divide by, and the choice of method.

use super::blocks::{self, BlockDivider};
use super::recursive;
use crate::Result;
use crate::bigint::linear::{compact, copy};
use crate::kernel::limbs::{extend_shifted_left, low_zeros, shift_right, shifted_left, trim};
use crate::runtime::{Context, memory};
use crate::tuning::{DIV_STACK_LIMBS, division_limits};

/// A divisor without its low zero limbs, and shifted until its top bit is set.
pub(in crate::bigint) struct Normalized {
    limbs: Vec<u64>,
    /// The low zero limbs that were dropped.
    zeros: usize,
    /// The bits by which the rest was shifted left.
    shift: u32,
    /// `None` if recursive division is faster.
    blocks: Option<Box<BlockDivider>>,
}

impl Normalized {
    /// Prepares `divisor` for one quotient of `quotient_len` limbs. In each constructor, `divisor` is not
    /// zero and has no high zero limbs.
    #[inline]
    pub fn for_quotient(cx: Context, divisor: &[u64], quotient_len: usize) -> Result<Self> {
        let new = Self::without_reciprocal(divisor)?;
        let (limits, len) = (division_limits(cx.isa.backend()), new.limbs.len());
        // The test is on the product of the lengths, as a long quotient repays even a short reciprocal.
        if len.min(quotient_len) < limits.blocks
            || len.saturating_mul(quotient_len) < limits.blocks_mean_len * limits.blocks_mean_len
        {
            return Ok(new);
        }
        new.with_blocks(cx, blocks::best_len(cx, quotient_len, len))
    }

    /// Prepares `divisor` for many quotients. One that is no longer than the divisor takes a single block.
    pub fn for_many(cx: Context, divisor: &[u64]) -> Result<Self> {
        let new = Self::without_reciprocal(divisor)?;
        let len = new.limbs.len();
        if len < division_limits(cx.isa.backend()).blocks {
            return Ok(new);
        }
        new.with_blocks(cx, len + 1)
    }

    /// Prepares `divisor` for recursive division only.
    #[inline]
    pub fn without_reciprocal(divisor: &[u64]) -> Result<Self> {
        let (zeros, shift) = (low_zeros(divisor), divisor[divisor.len() - 1].leading_zeros());
        let mut limbs = memory::with_capacity(divisor.len() - zeros + 1)?;
        extend_shifted_left(&mut limbs, &divisor[zeros..], shift);
        limbs.pop();
        Ok(Self { limbs, zeros, shift, blocks: None })
    }

    /// Adds a reciprocal, for division by blocks of up to `len` limbs.
    pub fn with_blocks(self, cx: Context, len: usize) -> Result<Self> {
        let blocks = BlockDivider::new(cx, &self.limbs, len)?;
        memory::check_headroom()?;
        Ok(Self { blocks: Some(Box::new(blocks)), ..self })
    }

    /// The length of the divisor as it was given.
    pub fn len(&self) -> usize {
        self.zeros + self.limbs.len()
    }

    /// The divisor as it was given.
    pub fn value(&self) -> Result<Vec<u64>> {
        let mut value = memory::zeroed(self.len())?;
        value[self.zeros..].copy_from_slice(&self.limbs);
        shift_right(&mut value[self.zeros..], self.shift);
        Ok(value)
    }

    /// The trimmed quotient and remainder of a trimmed `a`.
    pub fn div_rem(&self, cx: Context, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        if a.len() < self.len() {
            return Ok((Vec::new(), copy(a)?));
        }
        shifted_division(a, &self.limbs, (self.zeros, self.shift), |quotient, dividend| {
            self.divide(cx, quotient, dividend)
        })
    }

    /// Divides in place, block by block from the top.
    fn divide(&self, cx: Context, quotient: &mut [u64], dividend: &mut [u64]) -> Result<()> {
        let Some(blocks) = &self.blocks else {
            return recursive::divide(cx, quotient, dividend, &self.limbs);
        };
        let (total, limits) = (quotient.len(), division_limits(cx.isa.backend()));
        for (index, block) in quotient.chunks_mut(blocks.len).enumerate().rev() {
            let cx = cx.part(block.len(), total);
            let dividend = &mut dividend[index * blocks.len..][..block.len() + self.limbs.len()];
            if block.len() < blocks.len.min(limits.short_block) {
                recursive::divide(cx, block, dividend, &self.limbs)?;
            } else {
                blocks.divide(cx, block, dividend, &self.limbs)?;
            }
        }
        Ok(())
    }

    /// `value B^len / divisor` in `len` limbs, too small by less than 3. `value` is below the divisor and
    /// has no high zero limbs, and `len` is more than the divisor's length.
    ///
    /// If blocks have `len` limbs, this is one estimate with no remainder to compute.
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
                let mut dividend = memory::zeroed(len + self.limbs.len())?;
                dividend[self.limbs.len() - 1..].copy_from_slice(&top);
                self.divide(cx, &mut fraction, &mut dividend)?;
            }
        }
        Ok(fraction)
    }
}

/// The trimmed quotient and remainder of `a / d`, where `a >= d`, and `d` is so short that it is normalized on the stack.
#[inline]
pub(super) fn by_short_divisor(cx: Context, a: &[u64], d: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    let (mut room, shift) = ([0; DIV_STACK_LIMBS], d[d.len() - 1].leading_zeros());
    let divisor = &mut room[..d.len()];
    divisor[0] = d[0] << shift;
    for (slot, (&limb, &below)) in divisor[1..].iter_mut().zip(d[1..].iter().zip(d)) {
        *slot = shifted_left(limb, below, shift);
    }
    shifted_division(a, divisor, (0, shift), |quotient, dividend| {
        recursive::divide(cx, quotient, dividend, divisor)
    })
}

/// Copies `a`, normalizes it as `divisor` was, by dropping `zeros` limbs and shifting the rest, and has `divide` work
/// on that in place. Returns the trimmed quotient and remainder.
#[inline(always)]
fn shifted_division(
    a: &[u64],
    divisor: &[u64],
    (zeros, shift): (usize, u32),
    divide: impl FnOnce(&mut [u64], &mut [u64]) -> Result<()>,
) -> Result<(Vec<u64>, Vec<u64>)> {
    let len = zeros + divisor.len();
    let mut rest = memory::with_capacity(a.len() + 1)?;
    if zeros > 0 {
        rest.extend_from_slice(&a[..zeros]);
    }
    extend_shifted_left(&mut rest, &a[zeros..], shift);
    // The shift has added a limb. If that is 0, and the next is below the divisor's top limb, then the
    // quotient's top limb would be 0 too, and need not be computed.
    if rest[a.len()] == 0 && rest[a.len() - 1] < divisor[divisor.len() - 1] {
        rest.pop();
    }
    let mut quotient = memory::zeroed(rest.len() - len)?;
    divide(&mut quotient, &mut rest[zeros..])?;
    trim(&mut quotient);
    rest.truncate(len);
    shift_right(&mut rest[zeros..], shift);
    Ok((quotient, compact(rest)?))
}

//! Products modulo `B^len - 1`, where `B` is 2^64, by one cyclic transform of about `len` terms.

use super::transformed::Transformed;
use crate::Result;
use crate::kernel::limbs::add_cyclic;
use crate::product::{GROUP, Second};
use crate::runtime::{Context, memory};
use std::borrow::Cow;

/// The shape of a cyclic product: a power of two of digits, which fill whole limbs.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    /// A power of two, and at least a group.
    pub terms: usize,
    /// No more than [`Transformed::cyclic_digit_bits`] allows.
    pub bits: u32,
}

impl Cycle {
    /// The fewest terms of `bits` bits that hold `limbs`.
    pub fn holding(limbs: usize, bits: u32) -> Self {
        Self { terms: limbs.div_ceil(bits as usize).next_power_of_two() * GROUP, bits }
    }

    pub fn limbs(self) -> usize {
        self.terms / GROUP * self.bits as usize
    }

    /// A number that is congruent to `a`, and no longer than the cycle.
    pub fn fold(self, a: &[u64]) -> Result<Cow<'_, [u64]>> {
        let Some((low, high @ [_, ..])) = a.split_at_checked(self.limbs()) else {
            return Ok(a.into());
        };
        let mut folded = super::linear::copy(low)?;
        add_cyclic(&mut folded, high);
        Ok(folded.into())
    }

    /// `a * b` in the cycle's limbs, or nothing if no such transform is to be had. Neither is empty.
    pub fn mul(self, cx: Context, a: &[u64], b: &[u64]) -> Result<Option<Vec<u64>>> {
        let second = Second::of(a, b);
        let Some(mut product) = Transformed::cyclic(cx, self, second)? else { return Ok(None) };
        product.build_tables(cx)?;
        let a = self.fold(a)?;
        let b = if second == Second::Same { Cow::from(&*a) } else { self.fold(b)? };
        self.run(cx, &product, &a, &b).map(Some)
    }

    fn run(self, cx: Context, product: &Transformed, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let mut limbs = memory::zeroed(self.limbs() + 2)?;
        product.run(cx, &mut limbs, a, b)?;
        let (low, carry) = limbs.split_at_mut(self.limbs());
        add_cyclic(low, carry);
        limbs.truncate(self.limbs());
        Ok(limbs)
    }
}

/// A factor that is transformed once, for many cyclic products.
pub(super) struct CyclicFactor {
    cycle: Cycle,
    folded: Vec<u64>,
    product: Transformed,
}

impl CyclicFactor {
    /// Nothing if no such transform is to be had.
    pub fn new(cx: Context, cycle: Cycle, factor: &[u64]) -> Result<Option<Self>> {
        let Some(mut product) = Transformed::cyclic(cx, cycle, Second::Prepared)? else {
            return Ok(None);
        };
        let folded = super::linear::owned(cycle.fold(factor)?)?;
        product.prepare(cx, &folded)?;
        Ok(Some(Self { cycle, folded, product }))
    }

    pub fn limbs(&self) -> usize {
        self.cycle.limbs()
    }

    /// As [`Cycle::mul`].
    pub fn mul(&self, cx: Context, other: &[u64]) -> Result<Vec<u64>> {
        self.cycle.run(cx, &self.product, &self.cycle.fold(other)?, &self.folded)
    }
}

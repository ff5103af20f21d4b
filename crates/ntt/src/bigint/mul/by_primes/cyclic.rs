//! Products modulo `B^cycle - 1`, by cyclic transforms whose digits fill exactly `cycle` limbs.

use super::ByPrimes;
use crate::Result;
use crate::bigint::linear::{copy, owned};
use crate::crt::primes;
use crate::kernel::limbs::add_cyclic;
use crate::product::primes::{PrimeProduct, Request};
use crate::product::{GROUP, Second, Wrap};
use crate::runtime::Context;
use std::borrow::Cow;

/// The digits of a cyclic product: a power of two of them, which fill whole limbs.
#[derive(Clone, Copy)]
pub(in crate::bigint::mul) struct Cycle {
    /// The number of digits: a power of two, and at least a [`GROUP`].
    pub terms: usize,
    /// The width of a digit, which is no more than [`cyclic_digit_bits`] allows.
    pub bits: u32,
}

/// The widest digits for which a cyclic product is exact, if its shorter operand has `short_len` limbs.
pub(in crate::bigint::mul) fn cyclic_digit_bits(cx: Context, short_len: usize) -> u32 {
    primes::widest_digit_bits(primes::for_integers(cx.settings.multiplier), short_len)
}

impl Cycle {
    /// The shortest cycle of digits of `bits` bits that has at least `len` limbs.
    pub fn holding(len: usize, bits: u32) -> Self {
        Self { terms: len.div_ceil(bits as usize).next_power_of_two() * GROUP, bits }
    }

    /// The cycle's length in limbs.
    pub fn len(self) -> usize {
        self.terms / GROUP * self.bits as usize
    }

    /// A number that is congruent to `a`, and no longer than the cycle.
    fn fold(self, a: &[u64]) -> Result<Cow<'_, [u64]>> {
        let Some((low, high @ [_, ..])) = a.split_at_checked(self.len()) else {
            return Ok(a.into());
        };
        let mut folded = copy(low)?;
        add_cyclic(&mut folded, high);
        Ok(folded.into())
    }
}

/// A planned cyclic product.
pub(in crate::bigint::mul) struct CyclicProduct {
    pub cycle: Cycle,
    by_primes: ByPrimes,
    /// The second operand, folded, once it is prepared.
    prepared: Option<Vec<u64>>,
}

impl CyclicProduct {
    /// Returns `None` if the primes lack the roots for this cycle, or the memory limit forbids it.
    pub fn plan(cx: Context, cycle: Cycle, second: Second) -> Result<Option<Self>> {
        let primes = primes::for_integers(cx.settings.multiplier);
        let request = Request::wrapped(cycle.terms, second, Wrap::Cyclic);
        let mut product = PrimeProduct::plan(cx, primes, request)?;
        if !product.recipe.is_own_length() {
            return Ok(None);
        }
        product.build_tables(cx)?;
        let by_primes = ByPrimes { product, primes, digit_bits: cycle.bits };
        Ok(Some(Self { cycle, by_primes, prepared: None }))
    }

    /// Transforms the second operand once and for all.
    pub fn prepare(&mut self, cx: Context, second: &[u64]) -> Result<()> {
        let folded = self.prepared.insert(owned(self.cycle.fold(second)?)?);
        self.by_primes.prepare(cx, folded)
    }

    /// Fills `out` with a number below `B^cycle` that is congruent to the product. `out` has at least
    /// two limbs more than the cycle, which hold the last carry for a while.
    ///
    /// No operand is empty. `second` is read only if it was planned as [`Second::Fresh`].
    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        let first = self.cycle.fold(first)?;
        let second = match &self.prepared {
            Some(prepared) => prepared.into(),
            None if self.by_primes.product.recipe.request.second == Second::Same => {
                (&*first).into()
            }
            None => self.cycle.fold(second)?,
        };
        self.by_primes.run(cx, out, &first, &second)?;
        let (low, high) = out.split_at_mut(self.cycle.len());
        add_cyclic(low, &high[..2]);
        high[..2].fill(0);
        Ok(())
    }
}

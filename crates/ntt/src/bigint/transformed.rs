//! A product of limbs by the number-theoretic transform.

use super::carry::LimbSink;
use super::cyclic::Cycle;
use super::mul::mul_into;
use super::norms;
use crate::crt::primes;
use crate::error::total_len;
use crate::kernel::limbs::digit_count;
use crate::kernel::limbs::{add_assign, negate, sub_assign};
use crate::product::{GROUP, Operand, Product, Request, Second, Split, Wrap};
use crate::runtime::{Context, memory};
use crate::{Result, Strategy};
use std::ops::Range;

/// All terms before a given one sum to less than its unit times 2^150, so leaving them out costs at
/// most one unit this many limbs further up.
const GUARD_LIMBS: usize = 3;

#[derive(Clone)]
pub(super) struct Transformed {
    product: Product,
    primes: &'static [u64],
    /// The width of the digits that the operands are read in.
    bits: u32,
}

impl Transformed {
    /// For operands of `lens` limbs, at least one each. Given `wanted` limbs, the result starts at
    /// [`first_limb`](Self::first_limb), and lacks the carry from below that.
    pub fn plan(
        cx: Context,
        lens: [usize; 2],
        second: Second,
        wanted: Option<&Range<usize>>,
    ) -> Result<Self> {
        total_len(lens[0], lens[1])?;
        // A prepared operand may meet a longer one than was planned.
        let with_bits = |primes| (primes, primes::widest_digit_bits(primes, lens[1]));
        let (mut primes, mut bits) = with_bits(primes::for_integers(cx.settings.multiplier));
        // Giving up whole limbs would cost more than faster primes gain. Those who want a part of a
        // product have fitted it to the digits of the usual ones.
        if let Some(faster) = primes::faster(cx.settings.isa()?.backend(), primes)
            && bits < 64
            && wanted.is_none()
        {
            (primes, bits) = with_bits(faster);
        }
        Self::with_digits(cx, (primes, bits), lens, second, wanted)
    }

    /// Likewise for the whole product of these very operands, which may allow wider digits.
    pub fn for_operands(cx: Context, operands: [&[u64]; 2], second: Second) -> Result<Self> {
        let (lens, primes) =
            (operands.map(<[u64]>::len), primes::for_integers(cx.settings.multiplier));
        total_len(lens[0], lens[1])?;
        if primes::covers(primes, [u64::MAX, u64::MAX, lens[1] as u64])
            || norms::allow_whole_limbs(cx, primes, operands, second)?
        {
            return Self::with_digits(cx, (primes, 64), lens, second, None);
        }
        Self::plan(cx, lens, second, None)
    }

    fn with_digits(
        cx: Context,
        (primes, bits): (&'static [u64], u32),
        lens: [usize; 2],
        second: Second,
        wanted: Option<&Range<usize>>,
    ) -> Result<Self> {
        let mut request =
            Request::whole(lens.map(|len| digit_count(len, bits)), second, wanted.is_none());
        if let Some(wanted) = wanted {
            let start = wanted.start.saturating_sub(GUARD_LIMBS) / bits as usize * GROUP;
            request.wanted = start..wanted.end.div_ceil(bits as usize) * GROUP;
        }
        Ok(Self { product: Product::plan(cx, primes, request)?, primes, bits })
    }

    /// For a product whose terms wrap around at `cycle`, unless the primes' roots or the memory limit
    /// forbid that. Its result is the cycle's limbs and two of carry.
    pub fn cyclic(cx: Context, cycle: Cycle, second: Second) -> Result<Option<Self>> {
        let primes = primes::for_integers(cx.settings.multiplier);
        let request = Request::wrapped(cycle.terms, second, Wrap::Cyclic);
        let product = Product::plan(cx, primes, request)?;
        Ok(product.recipe.is_own_length().then_some(Self { product, primes, bits: cycle.bits }))
    }

    /// The widest digits of a cyclic product whose shorter operand has these many limbs.
    pub fn cyclic_digit_bits(cx: Context, short_limbs: usize) -> u32 {
        primes::widest_digit_bits(primes::for_integers(cx.settings.multiplier), short_limbs)
    }

    pub fn prepare(&mut self, cx: Context, second: &[u64]) -> Result<()> {
        self.product.prepare(cx, Operand::integer(second, self.bits))
    }

    /// Whether it is a whole product, by a cyclic one that is a little too short.
    pub fn is_mended(&self) -> bool {
        self.product.recipe.split == Split::Wrapped && self.product.recipe.request.may_wrap
    }

    pub fn strategy(&self, cx: Context) -> Strategy {
        Strategy::new(cx, self.primes, &self.product.recipe)
    }

    pub fn first_limb(&self) -> usize {
        self.product.recipe.request.wanted.start / GROUP * self.bits as usize
    }

    pub fn build_tables(&mut self, cx: Context) -> Result<()> {
        self.product.build_tables(cx)
    }

    pub fn accepts(&self, limbs: usize) -> bool {
        self.product.recipe.accepts(digit_count(limbs, self.bits))
    }

    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        let radices = [self.product.radices[0], self.product.radices[1]];
        let sink = LimbSink { isa: cx.settings.isa()?, bits: self.bits, radices };
        let operands = [first, second].map(|limbs| Operand::integer(limbs, self.bits));
        let recipe = &self.product.recipe;
        let cycle = recipe.len() / GROUP * self.bits as usize;
        if !self.is_mended() || out.len() <= cycle {
            return self.product.run(cx, operands, &sink, out);
        }

        // The product is `low + high 2^(64 cycle)`, and the cyclic one `low + high`. The true
        // bottom limbs, from a small product, tell `high`, which has only `excess` limbs.
        let excess = out.len() - cycle;
        let (first, second) =
            (&first[..excess.min(first.len())], &second[..excess.min(second.len())]);
        let mut high = memory::zeroed(first.len() + second.len())?;
        self.product.run(cx, operands, &sink, out)?;
        mul_into(cx.part(0, 1), &mut high, first, second)?;
        high.truncate(excess);
        sub_assign(&mut high, &out[..excess]);
        negate(&mut high);
        sub_assign(out, &high);
        add_assign(&mut out[cycle..], &high);
        Ok(())
    }
}

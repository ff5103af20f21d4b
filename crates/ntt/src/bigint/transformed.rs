//! A product of limbs by the transform.

use super::digits::{self, Operand, Radix};
use super::limbs::{add_assign, sub_assign};
use crate::error::total_len;
use crate::kernel::limbs::{self, DIGIT_BITS};
use crate::product::{GROUP, Product, Request, Second, Split, primes};
use crate::{Engine, Result, Strategy, memory};
use std::ops::Range;

/// All terms before a given one sum to less than its unit times 2^148, so leaving them out costs at
/// most one unit this many limbs further up.
const GUARD_LIMBS: usize = 3;

pub(super) struct Transformed {
    product: Product<u64>,
    bits: u32,
}

impl Transformed {
    /// For operands of `lens` limbs, at least one each. Given `wanted` limbs, the result starts at
    /// [`first_limb`](Self::first_limb), and lacks the carry from below that.
    pub fn plan(
        engine: &Engine,
        lens: [usize; 2],
        second: Second,
        wanted: Option<&Range<usize>>,
    ) -> Result<Self> {
        total_len(lens[0], lens[1])?;
        let primes = primes::three(engine.multiplier);
        // A prepared operand may meet a longer one than was planned.
        let bits = digits::widest_bits(primes, lens[1]);
        let mut request =
            Request::whole(lens.map(|len| digits::count(len, bits)), second, wanted.is_none());
        if let Some(wanted) = wanted {
            let start = wanted.start.saturating_sub(GUARD_LIMBS) / bits as usize * GROUP;
            request.wanted = start..wanted.end.div_ceil(bits as usize) * GROUP;
        }
        Ok(Self { product: Product::plan(engine, primes, request)?, bits })
    }

    /// Plans for operands of `other_len` limbs and transforms `second`, unless schoolbook is faster.
    pub fn prepared(
        engine: &Engine,
        second: &[u64],
        other_len: usize,
        wanted: Option<&Range<usize>>,
    ) -> Result<Option<Self>> {
        if engine.prefers_schoolbook(second.len(), other_len) {
            return Ok(None);
        }
        let mut planned = Self::plan(engine, [other_len, second.len()], Second::Prepared, wanted)?;
        let operand = Operand { limbs: second, radix: radix(engine, planned.bits)? };
        planned.product.prepare(engine, &operand)?;
        Ok(Some(planned))
    }

    pub fn strategy(&self, engine: &Engine) -> Strategy {
        Strategy::new(engine, primes::three(engine.multiplier), &self.product.recipe)
    }

    pub fn first_limb(&self) -> usize {
        self.product.recipe.request.wanted.start / GROUP * self.bits as usize
    }

    pub fn build_tables(&mut self, engine: &Engine) -> Result<()> {
        self.product.build_tables(engine)
    }

    pub fn accepts(&self, limbs: usize) -> bool {
        self.product.recipe.accepts(digits::count(limbs, self.bits))
    }

    pub fn run(
        &self,
        engine: &Engine,
        out: &mut [u64],
        first: &[u64],
        second: &[u64],
    ) -> Result<()> {
        let radix = radix(engine, self.bits)?;
        let [a, b] = [first, second].map(|limbs| Operand { limbs, radix });
        let recipe = &self.product.recipe;
        let cycle = recipe.len() / GROUP * self.bits as usize;
        if recipe.split != Split::Wrapped || out.len() <= cycle {
            return self.product.run(engine, [&a, &b], &radix, out);
        }

        // The product is `low + high 2^(64 cycle)`, and the cyclic one `low + high`. The true
        // bottom limbs, from a small product, tell `high`, which has only `excess` limbs.
        let excess = out.len() - cycle;
        let (first, second) =
            (&first[..excess.min(first.len())], &second[..excess.min(second.len())]);
        let mut high = memory::zeroed(first.len() + second.len())?;
        self.product.run(engine, [&a, &b], &radix, out)?;
        engine.mul_into(&mut high, first, second)?;
        high.truncate(excess);
        sub_assign(&mut high, &out[..excess]);
        high.iter_mut().for_each(|limb| *limb = !*limb);
        add_assign(&mut high, &[1]);
        sub_assign(out, &high);
        add_assign(&mut out[cycle..], &high);
        Ok(())
    }
}

fn radix(engine: &Engine, bits: u32) -> Result<Radix<'_>> {
    let kernel = limbs::kernel(engine.proof()?).filter(|_| DIGIT_BITS.contains(&bits));
    Ok(Radix { bits, kernel, primes: primes::three(engine.multiplier) })
}

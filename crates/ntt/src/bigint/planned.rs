//! A product of limbs by whichever transform is faster.

use super::by_fourier::ByFourier;
use super::mul::prefers_basecase;
use super::transformed::Transformed;
use crate::Result;
use crate::error::{ensure, total_len};
use crate::product::Second;
use crate::runtime::Context;
use std::ops::Range;

/// A plan's bound on its terms holds only for the operand lengths that it accepts.
pub(super) const OPERAND_TOO_LONG: &str = "an operand was longer than its product's plan allows";

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would be one more allocation for each product")]
pub(super) enum Planned {
    ByPrimes(Transformed),
    ByFourier(ByFourier),
}

impl Planned {
    /// Transforms `second` for operands of `other_len` limbs, unless the base case is faster. Given
    /// `wanted` limbs, the others of a product may be wrong, and those may lack one unit.
    pub fn prepared(
        cx: Context,
        second: &[u64],
        other_len: usize,
        wanted: Option<&Range<usize>>,
    ) -> Result<Option<Self>> {
        let lens = [other_len, second.len()];
        if prefers_basecase(cx.settings, other_len, second.len())? {
            return Ok(None);
        }
        total_len(other_len, second.len())?;
        if let Some(mut product) = ByFourier::plan(cx, lens, Second::Prepared, wanted)? {
            product.prepare(cx, second)?;
            return Ok(Some(Self::ByFourier(product)));
        }
        let mut product = plan_by_primes(cx, lens, wanted)?;
        product.prepare(cx, second)?;
        Ok(Some(Self::ByPrimes(product)))
    }

    /// Whether a first operand of this length can stand in for the one that was planned.
    pub fn accepts(&self, limbs: usize) -> bool {
        match self {
            Self::ByPrimes(product) => product.accepts(limbs),
            Self::ByFourier(product) => product.accepts(limbs),
        }
    }

    /// The limbs that [`run`](Self::run) writes of a product of `len`, for wanted ones up to `end`.
    pub fn written(&self, end: usize, len: usize) -> Range<usize> {
        match self {
            Self::ByPrimes(product) if product.is_mended() => 0..len,
            Self::ByPrimes(product) => product.first_limb()..end,
            Self::ByFourier(_) => 0..end,
        }
    }

    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        match self {
            Self::ByPrimes(product) => {
                ensure(product.accepts(first.len()), OPERAND_TOO_LONG)?;
                product.run(cx, out, first, second)
            }
            Self::ByFourier(product) => product.run(cx, out, first, second),
        }
    }
}

/// The top of a product that is just too long for a transform is cheapest as part of the whole,
/// which may wrap around.
fn plan_by_primes(
    cx: Context,
    lens: [usize; 2],
    wanted: Option<&Range<usize>>,
) -> Result<Transformed> {
    if wanted.is_some_and(|wanted| wanted.end + 2 >= lens[0] + lens[1]) {
        let whole = Transformed::plan(cx, lens, Second::Prepared, None)?;
        if whole.is_mended() {
            return Ok(whole);
        }
    }
    Transformed::plan(cx, lens, Second::Prepared, wanted)
}

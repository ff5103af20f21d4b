//! Residuals: `value - a b`, where the product nearly cancels the value. The remainder of a division
//! is one, and so is the error in a step of Newton's iteration.
//!
//! A residual of `len` limbs is below `B^len / 4` in magnitude, and is written in two's complement. It
//! follows from the product modulo `B^cycle ± 1` and modulo `B^low_len`, if `cycle + low_len >= len`
//! and `1 <= low_len <= cycle`. So a transform need only be about as long as the residual,
//! however long the product is.

use super::by_fourier::ByFourier;
use super::by_primes::CyclicProduct;
use super::choice::{Choice, choose};
use super::wrapped::WrapModulus;
use super::{Costs, MulRequest, PreparedFactor, Wanted, lowest, mul_into};
use crate::Result;
use crate::bigint::linear::copy;
use crate::kernel::limbs::{add_assign, negate};
use crate::product::{Second, Wrap};
use crate::runtime::{Context, memory};

/// A factor that is transformed once, for many residuals.
pub(crate) struct ResidualFactor {
    plan: ResidualPlan,
    lowest_limb: u64,
    /// The factor's low limbs, prepared for the low limbs of each product. `None` if only the product's
    /// lowest limb is needed, which `lowest_limb` gives.
    low: Option<PreparedFactor<'static>>,
}

impl ResidualFactor {
    /// For residuals of `len` limbs, and other factors of at most `other_len` limbs.
    pub fn new(cx: Context, factor: &[u64], other_len: usize, len: usize) -> Result<Self> {
        let mut plan = ResidualPlan::new(cx, [other_len, factor.len()], Second::Prepared, len)?;
        match &mut plan.wrapped {
            Some(WrappedProduct::Fourier(product)) => product.prepare(cx, factor)?,
            Some(WrappedProduct::Primes(product)) => product.prepare(cx, factor)?,
            None => {}
        }
        let (cx, low_len) = (plan.low_share(cx), plan.low_len());
        let prepare_low = || {
            PreparedFactor::middle(cx, copy(lowest(factor, low_len))?.into(), other_len, 0..low_len)
        };
        let low = (low_len > 1).then(prepare_low).transpose()?;
        Ok(Self { plan, lowest_limb: factor[0], low })
    }

    /// `value - factor * other`. `value` has at least the residual's length, and `other` is not empty.
    pub fn residual(&self, cx: Context, value: &[u64], other: &[u64]) -> Result<Vec<u64>> {
        let Some(low_factor) = &self.low else {
            return self.plan.run(cx, value, other, &mut [self.lowest_limb.wrapping_mul(other[0])]);
        };
        let mut low = memory::zeroed(self.plan.low_len())?;
        low_factor.mul_into(self.plan.low_share(cx), &mut low, other)?;
        self.plan.run(cx, value, other, &mut low)
    }
}

/// `value - root^2`, as a residual of `len <= 2 * root.len()` limbs.
pub(crate) fn residual_of_square(
    cx: Context,
    value: &[u64],
    root: &[u64],
    len: usize,
) -> Result<Vec<u64>> {
    let plan = ResidualPlan::new(cx, [root.len(); 2], Second::Same, len)?;
    let low_root = lowest(root, plan.low_len());
    let mut low = memory::zeroed(2 * low_root.len())?;
    mul_into(plan.low_share(cx), &mut low, low_root, low_root)?;
    plan.run(cx, value, root, &mut low[..plan.low_len()])
}

/// How residuals of one length are found.
struct ResidualPlan {
    len: usize,
    /// `None` if the base case or a plain product is cheaper, or the primes have no such cycle. All `len`
    /// limbs then come from the product of low limbs.
    wrapped: Option<WrappedProduct>,
}

/// A product modulo `B^cycle ± 1`, whose second operand is prepared or is the first again.
#[allow(clippy::large_enum_variant, reason = "a box could not report that memory has run out")]
enum WrappedProduct {
    /// This transform has four lengths to the octave, so some cycle lies just above the residual's length.
    Fourier(ByFourier),
    /// This one's lengths are powers of two, so its cycle may well be shorter than the residual.
    Primes(CyclicProduct),
}

impl ResidualPlan {
    fn new(cx: Context, lens: [usize; 2], second: Second, len: usize) -> Result<Self> {
        let wrapped = match choose(cx, &MulRequest { lens, second, wanted: Wanted::Residual(len) })
        {
            Choice::BaseCase => None,
            Choice::Fourier(product) => Some(WrappedProduct::Fourier(product)),
            Choice::Primes => {
                match Costs::new(cx, lens[0].min(lens[1])).residual_cycle(lens, len) {
                    Some(cycle) => {
                        CyclicProduct::plan(cx, cycle, second)?.map(WrappedProduct::Primes)
                    }
                    None => None,
                }
            }
        };
        Ok(Self { len, wrapped })
    }

    /// How many low limbs of the product [`run`](Self::run) needs.
    fn low_len(&self) -> usize {
        self.wrapped.as_ref().map_or(self.len, |product| low_len(self.len, product.modulus().cycle))
    }

    /// The context for finding those low limbs, which is the whole work if nothing is wrapped.
    fn low_share<'a>(&self, cx: Context<'a>) -> Context<'a> {
        if self.wrapped.is_none() { cx } else { cx.part(0, 1) }
    }

    /// The residual of `value` and the product with `first`, given the product's `low` limbs.
    fn run(&self, cx: Context, value: &[u64], first: &[u64], low: &mut [u64]) -> Result<Vec<u64>> {
        negate(low);
        add_assign(low, &value[..low.len()]);
        let Some(product) = &self.wrapped else { return copy(low) };

        let modulus = product.modulus();
        let mut residual = memory::zeroed(modulus.cycle + low.len().max(2))?;
        match product {
            WrappedProduct::Fourier(product) => product.run_wrapped(cx, &mut residual, first)?,
            // The last argument is not read: the second operand is prepared, or is the first again.
            WrappedProduct::Primes(product) => product.run(cx, &mut residual, first, first)?,
        }
        residual.truncate(modulus.cycle + low.len());
        negate(&mut residual);
        modulus.add_folded(&mut residual, value);
        // This is below `2^37 B^cycle` in magnitude, and the true residual below `B^(cycle + low_len) / 4`.
        // So the multiple of the modulus between them fits `low_len` limbs with its sign.
        modulus.mend(&mut residual, low);
        residual.truncate(self.len);
        Ok(residual)
    }
}

impl WrappedProduct {
    fn modulus(&self) -> WrapModulus {
        match self {
            Self::Fourier(product) => product.modulus(),
            Self::Primes(product) => WrapModulus { wrap: Wrap::Cyclic, cycle: product.cycle.len() },
        }
    }
}

/// The low limbs that a residual of `len` limbs needs beside a cycle. Even beside a long cycle it
/// needs one: the wrapped product is not fully reduced, and that limb tells which multiple of the
/// modulus to take away.
pub(super) fn low_len(len: usize, cycle: usize) -> usize {
    len.saturating_sub(cycle).max(1)
}

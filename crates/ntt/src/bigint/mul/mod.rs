//! Products of integers. Throughout, `B` is 2^64 and lengths count limbs.
//!
//! | Method | Module | Takes |
//! |---|---|---|
//! | Schoolbook and Karatsuba | `base_case` | short operands |
//! | The floating-point transform | `by_fourier` | medium ones, while its matrices fit the cache; with IFMA, only some of up to 2,800 limbs |
//! | Transforms modulo primes | `by_primes` | long ones |
//!
//! `choice` alone decides between them, for every kind of product:
//!
//! | Kind | Module |
//! |---|---|
//! | The whole product | here; `many` for a list of factors |
//! | By a factor that is transformed once: whole, or only some middle limbs | `factor`, and `prepared` for users |
//! | `value - a b`, where that is known to be short | `residual` |
//! | Sums of two products: rows times a 2 x 2 matrix | `matrix` |
//! | Modulo `2^bits - 1` | `mersenne` |
//!
//! A transform holds a fixed number of limbs, its *cycle*, and gives the product *wrapped*: modulo
//! `B^cycle - 1` by the primes, and `B^cycle + 1` in floating point. Where the cycle is a little too
//! short for the result, `wrapped` *mends* it from the result's low limbs.
//!
//! `cx.part(a, b)` only tells the caller's observer that a step is `a / b` of the work.

mod base_case;
mod by_fourier;
pub(crate) mod by_primes;
mod choice;
mod costs;
mod factor;
mod many;
mod matrix;
mod mersenne;
mod prepared;
mod residual;
mod wrapped;

pub(super) use choice::{prefers_base_case, strategy};
pub(super) use costs::Costs;
pub(crate) use factor::PreparedFactor;
pub(super) use many::product_of_words;
pub(crate) use matrix::rows_times_matrix;
pub(crate) use residual::{ResidualFactor, residual_of_square};
pub use {many::product, mersenne::mul_mod_mersenne, prepared::Prepared};

use crate::error::{check_len, total_len};
use crate::kernel::basecase;
use crate::kernel::limbs::{trim, trimmed};
use crate::product::Second;
use crate::runtime::{Context, memory};
use crate::tuning::{TRANSFORM_MIN_SHORT_LIMBS, UNREPORTED_LIMBS};
use crate::{Engine, Result, Strategy};
use by_primes::ByPrimes;
use choice::{Choice, choose};
use std::ops::Range;

/// A product of integers that is yet to be planned.
#[derive(Clone)]
struct MulRequest {
    /// The lengths of the first and the second operand.
    lens: [usize; 2],
    second: Second,
    wanted: Wanted,
}

/// How much of a product its caller needs.
#[derive(Clone, PartialEq)]
enum Wanted {
    Whole,
    /// A *middle product*: only these limbs, which may come out too small by 1 modulo `B^len`.
    Middle(Range<usize>),
    /// Enough to find a [`residual`] of this many limbs.
    Residual(usize),
}

impl MulRequest {
    fn whole(lens: [usize; 2], second: Second) -> Self {
        Self { lens, second, wanted: Wanted::Whole }
    }
}

impl Engine {
    /// [`bigint::mul`](super::mul()) on this engine.
    #[inline]
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (a, b) = (trimmed(a), trimmed(b));
        match (a, b) {
            // For single limbs, even zeroing the result first would cost more than the product.
            (&[a], &[b]) if !self.settings.is_pinned() => {
                self.settings.isa()?;
                let product = u128::from(a) * u128::from(b);
                let mut limbs =
                    memory::collect([product as u64, (product >> 64) as u64].into_iter())?;
                trim(&mut limbs);
                Ok(limbs)
            }
            _ => new_product(a.len(), b.len(), |out| self.mul_into(out, a, b)),
        }
    }

    /// [`bigint::mul_into`](super::mul_into) on this engine.
    #[inline(always)]
    pub fn mul_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
        check_len(out.len(), a.len() + b.len())?;
        let (long, short) = longer_first(a, b);
        // A short cut past `choice`: if even the longer operand is under this limit, so is the shorter.
        if long.len() >= TRANSFORM_MIN_SHORT_LIMBS || self.settings.is_pinned() {
            return self.mul_out_of_line(out, long, short);
        }
        basecase::multiply(self.settings.isa()?, out, long, short);
        Ok(())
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

    /// How operands of `a_limbs` and `b_limbs` limbs would be multiplied, and with how much scratch
    /// memory. See [`Strategy`] for an example.
    ///
    /// # Errors
    ///
    /// [`TooLong`](crate::Error::TooLong) or [`MemoryLimit`](crate::Error::MemoryLimit), if the
    /// product would fail so.
    pub fn mul_strategy(&self, a_limbs: usize, b_limbs: usize) -> Result<Strategy> {
        total_len(a_limbs, b_limbs)?;
        let lens = [a_limbs.max(b_limbs), a_limbs.min(b_limbs)];
        self.quiet_call(|cx| strategy(cx, lens, Second::Fresh))
    }

    /// The rest of [`mul_into`](Self::mul_into), which is not inlined into its callers. A base case that
    /// is too quick to report skips the cost of a full call: the floating-point modes and the observer.
    #[inline(never)]
    fn mul_out_of_line(&self, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
        let cx = self.bare_context()?;
        if long.len() > UNREPORTED_LIMBS || !prefers_base_case(cx, long.len(), short.len()) {
            return self.call(|cx| mul_into(cx, out, long, short));
        }
        basecase::multiply(cx.isa, out, long, short);
        Ok(())
    }
}

/// `a * b`, without high zero limbs.
pub(crate) fn trimmed_mul(cx: Context, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    new_product(a.len(), b.len(), |out| mul_into(cx, out, a, b))
}

/// `out = a * b`, where `out.len() == a.len() + b.len()`.
pub(super) fn mul_into(cx: Context, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
    let (long, short) = longer_first(trimmed(a), trimmed(b));
    let (out, zeros) = out.split_at_mut(long.len() + short.len());
    zeros.fill(0);
    if prefers_base_case(cx, long.len(), short.len()) {
        return base_case::multiply(cx, out, long, short);
    }
    let request = MulRequest::whole([long.len(), short.len()], Second::of(long, short));
    match choose(cx, &request) {
        Choice::BaseCase => base_case::multiply(cx, out, long, short),
        Choice::Fourier(product) => product.run_by_norms(cx, out, long, short),
        Choice::Primes => {
            ByPrimes::for_operands(cx, [long, short], request.second)?.run(cx, out, long, short)
        }
    }
}

#[inline(always)]
pub(crate) fn longer_first<'a>(a: &'a [u64], b: &'a [u64]) -> (&'a [u64], &'a [u64]) {
    if a.len() < b.len() { (b, a) } else { (a, b) }
}

/// The first `len` limbs, or all if there are fewer.
fn lowest(limbs: &[u64], len: usize) -> &[u64] {
    &limbs[..len.min(limbs.len())]
}

/// Allocates the product of operands of these lengths, has `fill` write it, and trims it.
#[inline]
fn new_product(
    a_len: usize,
    b_len: usize,
    fill: impl FnOnce(&mut [u64]) -> Result<()>,
) -> Result<Vec<u64>> {
    let mut product = memory::zeroed(total_len(a_len, b_len)?)?;
    fill(&mut product)?;
    trim(&mut product);
    Ok(product)
}

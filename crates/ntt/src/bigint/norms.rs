//! Whole limbs past the length at which the largest operands need narrower digits.
//!
//! By Cauchy and Schwarz, no term of a product exceeds the product of its operands' Euclidean norms.
//! For random limbs that is a third of what the largest would give.

use crate::Result;
use crate::crt::primes::covers;
use crate::product::Second;
use crate::runtime::{Context, Workers};
use crate::tuning::UNREPORTED_COLUMNS;
use std::sync::{Mutex, PoisonError};

/// Whether `primes` hold every term of `a * b` in whole limbs. It does not look where random limbs
/// would fail.
pub(crate) fn allow_whole_limbs(
    cx: Context,
    primes: &[u64],
    [a, b]: [&[u64]; 2],
    second: Second,
) -> Result<bool> {
    let mean_len = (a.len() as u128 * b.len() as u128).isqrt() as u64;
    if !covers(primes, [u64::MAX, u64::MAX, mean_len / 3]) {
        return Ok(false);
    }
    let of_a = norm(cx, a)?;
    let of_b = if second == Second::Same { of_a } else { norm(cx, b)? };
    Ok(covers(primes, [of_a << 16, of_b << 17, 1 << 63]))
}

/// More than the Euclidean norm, in units of 2^48.
fn norm(cx: Context, limbs: &[u64]) -> Result<u64> {
    let (isa, total) = (cx.settings.isa()?, Mutex::new(0u128));
    let workers = Workers::<u64>::without_scratch(cx.threads_for(size_of_val(limbs)));
    workers.for_each(0, limbs.chunks(UNREPORTED_COLUMNS), |limbs, _| {
        let squares: u64 = isa.vectorize(
            #[inline(always)]
            || limbs.iter().map(|limb| ((limb >> 48) + 1).pow(2)).sum(),
        );
        *total.lock().unwrap_or_else(PoisonError::into_inner) += u128::from(squares);
        cx.check()
    })?;
    Ok(total.into_inner().unwrap_or_else(PoisonError::into_inner).isqrt() as u64 + 1)
}

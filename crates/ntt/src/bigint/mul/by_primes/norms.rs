//! Taking whole limbs as digits, past the length at which the worst operands need narrower ones.
//!
//! By the Cauchy-Schwarz inequality, no term of a convolution exceeds the product of its operands'
//! Euclidean norms. For random limbs that is a third of the bound for limbs of all ones.

use crate::Result;
use crate::crt::primes::{TermBound, covers};
use crate::product::Second;
use crate::runtime::{Context, Workers};
use crate::tuning::UNREPORTED_COLUMNS;
use std::sync::{Mutex, PoisonError};

/// Whether `primes` hold every term of `a * b` in whole limbs, by the operands' norms. At lengths where
/// even random limbs would fail, it returns `false` without reading them.
pub(crate) fn allow_whole_limbs(
    cx: Context,
    primes: &[u64],
    [a, b]: [&[u64]; 2],
    second: Second,
) -> Result<bool> {
    let mean_len = (a.len() as u128 * b.len() as u128).isqrt() as usize;
    if !covers(primes, TermBound::uniform(u64::MAX, mean_len / 3)) {
        return Ok(false);
    }
    let of_a = norm(cx, a)?;
    let of_b = if second == Second::Same { of_a } else { norm(cx, b)? };
    // The bound is `of_a * of_b * 2^96`. Only the product of the three fields matters, so 96 is spread
    // over them as 16 + 17 + 63, for each to fit a word.
    Ok(covers(primes, TermBound { first: of_a << 16, second: of_b << 17, count: 1 << 63 }))
}

/// An upper bound on the Euclidean norm of `limbs`, in units of 2^48, from the top 16 bits of each.
fn norm(cx: Context, limbs: &[u64]) -> Result<u64> {
    let (isa, total) = (cx.isa, Mutex::new(0u128));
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

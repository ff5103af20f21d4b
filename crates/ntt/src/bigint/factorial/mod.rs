//! Factorials and binomial coefficients, from their prime factors.
//!
//! Let `P_k` be the product of the odd primes whose exponent has bit `k` set. The odd part is then
//! `P_0 (P_1 (P_2 ...)^2)^2`, so a factorial is mostly squares, and products by much shorter numbers. In a
//! binomial coefficient most exponents are 1, and the work is a tree of products.

mod sieve;

use super::div::divide;
use super::linear::{copy, shl, whole_limbs};
use super::mul::{product_of_words, trimmed_mul};
use super::pow::probe;
use crate::error::total_len;
use crate::runtime::{Context, memory};
use crate::tuning::{BINOMIAL_SIEVE_MAX_RATIO, FACTORIAL_SIEVE_MIN, UNREPORTED_LIMBS};
use crate::{Engine, Result};

/// `n!`, the product of the numbers from 1 to `n`.
///
/// Takes the time of about two products as long as the result.
///
/// ```
/// assert_eq!(ntt::bigint::factorial(20)?, [2_432_902_008_176_640_000]);
/// assert!(ntt::bigint::factorial(u64::MAX).is_err());
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`TooLong`](crate::Error::TooLong) or [`OutOfMemory`](crate::Error::OutOfMemory) for a result that
/// is too large to hold, before any work is done.
pub fn factorial(n: u64) -> Result<Vec<u64>> {
    Engine::shared().factorial(n)
}

/// The number of ways to choose `k` of `n` things: `n! / (k! (n - k)!)`, or 0 if `k > n`.
///
/// ```
/// assert_eq!(ntt::bigint::binomial(52, 5)?, [2_598_960]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// As [`factorial`].
pub fn binomial(n: u64, k: u64) -> Result<Vec<u64>> {
    Engine::shared().binomial(n, k)
}

impl Engine {
    /// [`bigint::factorial`](factorial()) on this engine.
    pub fn factorial(&self, n: u64) -> Result<Vec<u64>> {
        self.call(|cx| factorial_of(cx, n))
    }

    /// [`bigint::binomial`](binomial) on this engine.
    pub fn binomial(&self, n: u64, k: u64) -> Result<Vec<u64>> {
        self.call(|cx| match n.checked_sub(k) {
            Some(rest) => binomial_of(cx, n, k.min(rest)),
            None => Ok(Vec::new()),
        })
    }
}

fn factorial_of(cx: Context, n: u64) -> Result<Vec<u64>> {
    if n < FACTORIAL_SIEVE_MIN {
        return falling_product(cx, n, n);
    }
    // By Stirling's formula, `log2 n!` is a little over `n (log2 n - 1.443)`.
    check_size(cx, n as f64 * ((n as f64).log2() - 1.4))?;
    from_prime_factors(cx, n, |prime| multiplicity(prime, n))
}

/// For `k <= n / 2`.
fn binomial_of(cx: Context, n: u64, k: u64) -> Result<Vec<u64>> {
    if n >= FACTORIAL_SIEVE_MIN && n / BINOMIAL_SIEVE_MAX_RATIO <= k {
        // The result is below `(e n / k)^k`, and below `2^n`.
        check_size(cx, (k as f64 * ((n as f64 / k as f64).log2() + 1.5)).min(n as f64))?;
        let exponent =
            |prime| multiplicity(prime, n) - multiplicity(prime, k) - multiplicity(prime, n - k);
        return from_prime_factors(cx, n, exponent);
    }
    check_size(cx, k as f64 * (n.max(1) as f64).log2())?;
    let (above, below) = (falling_product(cx.part(3, 5), n, k)?, factorial_of(cx.part(1, 5), k)?);
    Ok(divide(cx.part(1, 5), &above, &below)?.0)
}

/// Fails now if a product of about this many `bits` is too large to hold.
fn check_size(cx: Context, bits: f64) -> Result<()> {
    // The conversion saturates.
    let len = total_len(whole_limbs(bits as u64), 1)?;
    probe(cx, len, len)
}

/// The exponent of `prime` in `n!`, by Legendre's formula.
fn multiplicity(prime: u64, n: u64) -> u64 {
    std::iter::successors(Some(n / prime), |&count| (count >= prime).then(|| count / prime)).sum()
}

/// The product of `prime^exponent(prime)` over all primes up to `limit`.
fn from_prime_factors(cx: Context, limit: u64, exponent: impl Fn(u64) -> u64) -> Result<Vec<u64>> {
    let mut by_bit = [const { PackedFactors(Vec::new()) }; 64];
    for (index, prime) in sieve::odd_primes(cx, limit)?.enumerate() {
        if index % UNREPORTED_LIMBS == 0 {
            cx.check()?;
        }
        let mut bits = exponent(prime);
        while bits != 0 {
            by_bit[bits.trailing_zeros() as usize].push(prime)?;
            bits &= bits - 1;
        }
    }
    // The step for bit `k` reaches about this many limbs, and takes time in proportion.
    let weights: [usize; 64] = std::array::from_fn(|k| {
        (k..64)
            .rfold(0usize, |above, bit| above.saturating_mul(2).saturating_add(by_bit[bit].0.len()))
    });
    let total = weights.iter().fold(0usize, |sum, &weight| sum.saturating_add(weight));
    let mut odd = copy(&[1])?;
    for (factors, weight) in by_bit.iter().zip(weights).rev().filter(|&(_, weight)| weight > 0) {
        let third = cx.part(weight, total).part(1, 3);
        let square = trimmed_mul(third, &odd, &odd)?;
        odd = trimmed_mul(third, &square, &product_of_words(third, &factors.0)?)?;
    }
    shl(&odd, exponent(2))
}

/// `n (n - 1) ... (n - count + 1)`, for `count <= n`.
fn falling_product(cx: Context, n: u64, count: u64) -> Result<Vec<u64>> {
    let mut factors = PackedFactors(Vec::new());
    for start in (0..count).step_by(UNREPORTED_LIMBS) {
        (start..count).take(UNREPORTED_LIMBS).try_for_each(|below| factors.push(n - below))?;
        cx.check()?;
    }
    product_of_words(cx, &factors.0)
}

/// Factors, of which as many are multiplied into each word as fit.
struct PackedFactors(Vec<u64>);

impl PackedFactors {
    #[inline]
    fn push(&mut self, factor: u64) -> Result<()> {
        if let Some(last) = self.0.last_mut()
            && let Some(product) = last.checked_mul(factor)
        {
            *last = product;
            return Ok(());
        }
        memory::push(&mut self.0, factor)
    }
}

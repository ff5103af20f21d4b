//! Polynomials and power series modulo a prime.
//!
//! A polynomial is a slice of `u32` or `u64`, lowest term first. Its words need not be reduced, it may have high zeros,
//! and an empty slice is zero. Results are reduced. The prime may be any that fits the word, from 2 up; one with many
//! roots of unity, such as 998244353, is two to four times as fast as others. To multiply two polynomials, use
//! [`convolution::modular`](crate::convolution::modular()).
//!
//! Any call here can fail with [`Modulus`](Error::Modulus) if `prime` is not prime, with
//! [`OutOfMemory`](Error::OutOfMemory), or with [`TooLong`](Error::TooLong) for more than 2^36 terms (2^27 on 32-bit
//! targets). The functions run on the default engine. [`Polynomials`] has them as methods, for an engine of your own.
//!
//! ```
//! // Fibonacci's numbers are the terms of 1 / (1 - x - x^2).
//! const P: u32 = 998_244_353;
//! assert_eq!(ntt::polynomial::inverse_series(&[1, P - 1, P - 1], 8, P)?, [1, 1, 2, 3, 5, 8, 13, 21]);
//! # Ok::<(), ntt::Error>(())
//! ```

mod blocks;
mod calls;
mod division;
mod factors;
mod field;
mod points;
mod series;
mod tree;

pub use calls::Polynomials;

#[cfg(doc)]
use crate::Error;
use crate::{Engine, Result, Word};

/// The first `len` terms of the power series `1 / f`.
///
/// Takes the time of about two convolutions of `len` by `len` terms, and linear time if `f` is short.
///
/// ```
/// assert_eq!(ntt::polynomial::inverse_series(&[1, 1], 4, 7u32)?, [1, 6, 1, 6]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongConstantTerm`](Error::WrongConstantTerm) if that of `f` is 0.
pub fn inverse_series<W: Word>(f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().inverse_series(f, len, prime)
}

/// The first `len` terms of the power series `log f`.
///
/// Takes a little longer than [`inverse_series`].
///
/// ```
/// // log(1 + x) = x - x^2 / 2 + x^3 / 3 - ...
/// assert_eq!(ntt::polynomial::log_series(&[1, 1], 4, 7u32)?, [0, 1, 3, 5]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongConstantTerm`](Error::WrongConstantTerm) unless that of `f` is 1, and
/// [`SeriesTooLong`](Error::SeriesTooLong) if `len` is over the prime.
pub fn log_series<W: Word>(f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().log_series(f, len, prime)
}

/// The first `len` terms of the power series `exp f`.
///
/// Takes about twice as long as [`inverse_series`].
///
/// ```
/// // exp x = 1 + x + x^2 / 2 + x^3 / 6 + ...
/// assert_eq!(ntt::polynomial::exp_series(&[0, 1], 4, 7u32)?, [1, 1, 4, 6]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongConstantTerm`](Error::WrongConstantTerm) unless that of `f` is 0, and
/// [`SeriesTooLong`](Error::SeriesTooLong) if `len` is over the prime.
pub fn exp_series<W: Word>(f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().exp_series(f, len, prime)
}

/// The quotient and the remainder of `a / d`, both without high zeros.
///
/// Dividing 2n terms by n takes about three convolutions of n by n.
///
/// ```
/// // x^2 + 3 = (x + 6) (x + 1) + 4, modulo 7
/// assert_eq!(ntt::polynomial::div_rem(&[3, 0, 1], &[1, 1], 7u32)?, (vec![6, 1], vec![4]));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroPolynomial`](Error::ZeroPolynomial) if `d` is zero.
pub fn div_rem<W: Word>(a: &[W], d: &[W], prime: W) -> Result<(Vec<W>, Vec<W>)> {
    Engine::shared().polynomial().div_rem(a, d, prime)
}

/// The product of all `factors`, without high zeros. It is `[1]` if there are none.
///
/// For k factors of n terms in all, it takes O(n log n log k) time.
///
/// ```
/// assert_eq!(ntt::polynomial::product(&[[1, 1]; 4], 7u32)?, [1, 4, 6, 4, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn product<W: Word>(factors: &[impl AsRef<[W]>], prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().product(factors, prime)
}

/// The value of `f` at each of the `points`, which may repeat.
///
/// For n terms and n points, it takes O(n log² n) time.
///
/// ```
/// assert_eq!(ntt::polynomial::evaluate(&[1, 0, 1], &[0, 1, 2, 3], 7u32)?, [1, 2, 5, 3]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn evaluate<W: Word>(f: &[W], points: &[W], prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().evaluate(f, points, prime)
}

/// The polynomial that has these `values` at these `points`. It has as many terms as there are points, high zeros included.
///
/// Takes about one and a half times as long as [`evaluate`].
///
/// ```
/// assert_eq!(ntt::polynomial::interpolate(&[0, 1, 2, 3], &[1, 2, 5, 3], 7u32)?, [1, 0, 1, 0]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`EqualPoints`](Error::EqualPoints) if two points are congruent, and [`WrongLength`](Error::WrongLength) unless there
/// are as many values as points.
pub fn interpolate<W: Word>(points: &[W], values: &[W], prime: W) -> Result<Vec<W>> {
    Engine::shared().polynomial().interpolate(points, values, prime)
}

//! Exact convolution of sequences, which is the product of polynomials.
//!
//! Term `k` of the convolution of `a` and `b` is the sum of `a[i] * b[k - i]`. There are
//! `a.len() + b.len() - 1` terms, or none if either input is empty. For n ≥ m terms it takes
//! O(n log m) time, and less if the inputs are equal.
//!
//! Any call here can fail with [`OutOfMemory`](crate::Error::OutOfMemory), or with
//! [`TooLong`](crate::Error::TooLong) for more than 2^36 terms (2^27 on 32-bit targets).
//!
//! A product of big integers is the convolution of their digits, followed by carries:
//!
//! ```
//! // 1234 * 5678, lowest digit first.
//! let mut digits = ntt::convolution::exact(&[4, 3, 2, 1], &[8, 7, 6, 5])?;
//! let mut carry = 0;
//! for digit in &mut digits {
//!     (*digit, carry) = ((*digit + carry) % 10, (*digit + carry) / 10);
//! }
//! assert_eq!((digits, carry), (vec![2, 5, 6, 6, 0, 0, 7], 0));
//! # Ok::<(), ntt::Error>(())
//! ```

mod by_fourier;
mod cyclic_transform;
mod definition;
mod exact;
mod mend;
mod modular;
mod prepared;
mod ring;
mod route;
mod sinks;
mod wide;
mod window;
mod wrapped;

pub(crate) use cyclic_transform::{CyclicTransform, Operand};
pub(crate) use modular::{convolve, convolve_window};
pub use prepared::Prepared;
pub use wide::{wide, wide_window};
#[cfg(test)]
pub(crate) use {by_fourier::FourierConvolution, sinks::OverApproximations};
pub(crate) use {ring::Ring, route::Route};

use crate::error::total_len;
use crate::{Engine, Result, Word};
use std::ops::Range;

/// The convolution modulo any `modulus` from 1 up, fully reduced. Inputs need not be reduced.
///
/// A prime with enough roots of unity, such as 998244353, takes one transform. Any other modulus
/// takes a transform modulo one prime for each 49 bits of the largest possible term. Where that is faster,
/// the [floating-point transform](crate::Method::FloatingPoint) stands in for one prime or for all.
///
/// ```
/// assert_eq!(ntt::convolution::modular(&[1, 2, 3], &[4, 5], 10u32)?, [4, 3, 2, 5]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroModulus`](crate::Error::ZeroModulus).
pub fn modular<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
    Engine::shared().modular(a, b, modulus)
}

/// Only the terms in `window` of [`modular`](modular()). Those past the convolution's end are 0.
///
/// It reads only the terms of `a` and `b` that reach the window. A short window goes by the definition, and a middle
/// one by a transform that wraps round: the middle n terms of a 2n by n convolution cost as much as an n by n one.
///
/// ```
/// assert_eq!(ntt::convolution::modular_window(&[1, 2, 3], &[4, 5], 1..3, 100u32)?, [13, 22]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroModulus`](crate::Error::ZeroModulus), or [`ReversedWindow`](crate::Error::ReversedWindow) if it ends
/// before it starts.
pub fn modular_window<W: Word>(
    a: &[W],
    b: &[W],
    window: Range<usize>,
    modulus: W,
) -> Result<Vec<W>> {
    Engine::shared().modular_window(a, b, window, modulus)
}

/// The convolution modulo 2^64.
///
/// ```
/// assert_eq!(ntt::convolution::wrapping(&[u64::MAX, 1], &[u64::MAX, 1])?, [1, u64::MAX - 1, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn wrapping(a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().wrapping(a, b)
}

/// The convolution over the integers.
///
/// ```
/// assert_eq!(ntt::convolution::exact(&[i64::MIN, 1], &[i64::MIN, -1])?, [1 << 126, 0, -1]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`TermOverflow`](crate::Error::TermOverflow) if a term of the result is outside `i128`. Partial
/// sums may be any size.
pub fn exact(a: &[i64], b: &[i64]) -> Result<Vec<i128>> {
    Engine::shared().exact(a, b)
}

/// The product modulo `x^n - 1` and `modulus`, for inputs of any one length n.
///
/// A power of two from 256 up takes a transform of its own length, which costs half as much as
/// [`modular`]. So does a long length with small odd factors, modulo a prime that has a
/// [`Plan`](crate::Plan) of it. Any other costs as much as [`modular`].
///
/// ```
/// assert_eq!(ntt::convolution::cyclic(&[1, 2, 3], &[0, 1, 0], 100u32)?, [3, 1, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroModulus`](crate::Error::ZeroModulus), or [`WrongLength`](crate::Error::WrongLength) if the
/// lengths differ.
pub fn cyclic<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
    Engine::shared().cyclic(a, b, modulus)
}

/// The product modulo `x^n + 1` and `modulus`; otherwise as [`cyclic`].
///
/// ```
/// assert_eq!(ntt::convolution::negacyclic(&[1, 2, 3], &[0, 1, 0], 100u32)?, [97, 1, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn negacyclic<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
    Engine::shared().negacyclic(a, b, modulus)
}

/// [`modular`](modular()), into the caller's buffer.
///
/// ```
/// let mut out = [9; 4];
/// ntt::convolution::modular_into(&mut out, &[1, 2, 3], &[4, 5], 10u32)?;
/// assert_eq!(out, [4, 3, 2, 5]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`WrongLength`](crate::Error::WrongLength), unless `out` has the length of the convolution.
pub fn modular_into<W: Word>(out: &mut [W], a: &[W], b: &[W], modulus: W) -> Result<()> {
    Engine::shared().modular_into(out, a, b, modulus)
}

/// [`wrapping`], into the caller's buffer.
///
/// ```
/// let mut out = [9; 2];
/// ntt::convolution::wrapping_into(&mut out, &[1 << 63, 1], &[2])?;
/// assert_eq!(out, [0, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`WrongLength`](crate::Error::WrongLength), unless `out` has the length of the convolution.
pub fn wrapping_into(out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
    Engine::shared().wrapping_into(out, a, b)
}

/// [`exact`](exact()), into the caller's buffer.
///
/// ```
/// let mut out = [9; 3];
/// ntt::convolution::exact_into(&mut out, &[1, -2], &[3, 4])?;
/// assert_eq!(out, [3, -2, -8]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`WrongLength`](crate::Error::WrongLength), unless `out` has the length of the convolution.
pub fn exact_into(out: &mut [i128], a: &[i64], b: &[i64]) -> Result<()> {
    Engine::shared().exact_into(out, a, b)
}

/// [`cyclic`], into the caller's buffer.
///
/// ```
/// let mut out = [9; 3];
/// ntt::convolution::cyclic_into(&mut out, &[1, 2, 3], &[0, 1, 0], 100u32)?;
/// assert_eq!(out, [3, 1, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`WrongLength`](crate::Error::WrongLength), unless `out` has the length of the inputs.
pub fn cyclic_into<W: Word>(out: &mut [W], a: &[W], b: &[W], modulus: W) -> Result<()> {
    Engine::shared().cyclic_into(out, a, b, modulus)
}

/// [`negacyclic`], into the caller's buffer.
///
/// ```
/// let mut out = [9; 3];
/// ntt::convolution::negacyclic_into(&mut out, &[1, 2, 3], &[0, 1, 0], 100u32)?;
/// assert_eq!(out, [97, 1, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`WrongLength`](crate::Error::WrongLength), unless `out` has the length of the inputs.
pub fn negacyclic_into<W: Word>(out: &mut [W], a: &[W], b: &[W], modulus: W) -> Result<()> {
    Engine::shared().negacyclic_into(out, a, b, modulus)
}

/// The length of a convolution.
fn result_len(a: usize, b: usize) -> Result<usize> {
    if a == 0 || b == 0 { Ok(0) } else { total_len(a, b - 1) }
}

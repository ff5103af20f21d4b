//! Unsigned integers as little-endian `u64` limbs.
//!
//! Operands may have high zero limbs, and factors may come in either order. An empty slice is zero.
//! A result that is returned as a vector has no high zero limbs.
//!
//! | For | Use |
//! |---|---|
//! | Products | [`mul`], [`square`], [`product`], [`Prepared`], [`mul_mod_mersenne`] |
//! | Quotients and remainders | [`div_rem`], [`Divisor`] |
//! | Roots and powers | [`sqrt_rem`], [`root_rem`], [`pow`], [`pow_mod`] |
//! | Common divisors and inverses | [`gcd`], [`extended_gcd`], [`mod_inverse`] |
//! | Counting | [`factorial`], [`binomial`] |
//! | Sums, order and shifts | [`add`], [`sub`], [`cmp`], [`shl`], [`shr`], [`bit_len`] |
//! | Text and bytes | [`from_str_radix`], [`to_str_radix`], [`from_le_bytes`], [`to_le_bytes`] |
//!
//! Any call here can fail with [`OutOfMemory`](crate::Error::OutOfMemory), or with
//! [`TooLong`](crate::Error::TooLong) for a result of more than 2^36 limbs (2^27 on 32-bit
//! targets).
//!
//! ```
//! use ntt::bigint::{from_str_radix, mul, to_str_radix};
//!
//! let a = from_str_radix("340282366920938463463374607431768211455", 10)?;
//! let b = from_str_radix("ff", 16)?;
//! assert_eq!(to_str_radix(&mul(&a, &b)?, 10)?, "86772003564839308183160524895100893921025");
//! # Ok::<(), ntt::Error>(())
//! ```

mod bytes;
mod decimal;
mod div;
mod factorial;
mod gcd;
mod linear;
pub(crate) mod mul;
mod pow;
mod pow_mod;
pub(crate) mod radix;
mod root;
mod sqrt;

pub use bytes::{from_be_bytes, from_le_bytes, to_be_bytes, to_le_bytes};
pub use decimal::mul_decimal;
#[cfg(test)]
pub(crate) use div::reciprocal::Reciprocal;
pub use div::{Divisor, div_rem};
pub use factorial::{binomial, factorial};
pub use gcd::{ExtendedGcd, extended_gcd, gcd, mod_inverse};
pub use linear::{add, bit_len, cmp, shl, shr, sub};
pub use mul::{Prepared, mul_mod_mersenne, product};
pub use pow::pow;
pub use pow_mod::pow_mod;
pub use radix::{from_str_radix, to_str_radix};
pub use root::root_rem;
pub use sqrt::sqrt_rem;

use crate::{Engine, Result};

/// `a * b`, without high zero limbs; zero is empty.
///
/// Takes O(n log m) time for n ≥ m limbs. A large product needs scratch memory of about four times its
/// own size. [`Engine::mul_strategy`] tells which [`Method`](crate::Method) it takes.
///
/// ```
/// // (2^64 + 2) * 3
/// assert_eq!(ntt::bigint::mul(&[2, 1], &[3])?, [6, 3]);
/// # Ok::<(), ntt::Error>(())
/// ```
#[inline]
pub fn mul(a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().mul(a, b)
}

/// Overwrites `out` with `a * b`. Allocates nothing if either operand is under 32 limbs.
///
/// ```
/// let mut out = [9; 3];
/// ntt::bigint::mul_into(&mut out, &[2, 1], &[3])?;
/// assert_eq!(out, [6, 3, 0]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongLength`](crate::Error::WrongLength) unless `out.len() == a.len() + b.len()`.
#[inline]
pub fn mul_into(out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
    Engine::shared().mul_into(out, a, b)
}

/// `a * a`, without high zero limbs. A large square takes about 70% of the time of a product.
///
/// ```
/// assert_eq!(ntt::bigint::square(&[u64::MAX])?, [1, u64::MAX - 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
#[inline]
pub fn square(a: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().square(a)
}

/// Overwrites `out` with `a * a`.
///
/// ```
/// let mut out = [9; 2];
/// ntt::bigint::square_into(&mut out, &[5])?;
/// assert_eq!(out, [25, 0]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongLength`](crate::Error::WrongLength) unless `out.len() == 2 * a.len()`.
#[inline]
pub fn square_into(out: &mut [u64], a: &[u64]) -> Result<()> {
    Engine::shared().square_into(out, a)
}

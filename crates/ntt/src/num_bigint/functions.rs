//! The free functions, which run on the default engine.

use super::Integer;
use crate::{Engine, Result};
#[cfg(doc)]
use crate::{Error, bigint};

/// The product of `a` and `b`, as by [`bigint::mul`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let product = ntt::num_bigint::mul(&BigInt::from(-6), &BigInt::from(7))?;
/// assert_eq!(product, BigInt::from(-42));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn mul<T: Integer>(a: &T, b: &T) -> Result<T> {
    Engine::shared().num_bigint().mul(a, b)
}

/// The square of `a`, as by [`bigint::square`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigUint;
///
/// let power = BigUint::from(3u8).pow(1000);
/// assert_eq!(ntt::num_bigint::square(&power)?, BigUint::from(9u8).pow(1000));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn square<T: Integer>(a: &T) -> Result<T> {
    Engine::shared().num_bigint().square(a)
}

/// Reads an integer, as [`bigint::from_str_radix`] does, from any text that num-bigint's own
/// `from_str_radix` takes: it may start with `+`, or with `-` for a `BigInt`, and have underscores
/// anywhere after its first digit.
///
/// The position in an [`Error::InvalidDigit`] counts the sign and the underscores.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use ntt::num_bigint::from_str_radix;
/// use num_bigint::{BigInt, BigUint};
///
/// assert_eq!(from_str_radix::<BigInt>("-fF", 16)?, BigInt::from(-255));
/// assert_eq!(from_str_radix::<BigUint>("+1_0", 10)?, BigUint::from(10u8));
/// assert!(from_str_radix::<BigUint>("-fF", 16).is_err());
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn from_str_radix<T: Integer>(text: &str, radix: u32) -> Result<T> {
    Engine::shared().num_bigint().from_str_radix(text, radix)
}

/// Writes an integer, as [`bigint::to_str_radix`] does, after a `-` if it is negative.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::to_str_radix(&BigInt::from(-255), 16)?, "-ff");
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn to_str_radix<T: Integer>(a: &T, radix: u32) -> Result<String> {
    Engine::shared().num_bigint().to_str_radix(a, radix)
}

/// `(a / d, a % d)`, as by [`bigint::div_rem`]. The quotient is rounded towards zero, so the
/// remainder has the sign of `a`.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let (quotient, remainder) = ntt::num_bigint::div_rem(&BigInt::from(-7), &BigInt::from(2))?;
/// assert_eq!((quotient, remainder), (BigInt::from(-3), BigInt::from(-1)));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`DivisionByZero`](Error::DivisionByZero) if `d` is zero.
pub fn div_rem<T: Integer>(a: &T, d: &T) -> Result<(T, T)> {
    Engine::shared().num_bigint().div_rem(a, d)
}

/// The square root of `a`, rounded down, and `a - root^2`, as by [`bigint::sqrt_rem`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigUint;
///
/// assert_eq!(ntt::num_bigint::sqrt_rem(&BigUint::from(150u8))?, (12u8.into(), 6u8.into()));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`Negative`](Error::Negative) if `a` is.
pub fn sqrt_rem<T: Integer>(a: &T) -> Result<(T, T)> {
    Engine::shared().num_bigint().sqrt_rem(a)
}

/// `base` to the power `exponent`, as by [`bigint::pow`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::pow(&BigInt::from(-3), 5)?, BigInt::from(-243));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn pow<T: Integer>(base: &T, exponent: u64) -> Result<T> {
    Engine::shared().num_bigint().pow(base, exponent)
}

/// `a * b` modulo `2^bits - 1`, as by [`bigint::mul_mod_mersenne`]. Like the result of `mod_floor`,
/// it is never negative.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let product = ntt::num_bigint::mul_mod_mersenne(&BigInt::from(-2), &BigInt::from(3), 7)?;
/// assert_eq!(product, BigInt::from(121));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn mul_mod_mersenne<T: Integer>(a: &T, b: &T, bits: u64) -> Result<T> {
    Engine::shared().num_bigint().mul_mod_mersenne(a, b, bits)
}

/// The product of all `factors`, as by [`bigint::product`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::product(&[2, -3, 7].map(BigInt::from))?, BigInt::from(-42));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn product<T: Integer>(factors: &[T]) -> Result<T> {
    Engine::shared().num_bigint().product(factors)
}

//! Division, roots and powers, with the signs that num-bigint gives them.

use super::{Integer, from_limbs, to_limbs};
use crate::runtime::memory;
use crate::{Error, Result, bigint};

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
    let magnitudes = bigint::div_rem(&to_limbs(a)?, &to_limbs(d)?)?;
    Ok(truncated(magnitudes, a.has_minus_sign(), d.has_minus_sign()))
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
    let (root, remainder) = bigint::sqrt_rem(&unsigned(a, "radicand")?)?;
    Ok((from_limbs(false, root), from_limbs(false, remainder)))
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
    let power = bigint::pow(&to_limbs(base)?, exponent)?;
    Ok(from_limbs(base.has_minus_sign() && exponent % 2 == 1, power))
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
    let mut product = bigint::mul_mod_mersenne(&to_limbs(a)?, &to_limbs(b)?, bits)?;
    if a.has_minus_sign() != b.has_minus_sign() && !product.is_empty() {
        product = bigint::sub(&bigint::shl(&[1], bits)?, &bigint::add(&product, &[1])?)?;
    }
    Ok(from_limbs(false, product))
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
    let mut magnitudes = memory::with_capacity(factors.len())?;
    let mut negative = false;
    for factor in factors {
        magnitudes.push(to_limbs(factor)?);
        negative ^= factor.has_minus_sign();
    }
    Ok(from_limbs(negative, bigint::product(&magnitudes)?))
}

/// A [`bigint::Divisor`] for `BigUint` or `BigInt`.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let divisor = ntt::num_bigint::Divisor::new(&BigInt::from(1000))?;
/// assert_eq!(divisor.div_rem(&BigInt::from(-1234))?, ((-1).into(), (-234).into()));
/// assert_eq!(divisor.pow_mod(&BigInt::from(-2), &BigInt::from(3))?, 992.into());
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Divisor<T> {
    magnitude: bigint::Divisor,
    value: T,
}

impl<T: Integer> Divisor<T> {
    /// Prepares `d`.
    ///
    /// # Errors
    ///
    /// [`DivisionByZero`](Error::DivisionByZero) if `d` is zero.
    pub fn new(d: &T) -> Result<Self> {
        let limbs = to_limbs(d)?;
        let magnitude = bigint::Divisor::new(&limbs)?;
        Ok(Self { magnitude, value: from_limbs(d.has_minus_sign(), limbs) })
    }

    /// As [`div_rem`].
    pub fn div_rem(&self, a: &T) -> Result<(T, T)> {
        Ok(truncated(
            self.magnitude.div_rem(&to_limbs(a)?)?,
            a.has_minus_sign(),
            self.value.has_minus_sign(),
        ))
    }

    /// `base` to the power `exponent`, modulo the divisor. Like the result of `modpow`, it is zero or
    /// has the divisor's sign.
    ///
    /// # Errors
    ///
    /// [`Negative`](Error::Negative) if the exponent is.
    pub fn pow_mod(&self, base: &T, exponent: &T) -> Result<T> {
        let exponent = unsigned(exponent, "exponent")?;
        let mut power = self.magnitude.pow_mod(&to_limbs(base)?, &exponent)?;
        let negative = base.has_minus_sign() && exponent.first().is_some_and(|low| low % 2 == 1);
        if negative != self.value.has_minus_sign() && !power.is_empty() {
            power = bigint::sub(&to_limbs(&self.value)?, &power)?;
        }
        Ok(from_limbs(self.value.has_minus_sign(), power))
    }
}

/// The limbs of a number that must not be negative, and is called `what` if it is.
fn unsigned(value: &impl Integer, what: &'static str) -> Result<Vec<u64>> {
    if value.has_minus_sign() { Err(Error::Negative { what }) } else { to_limbs(value) }
}

fn truncated<T: Integer>(
    (quotient, remainder): (Vec<u64>, Vec<u64>),
    dividend_is_negative: bool,
    divisor_is_negative: bool,
) -> (T, T) {
    let quotient = from_limbs(dividend_is_negative != divisor_is_negative, quotient);
    (quotient, from_limbs(dividend_is_negative, remainder))
}

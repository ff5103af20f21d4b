//! A signed integer that is divided by many times.

use super::arithmetic::{Arithmetic, floored, power_is_negative, truncated, unsigned};
use super::{Integer, from_limbs, to_limbs};
use crate::{Engine, Result, bigint};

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
    /// [`DivisionByZero`](crate::Error::DivisionByZero) if `d` is zero.
    pub fn new(d: &T) -> Result<Self> {
        Engine::shared().num_bigint().divisor(d)
    }

    /// As [`div_rem`](super::div_rem).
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
    /// [`Negative`](crate::Error::Negative) if the exponent is.
    pub fn pow_mod(&self, base: &T, exponent: &T) -> Result<T> {
        let exponent = unsigned(exponent, "exponent")?;
        let power = self.magnitude.pow_mod(&to_limbs(base)?, &exponent)?;
        floored(power, power_is_negative(base, &exponent), &self.value)
    }
}

impl Arithmetic<'_> {
    /// [`Divisor::new`] on this engine, which the divisor's own methods then run on too.
    pub fn divisor<T: Integer>(self, d: &T) -> Result<Divisor<T>> {
        let limbs = to_limbs(d)?;
        let magnitude = self.engine.divisor(&limbs)?;
        Ok(Divisor { magnitude, value: from_limbs(d.has_minus_sign(), limbs) })
    }
}

//! Common divisors, modular powers and inverses, roots and factorials, with the signs that num-bigint gives them.

use super::arithmetic::{floored, power_is_negative, unsigned};
use super::{Arithmetic, Integer, from_limbs, to_limbs};
#[cfg(doc)]
use crate::bigint;
use crate::{Engine, Error, Result};

/// The greatest common divisor, as by [`bigint::gcd`]. It is never negative.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::gcd(&BigInt::from(-12), &BigInt::from(18))?, BigInt::from(6));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn gcd<T: Integer>(a: &T, b: &T) -> Result<T> {
    Engine::shared().num_bigint().gcd(a, b)
}

/// `(gcd, x, y)` with `gcd = a x + b y`, as by [`bigint::extended_gcd`]. The cofactors are `BigInt`s.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let found = ntt::num_bigint::extended_gcd(&BigInt::from(240), &BigInt::from(46))?;
/// assert_eq!(found, (2.into(), (-9).into(), 47.into()));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn extended_gcd<T: Integer>(a: &T, b: &T) -> Result<(T, T::Signed, T::Signed)> {
    Engine::shared().num_bigint().extended_gcd(a, b)
}

/// The inverse of `a`, as by [`bigint::mod_inverse`]. Like the result of `modinv`, it is zero or has the
/// modulus's sign.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::mod_inverse(&BigInt::from(-3), &BigInt::from(10))?, BigInt::from(3));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`NoInverse`](Error::NoInverse) if the two have a common factor, and [`ZeroModulus`](Error::ZeroModulus).
pub fn mod_inverse<T: Integer>(a: &T, modulus: &T) -> Result<T> {
    Engine::shared().num_bigint().mod_inverse(a, modulus)
}

/// A modular power, as by [`bigint::pow_mod`]. Like the result of `modpow`, it is zero or has the modulus's sign.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let [base, exponent, modulus] = [-2, 5, 100].map(BigInt::from);
/// assert_eq!(ntt::num_bigint::pow_mod(&base, &exponent, &modulus)?, BigInt::from(68));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`Negative`](Error::Negative) if the exponent is, and [`ZeroModulus`](Error::ZeroModulus).
pub fn pow_mod<T: Integer>(base: &T, exponent: &T, modulus: &T) -> Result<T> {
    Engine::shared().num_bigint().pow_mod(base, exponent, modulus)
}

/// The root of `a`, rounded towards zero, and `a - root^degree`, as by [`bigint::root_rem`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::root_rem(&BigInt::from(-30), 3)?, ((-3).into(), (-3).into()));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`Negative`](Error::Negative) if `a` is and the degree is even, and [`ZeroDegree`](Error::ZeroDegree).
pub fn root_rem<T: Integer>(a: &T, degree: u64) -> Result<(T, T)> {
    Engine::shared().num_bigint().root_rem(a, degree)
}

/// `n!`, as by [`bigint::factorial`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::factorial::<BigInt>(5)?, BigInt::from(120));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn factorial<T: Integer>(n: u64) -> Result<T> {
    Engine::shared().num_bigint().factorial(n)
}

/// The number of ways to choose `k` of `n` things, as by [`bigint::binomial`].
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::binomial::<BigInt>(5, 2)?, BigInt::from(10));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn binomial<T: Integer>(n: u64, k: u64) -> Result<T> {
    Engine::shared().num_bigint().binomial(n, k)
}

impl Arithmetic<'_> {
    /// [`num_bigint::gcd`](gcd) on this engine.
    pub fn gcd<T: Integer>(self, a: &T, b: &T) -> Result<T> {
        Ok(from_limbs(false, self.engine.gcd(&to_limbs(a)?, &to_limbs(b)?)?))
    }

    /// [`num_bigint::extended_gcd`](extended_gcd) on this engine.
    pub fn extended_gcd<T: Integer>(self, a: &T, b: &T) -> Result<(T, T::Signed, T::Signed)> {
        let found = self.engine.extended_gcd(&to_limbs(a)?, &to_limbs(b)?)?;
        let x = from_limbs(found.x_is_negative != a.has_minus_sign(), found.x);
        let y = from_limbs(found.x_is_negative == b.has_minus_sign(), found.y);
        Ok((from_limbs(false, found.gcd), x, y))
    }

    /// [`num_bigint::mod_inverse`](mod_inverse) on this engine.
    pub fn mod_inverse<T: Integer>(self, a: &T, modulus: &T) -> Result<T> {
        let inverse = self.engine.mod_inverse(&to_limbs(a)?, &to_limbs(modulus)?)?;
        floored(inverse, a.has_minus_sign(), modulus)
    }

    /// [`num_bigint::pow_mod`](pow_mod) on this engine.
    pub fn pow_mod<T: Integer>(self, base: &T, exponent: &T, modulus: &T) -> Result<T> {
        let exponent = unsigned(exponent, "exponent")?;
        let power = self.engine.pow_mod(&to_limbs(base)?, &exponent, &to_limbs(modulus)?)?;
        floored(power, power_is_negative(base, &exponent), modulus)
    }

    /// [`num_bigint::root_rem`](root_rem) on this engine.
    pub fn root_rem<T: Integer>(self, a: &T, degree: u64) -> Result<(T, T)> {
        let is_negative = a.has_minus_sign();
        if is_negative && degree > 0 && degree.is_multiple_of(2) {
            return Err(Error::Negative { what: "radicand" });
        }
        let (root, remainder) = self.engine.root_rem(&to_limbs(a)?, degree)?;
        Ok((from_limbs(is_negative, root), from_limbs(is_negative, remainder)))
    }

    /// [`num_bigint::factorial`](factorial) on this engine.
    pub fn factorial<T: Integer>(self, n: u64) -> Result<T> {
        Ok(from_limbs(false, self.engine.factorial(n)?))
    }

    /// [`num_bigint::binomial`](binomial) on this engine.
    pub fn binomial<T: Integer>(self, n: u64, k: u64) -> Result<T> {
        Ok(from_limbs(false, self.engine.binomial(n, k)?))
    }
}

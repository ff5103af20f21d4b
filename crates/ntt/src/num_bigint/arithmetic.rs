//! The operations on an engine, with the signs that num-bigint gives them.

use super::{Integer, from_limbs, to_limbs};
use crate::runtime::memory;
use crate::{Engine, Error, Result, bigint};

/// The functions of [this module](super) as methods, which run on one [`Engine`]: with its limits on
/// threads and memory, its pins and its observer.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use num_bigint::BigInt;
///
/// let engine = ntt::Engine::new().with_threads(1).with_memory_limit(64 << 20);
/// assert_eq!(engine.num_bigint().mul(&BigInt::from(-6), &BigInt::from(7))?, BigInt::from(-42));
/// # }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic<'a> {
    pub(super) engine: &'a Engine,
}

impl Engine {
    /// This engine's operations on `BigUint` and `BigInt`.
    pub fn num_bigint(&self) -> Arithmetic<'_> {
        Arithmetic { engine: self }
    }
}

impl Arithmetic<'_> {
    /// [`num_bigint::mul`](super::mul()) on this engine.
    pub fn mul<T: Integer>(self, a: &T, b: &T) -> Result<T> {
        let product = self.engine.mul(&to_limbs(a)?, &to_limbs(b)?)?;
        Ok(from_limbs(a.has_minus_sign() != b.has_minus_sign(), product))
    }

    /// [`num_bigint::square`](super::square()) on this engine.
    pub fn square<T: Integer>(self, a: &T) -> Result<T> {
        let square = self.engine.square(&to_limbs(a)?)?;
        Ok(from_limbs(false, square))
    }

    /// [`num_bigint::from_str_radix`](super::from_str_radix()) on this engine.
    pub fn from_str_radix<T: Integer>(self, text: &str, radix: u32) -> Result<T> {
        let sign_len = usize::from(text.starts_with('+') || T::SIGNED && text.starts_with('-'));
        let (body, mut digits) = (&text[sign_len..], String::new());
        // A leading underscore stays, to be refused.
        let is_grouped = body.contains('_') && !body.starts_with('_');
        if is_grouped {
            digits
                .try_reserve_exact(body.len())
                .map_err(|_| Error::OutOfMemory { bytes: body.len() })?;
            digits.extend(body.split('_'));
        }
        let limbs = self
            .engine
            .from_str_radix(if is_grouped { &digits } else { body }, radix)
            .map_err(|mut error| {
                if let Error::InvalidDigit { position, .. } = &mut error {
                    let mut kept =
                        body.bytes().enumerate().filter(|&(_, byte)| !is_grouped || byte != b'_');
                    *position = sign_len + kept.nth(*position).map_or(0, |(index, _)| index);
                }
                error
            })?;
        Ok(from_limbs(text.starts_with('-'), limbs))
    }

    /// [`num_bigint::to_str_radix`](super::to_str_radix()) on this engine.
    pub fn to_str_radix<T: Integer>(self, a: &T, radix: u32) -> Result<String> {
        let mut text = self.engine.to_str_radix(&to_limbs(a)?, radix)?;
        if a.has_minus_sign() {
            let bytes = text.len() + 1;
            text.try_reserve_exact(1).map_err(|_| Error::OutOfMemory { bytes })?;
            text.insert(0, '-');
        }
        Ok(text)
    }

    /// [`num_bigint::div_rem`](super::div_rem()) on this engine.
    pub fn div_rem<T: Integer>(self, a: &T, d: &T) -> Result<(T, T)> {
        let magnitudes = self.engine.div_rem(&to_limbs(a)?, &to_limbs(d)?)?;
        Ok(truncated(magnitudes, a.has_minus_sign(), d.has_minus_sign()))
    }

    /// [`num_bigint::sqrt_rem`](super::sqrt_rem()) on this engine.
    pub fn sqrt_rem<T: Integer>(self, a: &T) -> Result<(T, T)> {
        let (root, remainder) = self.engine.sqrt_rem(&unsigned(a, "radicand")?)?;
        Ok((from_limbs(false, root), from_limbs(false, remainder)))
    }

    /// [`num_bigint::pow`](super::pow()) on this engine.
    pub fn pow<T: Integer>(self, base: &T, exponent: u64) -> Result<T> {
        let power = self.engine.pow(&to_limbs(base)?, exponent)?;
        Ok(from_limbs(base.has_minus_sign() && exponent % 2 == 1, power))
    }

    /// [`num_bigint::mul_mod_mersenne`](super::mul_mod_mersenne()) on this engine.
    pub fn mul_mod_mersenne<T: Integer>(self, a: &T, b: &T, bits: u64) -> Result<T> {
        let mut product = self.engine.mul_mod_mersenne(&to_limbs(a)?, &to_limbs(b)?, bits)?;
        if a.has_minus_sign() != b.has_minus_sign() && !product.is_empty() {
            product = bigint::sub(&bigint::shl(&[1], bits)?, &bigint::add(&product, &[1])?)?;
        }
        Ok(from_limbs(false, product))
    }

    /// [`num_bigint::product`](super::product()) on this engine.
    pub fn product<T: Integer>(self, factors: &[T]) -> Result<T> {
        let mut magnitudes = memory::with_capacity(factors.len())?;
        let mut negative = false;
        for factor in factors {
            magnitudes.push(to_limbs(factor)?);
            negative ^= factor.has_minus_sign();
        }
        Ok(from_limbs(negative, self.engine.product(&magnitudes)?))
    }
}

/// The limbs of a number that must not be negative, and is called `what` if it is.
pub(super) fn unsigned(value: &impl Integer, what: &'static str) -> Result<Vec<u64>> {
    if value.has_minus_sign() { Err(Error::Negative { what }) } else { to_limbs(value) }
}

/// Signs a quotient and a remainder as division that rounds towards zero does.
pub(super) fn truncated<T: Integer>(
    (quotient, remainder): (Vec<u64>, Vec<u64>),
    dividend_is_negative: bool,
    divisor_is_negative: bool,
) -> (T, T) {
    let quotient = from_limbs(dividend_is_negative != divisor_is_negative, quotient);
    (quotient, from_limbs(dividend_is_negative, remainder))
}

/// The residue of `±magnitude`, which is below `|modulus|`, as `mod_floor` gives it: zero, or of the modulus's sign.
pub(super) fn floored<T: Integer>(
    mut magnitude: Vec<u64>,
    is_negative: bool,
    modulus: &T,
) -> Result<T> {
    if is_negative != modulus.has_minus_sign() && !magnitude.is_empty() {
        magnitude = bigint::sub(&to_limbs(modulus)?, &magnitude)?;
    }
    Ok(from_limbs(modulus.has_minus_sign(), magnitude))
}

pub(super) fn power_is_negative(base: &impl Integer, exponent: &[u64]) -> bool {
    base.has_minus_sign() && exponent.first().is_some_and(|low| low % 2 == 1)
}

//! Products and radix conversion for the integers of the `num-bigint` crate, version 0.5.
//!
//! Each function takes [`BigUint`] or [`BigInt`], copies its limbs and calls the function of the
//! same name in [`bigint`]. The copies take linear time. A result's own storage is allocated by
//! `num-bigint`, which aborts if that fails; every other allocation fails with an [`Error`].
//!
//! ```
//! use num_bigint::BigInt;
//!
//! let a: BigInt = ntt::num_bigint::from_str_radix("-123456789012345678901234567890", 10)?;
//! let product = ntt::num_bigint::mul(&a, &BigInt::from(1000))?;
//! let text = ntt::num_bigint::to_str_radix(&product, 10)?;
//! assert_eq!(text, "-123456789012345678901234567890000");
//! # Ok::<(), ntt::Error>(())
//! ```

use ::num_bigint::{BigInt, BigUint, Sign};

use crate::runtime::memory;
use crate::{Error, Result, bigint};

/// [`BigUint`] or [`BigInt`]. No other type can implement this.
pub trait Integer: sealed::SignAndMagnitude {}

impl Integer for BigUint {}
impl Integer for BigInt {}

/// The product of `a` and `b`, as by [`bigint::mul`].
///
/// ```
/// use num_bigint::BigInt;
///
/// let product = ntt::num_bigint::mul(&BigInt::from(-6), &BigInt::from(7))?;
/// assert_eq!(product, BigInt::from(-42));
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn mul<T: Integer>(a: &T, b: &T) -> Result<T> {
    let product = bigint::mul(&to_limbs(a)?, &to_limbs(b)?)?;
    Ok(from_limbs(a.has_minus_sign() != b.has_minus_sign(), product))
}

/// The square of `a`, as by [`bigint::square`].
///
/// ```
/// use num_bigint::BigUint;
///
/// let power = BigUint::from(3u8).pow(1000);
/// assert_eq!(ntt::num_bigint::square(&power)?, BigUint::from(9u8).pow(1000));
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn square<T: Integer>(a: &T) -> Result<T> {
    let square = bigint::square(&to_limbs(a)?)?;
    Ok(from_limbs(false, square))
}

/// Reads an integer, as [`bigint::from_str_radix`] does; a [`BigInt`] may start with `+` or `-`.
///
/// The position in an [`Error::InvalidDigit`] counts the sign.
///
/// ```
/// use ntt::num_bigint::from_str_radix;
/// use num_bigint::{BigInt, BigUint};
///
/// assert_eq!(from_str_radix::<BigInt>("-fF", 16)?, BigInt::from(-255));
/// assert!(from_str_radix::<BigUint>("-fF", 16).is_err());
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn from_str_radix<T: Integer>(text: &str, radix: u32) -> Result<T> {
    let sign_len = usize::from(T::SIGNED && text.starts_with(['+', '-']));
    let limbs = bigint::from_str_radix(&text[sign_len..], radix).map_err(|mut error| {
        if let Error::InvalidDigit { position, .. } = &mut error {
            *position += sign_len;
        }
        error
    })?;
    Ok(from_limbs(text.starts_with('-'), limbs))
}

/// Writes an integer, as [`bigint::to_str_radix`] does, after a `-` if it is negative.
///
/// ```
/// use num_bigint::BigInt;
///
/// assert_eq!(ntt::num_bigint::to_str_radix(&BigInt::from(-255), 16)?, "-ff");
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn to_str_radix<T: Integer>(a: &T, radix: u32) -> Result<String> {
    let mut text = bigint::to_str_radix(&to_limbs(a)?, radix)?;
    if a.has_minus_sign() {
        let bytes = text.len() + 1;
        text.try_reserve_exact(1).map_err(|_| Error::OutOfMemory { bytes })?;
        text.insert(0, '-');
    }
    Ok(text)
}

fn to_limbs(a: &impl Integer) -> Result<Vec<u64>> {
    let digits = a.magnitude().iter_u64_digits();
    let mut limbs = memory::with_capacity(digits.len())?;
    limbs.extend(digits);
    Ok(limbs)
}

fn from_limbs<T: Integer>(negative: bool, mut limbs: Vec<u64>) -> T {
    // `BigUint` is built from 32-bit digits, low half first.
    if cfg!(target_endian = "big") {
        limbs.iter_mut().for_each(|limb| *limb = limb.rotate_left(32));
    }
    let magnitude = BigUint::from_slice(bytemuck::cast_slice(&limbs));
    T::from_parts(negative, magnitude)
}

mod sealed {
    use super::{BigInt, BigUint, Sign};

    pub trait SignAndMagnitude {
        const SIGNED: bool;

        fn has_minus_sign(&self) -> bool;
        fn magnitude(&self) -> &BigUint;
        fn from_parts(negative: bool, magnitude: BigUint) -> Self;
    }

    impl SignAndMagnitude for BigUint {
        const SIGNED: bool = false;

        fn has_minus_sign(&self) -> bool {
            false
        }

        fn magnitude(&self) -> &BigUint {
            self
        }

        fn from_parts(_negative: bool, magnitude: BigUint) -> Self {
            magnitude
        }
    }

    impl SignAndMagnitude for BigInt {
        const SIGNED: bool = true;

        fn has_minus_sign(&self) -> bool {
            self.sign() == Sign::Minus
        }

        fn magnitude(&self) -> &BigUint {
            BigInt::magnitude(self)
        }

        fn from_parts(negative: bool, magnitude: BigUint) -> Self {
            BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, magnitude)
        }
    }
}

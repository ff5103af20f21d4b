//! Arithmetic and radix conversion for the integers of the `num-bigint` crate: version 0.5 with
//! the feature `num-bigint`, and 0.4 with `num-bigint-04`.
//!
//! Each function takes `BigUint` or `BigInt`, copies its limbs and calls the function of the
//! same name in [`bigint`]. The copies take linear time. A result's own storage is allocated by
//! `num-bigint`, which aborts if that fails; every other allocation fails with an [`Error`].
//!
//! Signs follow num-bigint's own rules, and where that would panic, there is an error. For sums,
//! order and shifts, use its operators, which take linear time already.
//!
//! ```
//! # #[cfg(feature = "num-bigint")] {
//! use num_bigint::BigInt;
//!
//! let a: BigInt = ntt::num_bigint::from_str_radix("-123456789012345678901234567890", 10)?;
//! let product = ntt::num_bigint::mul(&a, &BigInt::from(1000))?;
//! let text = ntt::num_bigint::to_str_radix(&product, 10)?;
//! assert_eq!(text, "-123456789012345678901234567890000");
//! # }
//! # Ok::<(), ntt::Error>(())
//! ```

mod arithmetic;

pub use arithmetic::{Divisor, div_rem, mul_mod_mersenne, pow, product, sqrt_rem};

use crate::runtime::memory;
use crate::{Error, Result, bigint};

/// `BigUint` or `BigInt`. No other type can implement this.
pub trait Integer: sealed::SignAndMagnitude {}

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
    let product = bigint::mul(&to_limbs(a)?, &to_limbs(b)?)?;
    Ok(from_limbs(a.has_minus_sign() != b.has_minus_sign(), product))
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
    let square = bigint::square(&to_limbs(a)?)?;
    Ok(from_limbs(false, square))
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
    let limbs = bigint::from_str_radix(if is_grouped { &digits } else { body }, radix).map_err(
        |mut error| {
            if let Error::InvalidDigit { position, .. } = &mut error {
                let mut kept =
                    body.bytes().enumerate().filter(|&(_, byte)| !is_grouped || byte != b'_');
                *position = sign_len + kept.nth(*position).map_or(0, |(index, _)| index);
            }
            error
        },
    )?;
    Ok(from_limbs(text.starts_with('-'), limbs))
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
    let mut text = bigint::to_str_radix(&to_limbs(a)?, radix)?;
    if a.has_minus_sign() {
        let bytes = text.len() + 1;
        text.try_reserve_exact(1).map_err(|_| Error::OutOfMemory { bytes })?;
        text.insert(0, '-');
    }
    Ok(text)
}

fn to_limbs(a: &impl Integer) -> Result<Vec<u64>> {
    memory::collect(a.limbs())
}

fn from_limbs<T: Integer>(negative: bool, mut limbs: Vec<u64>) -> T {
    // `BigUint` is built from 32-bit digits, low half first.
    if cfg!(target_endian = "big") {
        limbs.iter_mut().for_each(|limb| *limb = limb.rotate_left(32));
    }
    T::from_parts(negative, bytemuck::cast_slice(&limbs))
}

mod sealed {
    pub trait SignAndMagnitude {
        const SIGNED: bool;

        fn has_minus_sign(&self) -> bool;
        fn limbs(&self) -> impl ExactSizeIterator<Item = u64>;
        fn from_parts(negative: bool, digits: &[u32]) -> Self;
    }
}

/// Implements [`Integer`] for one version of the crate.
macro_rules! integers_of {
    ($version:ident) => {
        impl Integer for ::$version::BigUint {}
        impl Integer for ::$version::BigInt {}

        impl sealed::SignAndMagnitude for ::$version::BigUint {
            const SIGNED: bool = false;

            fn has_minus_sign(&self) -> bool {
                false
            }

            fn limbs(&self) -> impl ExactSizeIterator<Item = u64> {
                self.iter_u64_digits()
            }

            fn from_parts(_negative: bool, digits: &[u32]) -> Self {
                Self::from_slice(digits)
            }
        }

        impl sealed::SignAndMagnitude for ::$version::BigInt {
            const SIGNED: bool = true;

            fn has_minus_sign(&self) -> bool {
                self.sign() == ::$version::Sign::Minus
            }

            fn limbs(&self) -> impl ExactSizeIterator<Item = u64> {
                self.iter_u64_digits()
            }

            fn from_parts(negative: bool, digits: &[u32]) -> Self {
                use ::$version::Sign::{Minus, Plus};
                Self::from_slice(if negative { Minus } else { Plus }, digits)
            }
        }
    };
}

#[cfg(feature = "num-bigint")]
integers_of!(num_bigint);
#[cfg(feature = "num-bigint-04")]
integers_of!(num_bigint_04);

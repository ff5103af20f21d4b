//! Arithmetic and radix conversion for the integers of the `num-bigint` crate: version 0.5 with
//! the feature `num-bigint`, and 0.4 with `num-bigint-04`.
//!
//! Each function takes `BigUint` or `BigInt`, copies its limbs and calls the function of the
//! same name in [`bigint`](crate::bigint). The copies take linear time. A result's own storage is allocated by
//! `num-bigint`, which aborts if that fails; every other allocation fails with an [`Error`](crate::Error).
//!
//! The functions run on the default engine. [`Arithmetic`] has them as methods, for an engine of your own.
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
mod divisor;
mod functions;
mod number_theory;

pub use arithmetic::Arithmetic;
pub use divisor::Divisor;
pub use {functions::*, number_theory::*};

use crate::Result;
use crate::runtime::memory;

/// `BigUint` or `BigInt`. No other type can implement this.
pub trait Integer: sealed::SignAndMagnitude {
    /// The `BigInt` of the same version of num-bigint.
    type Signed: Integer;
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
        impl Integer for ::$version::BigUint {
            type Signed = ::$version::BigInt;
        }

        impl Integer for ::$version::BigInt {
            type Signed = Self;
        }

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

//! Exact arithmetic modulo a machine word that is known only at run time.
//!
//! Four multipliers implement one trait, [`Modulus`]. Each pays for its divisions once, when it is
//! built.
//!
//! | Multiplier | Residue | Moduli | Method |
//! |---|---|---|---|
//! | [`IntModulus`] | `u32` | 2 ≤ m < 2^31 | quotient in floating point, remainder in 32 bits |
//! | [`DoubleModulus`] | `f64` | 2 ≤ m < 2^52 | quotient in floating point, remainder in 64 bits |
//! | [`LogTableModulus`] | `u16` | primes below 2^16 | tables of discrete logarithms |
//! | [`LongModulus`] | `u64` | 2 ≤ m < 2^64 | integer reciprocal |
//!
//! [`primes`] and [`crt`] supply the constants of number-theoretic transforms.
//!
//! ```
//! use modmath_core::{IntModulus, Modulus};
//!
//! let ring = IntModulus::new(998_244_353)?;
//! let third = ring.inv(3)?;
//! assert_eq!(ring.mul(third, 12), 4);
//! assert_eq!(ring.to_symmetric(ring.sub(1, 6)), -5);
//! # Ok::<(), modmath_core::Error>(())
//! ```
//!
//! The crate is `no_std`, and only [`LogTableModulus`] allocates. Nothing here is constant-time.
//!
//! # Floating-point modes
//!
//! Every result is exact under any rounding mode and flush-to-zero setting, and no call changes those.
//! On x86-64 and AArch64, `new` and `mul_slices` also leave the exception flags as they were, and
//! never trap.
//!
//! A single product cannot afford that: saving and restoring the flags takes several times as long.
//! So `mul` of [`IntModulus`] and [`DoubleModulus`], and the methods built on it, raise the *inexact*
//! flag, and trap if the program has unmasked that exception. [`LongModulus`] and [`LogTableModulus`]
//! use no floating point.

#![no_std]
#![cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )),
    allow(unused, reason = "no vector instruction set calls the vector code")
)]

extern crate alloc;

pub mod crt;
pub mod primes;

// Public only for `ntt`, which pins this crate's version and runs its transforms on them.
#[doc(hidden)]
pub mod double;
#[doc(hidden)]
pub mod field;
#[doc(hidden)]
pub mod int;
#[doc(hidden)]
pub mod isa;
#[doc(hidden)]
pub mod long;

mod correction;
mod error;
mod log_table;
mod modulus;

#[doc(inline)]
pub use double::DoubleModulus;
pub use error::{Error, Result};
#[doc(inline)]
pub use int::IntModulus;
pub use log_table::LogTableModulus;
#[doc(inline)]
pub use long::LongModulus;
pub use modulus::Modulus;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

//! Fast, exact big-integer products, convolutions and number-theoretic transforms.
//!
//! | For | Use |
//! |---|---|
//! | Products of huge integers, and their text | [`bigint`] |
//! | Convolution modulo anything, or over the integers | [`convolution`] |
//! | Transforms modulo a prime of your own | [`Plan`], [`find_primes`] |
//! | A pinned back end, algorithm or multiplier; a memory limit | [`Engine`] |
//!
//! ```
//! let square = ntt::bigint::square(&[u64::MAX; 10_000])?;
//! assert_eq!((square[0], square[19_999]), (1, u64::MAX));
//!
//! let terms = ntt::convolution::modular(&[1, 2, 3], &[4, 5], 998_244_353u32)?;
//! assert_eq!(terms, [4, 13, 22, 15]);
//! # Ok::<(), ntt::Error>(())
//! ```
//!
//! The instruction set is picked at run time, so a plain release build is at full speed; see
//! [`Backend`]. Large work runs on the caller's current rayon pool, and small work never touches
//! it. Results are the same on every back end and with any number of threads.
//!
//! Nothing here is constant-time: do not use it on secrets where timing can be observed.
//!
//! # Features
//!
//! - `parallel` (default): use rayon. Without it, nothing spawns a thread.
//! - `num-bigint`: the module `num_bigint`, for `BigUint` and `BigInt`.

pub mod bigint;
pub mod convolution;
#[cfg(feature = "num-bigint")]
pub mod num_bigint;

mod crt;
mod engine;
mod error;
mod kernel;
mod options;
mod plan;
mod product;
mod runtime;
mod storage;
mod strategy;
#[cfg(test)]
mod tests;
mod transform;
mod tuning;

pub use engine::{Engine, release_memory};
pub use error::{Error, Result};
pub use modmath_core;
pub use options::{Algorithm, Backend, Multiplier};
pub use plan::{Plan, find_primes};
pub use strategy::Strategy;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The element type of a transform or a modular convolution: `u32` or `u64`.
///
/// Generic code may rely on `Copy` and `Into<u64>`. The other supertraits are internal.
#[expect(private_bounds, reason = "the trait is sealed")]
pub trait Word: Copy + Into<u64> + kernel::KernelWord {}

impl Word for u32 {}
impl Word for u64 {}

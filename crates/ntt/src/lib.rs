//! Fast, exact big-integer products, convolutions and number-theoretic transforms.
//!
//! | For | Use |
//! |---|---|
//! | Products of huge integers, and their text | [`bigint`] |
//! | Products of files that are larger than memory | [`disk`] |
//! | Convolution modulo anything, or over the integers | [`convolution`] |
//! | Power series, division, evaluation and interpolation modulo a prime | [`polynomial`] |
//! | Transforms modulo a prime of your own | [`Plan`], [`find_primes`] |
//! | A pinned back end, method, algorithm or multiplier; a limit on memory or threads; progress | [`Engine`] |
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
//! [`Backend`]. Results are the same on every back end and with any number of threads.
//!
//! Nothing here is constant-time: do not use it on secrets where timing can be observed.
//!
//! # Threads
//!
//! Large work runs on the caller's current rayon pool, and small work never touches it.
//!
//! **Inside `par_iter`, or any other rayon task,** a large call waits in rayon, which may meanwhile run
//! your *next item on the same thread*. If you hold a `RefCell` borrow across the call, that item
//! panics on it; if you hold a mutex, it deadlocks. Use an engine
//! [`with_threads(1)`](Engine::with_threads) there: it never touches rayon.
//!
//! **After `fork`,** the child has lost the pool's threads, so its calls run on one. To have more, call
//! from inside a rayon pool that the child has built.
//!
//! # Floating-point modes
//!
//! On x86-64 and AArch64, results are exact under any rounding mode, flush-to-zero setting and
//! exception mask, on every thread, and a call leaves the modes and the exception flags as they were.
//!
//! # Features
//!
//! - `parallel` (default): use rayon. Without it, nothing spawns a thread.
//! - `num-bigint`: the module `num_bigint`, for `BigUint` and `BigInt` of num-bigint 0.5.
//! - `num-bigint-04`: the same module, for those of num-bigint 0.4. Both features may be on.

pub mod bigint;
pub mod convolution;
pub mod disk;
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
pub mod num_bigint;
pub mod polynomial;
#[doc(hidden)]
pub mod stages;

#[doc(hidden)]
pub mod internal;

mod crt;
mod engine;
mod error;
mod kernel;
mod names;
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
pub use options::{Algorithm, Backend, Method, Multiplier};
pub use plan::{Plan, find_primes};
pub use strategy::Strategy;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../guide.md")]
struct Guide;

/// The element type of a transform or a modular convolution: `u32` or `u64`.
///
/// Generic code may rely on `Copy` and `Into<u64>`. The other supertraits are internal.
#[expect(private_bounds, reason = "the trait is sealed")]
pub trait Word: Copy + Into<u64> + kernel::KernelWord {}

impl Word for u32 {}
impl Word for u64 {}

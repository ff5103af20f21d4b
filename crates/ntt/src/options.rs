//! The choices that an engine can pin.

use crate::error::Error;
use std::fmt;
use std::str::FromStr;

/// An instruction set that the kernels can run on. Results are the same on all of them.
///
/// The default is the widest that the CPU has. The environment variable `NTT_BACKEND`, read once,
/// caps it at `scalar`, `neon`, `avx2` or `avx512`, in that order. Any other value makes
/// products, convolutions and plans fail with [`UnknownBackend`](crate::Error::UnknownBackend).
///
/// ```
/// use ntt::{Backend, Engine};
///
/// for backend in Backend::available() {
///     assert_eq!(Engine::new().with_backend(backend)?.mul(&[6], &[7])?, [42]);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Portable code, with no vector instructions but those that the compiler picks.
    Scalar,
    /// NEON on AArch64.
    Neon,
    /// AVX2 with FMA and BMI2 on x86-64.
    Avx2,
    /// AVX-512 with IFMA and VNNI on x86-64.
    Avx512,
}

impl Backend {
    /// From the narrowest up.
    pub(crate) const ALL: [Self; 4] = [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512];
}

/// The modular multiplier that transforms run on.
///
/// All give the same results. Each is a family of [`modmath_core`], with its own primes for products,
/// and runs in its vector form where the back end has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Multiplier {
    /// The fastest family for the prime and the back end: int, double, or else
    /// [`LongModulus`](modmath_core::LongModulus).
    #[default]
    Auto,
    /// [`IntModulus`](modmath_core::IntModulus), for primes below 2^31. Big integers take five of 30 bits.
    Int,
    /// [`DoubleModulus`](modmath_core::DoubleModulus), for primes below 2^52, on vectors up to
    /// 2^50. Big integers take three of 48 or 49 bits.
    Double,
    /// [`LogTableModulus`](modmath_core::LogTableModulus), with 16-bit primes. Their transforms are
    /// short, so long products take quadratic time.
    LogTable,
}

impl Multiplier {
    pub(crate) fn max_modulus(self) -> u64 {
        match self {
            Self::Auto => u64::MAX,
            Self::Int => (1 << 31) - 1,
            Self::Double => (1 << 52) - 1,
            Self::LogTable => u16::MAX.into(),
        }
    }
}

/// The order in which a transform goes through memory. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Chosen by size and by the number of threads.
    #[default]
    Auto,
    /// Depth first. Best for what fits in cache, on a few threads.
    Radix2,
    /// As a matrix, by strips of columns and then by rows, which threads share.
    SixStep,
}

/// Gives an option the names that `Display` writes and `FromStr` reads.
macro_rules! named {
    ($type:ident, $option:literal, $($variant:ident = $name:literal),*) => {
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name),* })
            }
        }

        /// Reads what `Display` writes, in either case.
        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                $(if name.eq_ignore_ascii_case($name) { return Ok(Self::$variant); })*
                Err(Error::UnknownName { option: $option, name: name.into(), choices: &[$($name),*] })
            }
        }
    };
}

named!(Backend, "back end", Scalar = "scalar", Neon = "neon", Avx2 = "avx2", Avx512 = "avx512");
named!(
    Multiplier,
    "multiplier",
    Auto = "auto",
    Int = "int",
    Double = "double",
    LogTable = "log-table"
);
named!(Algorithm, "algorithm", Auto = "auto", Radix2 = "radix2", SixStep = "six-step");

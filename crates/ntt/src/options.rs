//! The choices that an engine can pin.

use std::fmt;

/// The modular multiplier that transforms run on.
///
/// All give the same results. Those other than `Auto` are the scalar multipliers of
/// [`modmath_core`], each with its own primes, and are for comparison and study.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Multiplier {
    /// The fastest that the back end has.
    #[default]
    Auto,
    /// [`IntModulus`](modmath_core::IntModulus), with 31-bit primes.
    Int,
    /// [`DoubleModulus`](modmath_core::DoubleModulus), with 49-bit primes.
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

impl fmt::Display for Multiplier {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Auto => "auto",
            Self::Int => "int",
            Self::Double => "double",
            Self::LogTable => "log-table",
        })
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

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Auto => "auto",
            Self::Radix2 => "radix2",
            Self::SixStep => "six-step",
        })
    }
}

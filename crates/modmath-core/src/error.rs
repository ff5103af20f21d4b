//! The crate's error type, and the argument checks that several modules share.

/// The result of a fallible call in this crate.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a call was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The multiplier does not cover this modulus.
    #[error("modulus {modulus} is outside the range 2 to {max}")]
    ModulusOutOfRange {
        /// The modulus given.
        modulus: u64,
        /// The largest modulus allowed.
        max: u64,
    },
    /// A floating-point modulus is fractional, not a number or out of range.
    #[error("modulus {modulus:?} is not a whole number from 2 to 2^52 - 1")]
    InvalidDoubleModulus {
        /// The modulus given.
        modulus: f64,
    },
    /// A prime was needed.
    #[error("modulus {modulus} is not prime")]
    NotPrime {
        /// The modulus given.
        modulus: u64,
    },
    /// Zero was inverted or divided by.
    #[error("division by zero modulo {modulus}")]
    DivisionByZero {
        /// The modulus of the ring.
        modulus: u64,
    },
    /// A non-zero residue that shares a factor with the modulus was inverted or divided by.
    #[error("{value} has no inverse modulo {modulus}: both are divisible by {factor}")]
    NotInvertible {
        /// The residue.
        value: u64,
        /// The modulus of the ring.
        modulus: u64,
        /// Their greatest common divisor.
        factor: u64,
    },
    /// The prime has no root of unity of this order.
    #[error(
        "no root of unity of order {order} modulo {prime}: the order must divide {}",
        .prime.saturating_sub(1)
    )]
    MissingRoot {
        /// The prime given.
        prime: u64,
        /// The order asked for.
        order: u64,
    },
    /// Primes were sought for roots of unity of order zero.
    #[error("the order of a root of unity is 0, and must be at least 1")]
    ZeroOrder,
    /// Primes were sought of a size that a word cannot hold, or that has none.
    #[error("a prime size of {bits} bits is outside the range 2 to 64")]
    BitsOutOfRange {
        /// The size asked for.
        bits: u32,
    },
    /// The Chinese remainder theorem was given no moduli.
    #[error("the list of moduli is empty, and must hold at least one")]
    NoModuli,
    /// The Chinese remainder theorem was given two moduli with a common factor.
    #[error("moduli {first} and {second} are not coprime")]
    NotCoprime {
        /// The one that comes earlier in the list.
        first: u64,
        /// The one that comes later.
        second: u64,
    },
    /// Two slices had to be equally long.
    #[error("slices of {left} and {right} elements must have the same length")]
    LengthMismatch {
        /// The length of the first slice.
        left: usize,
        /// The length of the second.
        right: usize,
    },
    /// A table could not be allocated.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the allocation that failed.
        bytes: usize,
    },
}

pub(crate) fn check_modulus(modulus: u64, max: u64) -> Result<()> {
    if (2..=max).contains(&modulus) {
        Ok(())
    } else {
        Err(Error::ModulusOutOfRange { modulus, max })
    }
}

#[inline]
pub(crate) fn check_lengths(left: usize, right: usize) -> Result<()> {
    if left == right { Ok(()) } else { Err(Error::LengthMismatch { left, right }) }
}

//! What can go wrong.

use crate::options::{Backend, Multiplier};
use std::io;
use std::path::PathBuf;

/// The result of a fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call was refused.
///
/// ```
/// let error = ntt::bigint::mul_into(&mut [0; 3], &[1], &[2]).unwrap_err();
/// assert_eq!(error.to_string(), "the buffer has length 3, but must have length 2");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A slice does not have the length that the call needs.
    #[error("the buffer has length {actual}, but must have length {expected}")]
    WrongLength {
        /// The length needed.
        expected: usize,
        /// The length given.
        actual: usize,
    },
    /// A batch is not a whole number of transforms.
    #[error("the batch has length {actual}, which is not a multiple of the plan's length {len}")]
    WrongBatchLength {
        /// The length of one transform.
        len: usize,
        /// The length given.
        actual: usize,
    },
    /// The plan that columns are to be extended onto is shorter than theirs, or has another prime.
    #[error("cannot extend from length {} modulo {} to length {} modulo {}: the primes must be equal, and the length must not fall", lens[0], primes[0], lens[1], primes[1])]
    WrongExtension {
        /// The lengths of the two plans, that of the columns first.
        lens: [usize; 2],
        /// Their primes.
        primes: [u64; 2],
    },
    /// The shift of a coset is a multiple of the prime.
    #[error("the coset's shift {shift} is 0 modulo {prime}, and must have an inverse")]
    ZeroShift {
        /// The shift given.
        shift: u64,
        /// The transform's prime.
        prime: u64,
    },
    /// A length is beyond what any machine of this word size could hold.
    #[error("length {len} is over the limit of {limit}")]
    TooLong {
        /// The length asked for, or `usize::MAX` if it overflows.
        len: usize,
        /// The largest allowed.
        limit: usize,
    },
    /// The allocator refused.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the allocation that failed.
        bytes: usize,
    },
    /// The work does not fit the engine's memory limit, however it is split.
    #[error("the work needs {needed} bytes of scratch memory, over the limit of {limit}")]
    MemoryLimit {
        /// A limit that would do.
        needed: usize,
        /// The engine's limit.
        limit: usize,
    },
    /// A radix is not from 2 to 36.
    #[error("radix {radix} is outside the range 2 to 36")]
    InvalidRadix {
        /// The radix given.
        radix: u32,
    },
    /// A number's text is empty.
    #[error("the number has no digits")]
    NoDigits,
    /// A number's text has something other than a digit.
    #[error("{found:?} at byte {position} is not a digit in radix {radix}")]
    InvalidDigit {
        /// Its offset in bytes, from 0.
        position: usize,
        /// The character.
        found: char,
        /// The radix of the text.
        radix: u32,
    },
    /// A divisor is zero.
    #[error("division by zero: the divisor must be at least 1")]
    DivisionByZero,
    /// Every term of a polynomial divisor is a multiple of the prime.
    #[error("division by zero: every term of the divisor is 0 modulo {prime}")]
    ZeroPolynomial {
        /// The prime.
        prime: u64,
    },
    /// A number that has no sign, or must have none, is below zero.
    #[error("the {what} is negative, and must be at least 0")]
    Negative {
        /// Which number, such as `"difference"` or `"exponent"`.
        what: &'static str,
    },
    /// A modulus is zero: that of a convolution, a power or an inverse, or `2^bits - 1` for 0 bits.
    #[error("the modulus is 0, and must be at least 1")]
    ZeroModulus,
    /// A number has no inverse modulo another, as they have a common factor.
    #[error(
        "the number has no inverse: it and the modulus have a common factor of {gcd_bits} bits"
    )]
    NoInverse {
        /// The bit length of their greatest common divisor.
        gcd_bits: u64,
    },
    /// A root of degree 0 was asked for.
    #[error("the degree of the root is 0, and must be at least 1")]
    ZeroDegree,
    /// A window of a convolution ends before it starts.
    #[error("the window {start}..{end} ends before it starts")]
    ReversedWindow {
        /// Its first term.
        start: usize,
        /// The term after its last.
        end: usize,
    },
    /// A power series starts with a term that the operation cannot take.
    #[error(
        "the constant term is {found} modulo the prime, but for {operation} it must be {needed}"
    )]
    WrongConstantTerm {
        /// What was asked for, such as `"a logarithm"`.
        operation: &'static str,
        /// The term's residue, or 0 if the series is empty.
        found: u64,
        /// What it must be, such as `"1"`.
        needed: &'static str,
    },
    /// A logarithm or an exponential has a term that would take a division by the prime.
    #[error(
        "a series of {len} terms divides by each number below {len}, so modulo {prime} it can have at most {prime}"
    )]
    SeriesTooLong {
        /// The terms asked for.
        len: usize,
        /// The prime.
        prime: u64,
    },
    /// Two points of an interpolation are congruent.
    #[error(
        "points {first} and {second} are both {residue} modulo the prime, but all points must differ"
    )]
    EqualPoints {
        /// The index of the first point that occurs again.
        first: usize,
        /// The index at which it next does.
        second: usize,
        /// Their residue.
        residue: u64,
    },
    /// A term of an exact convolution does not fit.
    #[error("term {index} of the convolution is outside the range of i128, -2^127 to 2^127 - 1")]
    TermOverflow {
        /// The first such term.
        index: usize,
    },
    /// A transform's length is 0. Despite the variant's name, any other length is allowed.
    #[error("transform length {len} is too short: it must be at least 1")]
    NotPowerOfTwo {
        /// The length given.
        len: usize,
    },
    /// The root given for a transform does not have the order that it needs.
    #[error("{root} is not a primitive root of unity of order {order} modulo {prime}")]
    WrongRoot {
        /// The root given.
        root: u64,
        /// The order needed.
        order: u64,
        /// The transform's prime.
        prime: u64,
    },
    /// A transform's prime is too large for the multiplier that the engine pins.
    #[error("prime {prime} is over the {multiplier} multiplier's limit of {max}")]
    PrimeTooLarge {
        /// The prime given.
        prime: u64,
        /// The engine's multiplier.
        multiplier: Multiplier,
        /// Its largest modulus.
        max: u64,
    },
    /// The CPU lacks a back end, or `NTT_BACKEND` rules it out.
    #[error("back end {backend} is not available: this CPU lacks it, or NTT_BACKEND caps it")]
    UnavailableBackend {
        /// The back end asked for.
        backend: Backend,
    },
    /// `NTT_BACKEND` names no back end.
    #[error("NTT_BACKEND is {name:?}, but must be scalar, neon, avx2 or avx512")]
    UnknownBackend {
        /// The variable's value.
        name: String,
    },
    /// The engine's observer asked to stop. Output buffers then hold unspecified values.
    #[error("the call was cancelled by the engine's observer")]
    Cancelled,
    /// A text names no value of an option.
    #[error("{name:?} is no {option}: it must be one of {}", choices.join(", "))]
    UnknownName {
        /// What the text was to name, such as `"multiplier"`.
        option: &'static str,
        /// The text.
        name: String,
        /// The names that there are.
        choices: &'static [&'static str],
    },
    /// A file could not be opened, read or written, or does not hold a number.
    #[error("{message}")]
    Io {
        /// The file.
        path: PathBuf,
        /// The kind of the system's error.
        kind: io::ErrorKind,
        /// What failed, on which file, and why.
        message: String,
    },
    /// A product on disk would not fit.
    #[error(
        "the work needs {needed} bytes of disk in {}, but only {available} are free",
        folder.display()
    )]
    DiskSpace {
        /// The scratch folder, or the output's.
        folder: PathBuf,
        /// The most that it would hold.
        needed: u64,
        /// What is free, with what an earlier run of the product holds.
        available: u64,
    },
    /// Another product on disk has the scratch folder.
    #[error("the scratch folder {} is in use by another product", folder.display())]
    ScratchInUse {
        /// The folder.
        folder: PathBuf,
    },
    /// A checkpoint was written by a later version of this crate. It is left as it is.
    #[error(
        "{} is a checkpoint of version {version}, and only those up to {supported} can be read",
        path.display()
    )]
    CheckpointVersion {
        /// The checkpoint's file.
        path: PathBuf,
        /// The version of its format.
        version: u64,
        /// The latest that this crate knows.
        supported: u64,
    },
    /// Stored residues do not match their checksum.
    #[error(
        "the scratch file {} is damaged near byte {position}; run again to redo that work",
        path.display()
    )]
    DamagedScratch {
        /// The file.
        path: PathBuf,
        /// Where the tile starts that is damaged.
        position: u64,
    },
    /// A product's residues are not those of its operands' product.
    #[error(
        "the product failed its check by residues and was discarded: a file was altered during \
         the work, or the hardware is at fault"
    )]
    FailedCheck,
    /// One of this crate's checks on its own work failed, so the result was withheld.
    #[error("internal error: {broken}; this is a bug in ntt, or the hardware is at fault")]
    Internal {
        /// What the check found.
        broken: &'static str,
    },
    /// A modulus is unfit: not prime, say, or without the roots of unity for a length.
    #[error(transparent)]
    Modulus(modmath_core::Error),
}

impl From<modmath_core::Error> for Error {
    fn from(error: modmath_core::Error) -> Self {
        match error {
            modmath_core::Error::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            error => Self::Modulus(error),
        }
    }
}

/// The longest operand, result or transform, in words. Sizes in bytes or in digits cannot overflow.
pub const MAX_LEN: usize = 1 << if usize::BITS < 64 { usize::BITS - 5 } else { 36 };

/// `a + b`, if that is a length within [`MAX_LEN`].
#[inline]
pub(crate) fn total_len(a: usize, b: usize) -> Result<usize> {
    match a.saturating_add(b) {
        len @ ..=MAX_LEN => Ok(len),
        len => Err(Error::TooLong { len, limit: MAX_LEN }),
    }
}

#[inline]
pub(crate) fn check_len(actual: usize, expected: usize) -> Result<()> {
    if actual == expected { Ok(()) } else { Err(Error::WrongLength { expected, actual }) }
}

/// Checks an invariant on which a result's exactness rests, in release builds too. `broken` says
/// what it means if the invariant does not hold.
#[inline]
pub(crate) fn ensure(holds: bool, broken: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Internal { broken }) }
}

//! Why a call fails, and the status that stands for it.

use ntt::Error;
use std::ffi::c_int;

pub type Result<T> = std::result::Result<T, Failure>;

/// The header's `enum ntt_status`.
#[derive(Clone, Copy)]
pub enum Status {
    Ok = 0,
    Pointer = 1,
    Overlap = 2,
    Length = 3,
    TooSmall = 4,
    OutOfMemory = 5,
    DivisionByZero = 6,
    Argument = 7,
    Internal = 8,
    NoInverse = 9,
}

/// A `name` is that of a parameter in the header.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    #[error("{name} is a null pointer")]
    Null { name: &'static str },
    #[error("{name} is not aligned to {align} bytes")]
    Misaligned { name: &'static str, align: usize },
    #[error("{output} overlaps {other}, and an output may overlap nothing")]
    Overlap { output: &'static str, other: &'static str },
    #[error("{name} has length {len}, which is over the limit of {limit}")]
    TooLong { name: &'static str, len: usize, limit: usize },
    #[error("{name} has length {len}, but the result needs {needed}")]
    TooSmall { name: &'static str, len: usize, needed: usize },
    #[error("{name} is {value}, but must be {choices}")]
    UnknownOption { name: &'static str, value: c_int, choices: &'static str },
    #[error("{found:#04x} at byte {position} is not a digit in radix {radix}")]
    NotText { found: u8, position: usize, radix: u32 },
    #[error(transparent)]
    Engine(#[from] Error),
}

impl Failure {
    pub fn status(&self) -> Status {
        match self {
            Self::Null { .. } | Self::Misaligned { .. } => Status::Pointer,
            Self::Overlap { .. } => Status::Overlap,
            Self::TooLong { .. } => Status::Length,
            Self::TooSmall { .. } => Status::TooSmall,
            Self::UnknownOption { .. } | Self::NotText { .. } => Status::Argument,
            Self::Engine(error) => match error {
                Error::TooLong { .. }
                | Error::WrongLength { .. }
                | Error::WrongBatchLength { .. }
                | Error::NotPowerOfTwo { .. } => Status::Length,
                Error::TermOverflow { .. } => Status::TooSmall,
                Error::OutOfMemory { .. } => Status::OutOfMemory,
                Error::DivisionByZero | Error::ZeroModulus => Status::DivisionByZero,
                Error::NoInverse { .. } => Status::NoInverse,
                Error::Internal { .. } => Status::Internal,
                _ => Status::Argument,
            },
        }
    }
}

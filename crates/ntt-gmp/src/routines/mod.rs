//! GMP's contracts, met by the engine.
//!
//! # Safety
//!
//! Each routine asks of its pointers what its GMP function asks. One that declines has changed no
//! input, so GMP can start afresh.

pub mod division;
pub mod gcd;
pub mod products;
pub mod text;

use std::collections::TryReserveError;
use std::slice;

pub type Outcome<T> = Result<T, Declined>;

/// Why a call goes to GMP after all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declined {
    /// The arguments are of a kind that we leave to GMP, or the call interrupts another of ours.
    Unsuited,
    /// An error of ours: as a rule, exhausted memory.
    Failed,
}

impl From<ntt::Error> for Declined {
    fn from(_: ntt::Error) -> Self {
        Self::Failed
    }
}

impl From<TryReserveError> for Declined {
    fn from(_: TryReserveError) -> Self {
        Self::Failed
    }
}

/// An operand as GMP passes it: the address of its lowest limb, and its length.
pub type Limbs = (*const u64, usize);

fn require(is_suited: bool) -> Outcome<()> {
    if is_suited { Ok(()) } else { Err(Declined::Unsuited) }
}

/// # Safety
///
/// The limbs exist, and nothing writes them while the slice is in use.
unsafe fn read<'a>((start, len): Limbs) -> &'a [u64] {
    // SAFETY: the contract is the same.
    unsafe { slice::from_raw_parts(start, len) }
}

/// Writes `len` limbs: those of `value`, which are no more, and then zeros.
///
/// # Safety
///
/// There is room for them, and no slice of that memory is still in use.
unsafe fn write(out: *mut u64, len: usize, value: &[u64]) {
    // SAFETY: the contract is the same.
    let (low, high) = unsafe { slice::from_raw_parts_mut(out, len) }.split_at_mut(value.len());
    low.copy_from_slice(value);
    high.fill(0);
}

fn is_normalized(limbs: &[u64]) -> bool {
    limbs.last().is_some_and(|&top| top != 0)
}

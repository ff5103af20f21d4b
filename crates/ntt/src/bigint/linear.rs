//! What takes linear time: sums, differences, order and shifts.

use super::mul::longer_first;
use crate::error::total_len;
use crate::kernel::limbs::{
    self, add_assign, compare, extend_shifted_left, shift_right, sub_assign, trim, trimmed,
};
use crate::runtime::memory;
use crate::{Engine, Error, Result};
use std::borrow::Cow;
use std::cmp::Ordering;

/// `a + b`.
///
/// ```
/// assert_eq!(ntt::bigint::add(&[u64::MAX], &[2])?, [1, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn add(a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    let (long, short) = longer_first(trimmed(a), trimmed(b));
    let mut sum = memory::with_capacity(long.len() + 1)?;
    sum.extend_from_slice(long);
    if add_assign(&mut sum, short) {
        sum.push(1);
    }
    Ok(sum)
}

/// `a - b`.
///
/// ```
/// assert_eq!(ntt::bigint::sub(&[1, 1], &[2])?, [u64::MAX]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`Negative`](Error::Negative) if `a < b`.
pub fn sub(a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    if compare(a, b).is_lt() {
        return Err(Error::Negative { what: "difference" });
    }
    let mut difference = copy(trimmed(a))?;
    sub_assign(&mut difference, trimmed(b));
    trim(&mut difference);
    Ok(difference)
}

/// Orders two numbers by value.
///
/// ```
/// assert!(ntt::bigint::cmp(&[9, 1, 0], &[0, 2]).is_lt());
/// ```
pub fn cmp(a: &[u64], b: &[u64]) -> Ordering {
    compare(a, b)
}

/// `a * 2^bits`.
///
/// ```
/// assert_eq!(ntt::bigint::shl(&[3], 127)?, [0, 1 << 63, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn shl(a: &[u64], bits: u64) -> Result<Vec<u64>> {
    let (a, zeros) = (trimmed(a), whole_limbs(bits));
    if a.is_empty() {
        return Ok(Vec::new());
    }
    let mut shifted = memory::with_capacity(total_len(a.len(), zeros)? + 1)?;
    shifted.resize(zeros, 0);
    extend_shifted_left(&mut shifted, a, (bits % 64) as u32);
    trim(&mut shifted);
    Ok(shifted)
}

/// `a / 2^bits`, rounded down.
///
/// ```
/// assert_eq!(ntt::bigint::shr(&[7, 1 << 63, 1], 127)?, [3]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn shr(a: &[u64], bits: u64) -> Result<Vec<u64>> {
    let mut shifted = copy(trimmed(a).get(whole_limbs(bits)..).unwrap_or_default())?;
    shift_right(&mut shifted, (bits % 64) as u32);
    trim(&mut shifted);
    Ok(shifted)
}

/// The number of bits in `a`, without high zeros: the least `k` with `a < 2^k`.
///
/// ```
/// assert_eq!(ntt::bigint::bit_len(&[0, 5, 0]), 67);
/// ```
pub fn bit_len(a: &[u64]) -> u64 {
    limbs::bit_len(trimmed(a))
}

/// No setting affects these methods. They are here so that code with an engine needs no free function.
impl Engine {
    /// [`bigint::add`](add).
    pub fn add(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        add(a, b)
    }

    /// [`bigint::sub`](sub).
    pub fn sub(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        sub(a, b)
    }

    /// [`bigint::cmp`](cmp).
    pub fn cmp(&self, a: &[u64], b: &[u64]) -> Ordering {
        cmp(a, b)
    }

    /// [`bigint::shl`](shl).
    pub fn shl(&self, a: &[u64], bits: u64) -> Result<Vec<u64>> {
        shl(a, bits)
    }

    /// [`bigint::shr`](shr).
    pub fn shr(&self, a: &[u64], bits: u64) -> Result<Vec<u64>> {
        shr(a, bits)
    }

    /// [`bigint::bit_len`](bit_len).
    pub fn bit_len(&self, a: &[u64]) -> u64 {
        bit_len(a)
    }
}

/// The whole limbs in `bits`, or `usize::MAX` if they are more.
pub(super) fn whole_limbs(bits: u64) -> usize {
    usize::try_from(bits / 64).unwrap_or(usize::MAX)
}

#[inline]
pub(super) fn copy(limbs: &[u64]) -> Result<Vec<u64>> {
    let mut copy = memory::with_capacity(limbs.len())?;
    copy.extend_from_slice(limbs);
    Ok(copy)
}

/// A copy of `limbs` with high zeros up to `len`.
pub(super) fn padded(limbs: &[u64], len: usize) -> Result<Vec<u64>> {
    let mut padded = memory::with_capacity(len)?;
    padded.extend_from_slice(limbs);
    padded.resize(len, 0);
    Ok(padded)
}

pub(super) fn owned(limbs: Cow<[u64]>) -> Result<Vec<u64>> {
    match limbs {
        Cow::Borrowed(limbs) => copy(limbs),
        Cow::Owned(limbs) => Ok(limbs),
    }
}

/// `limbs` trimmed, and moved if they would hold on to much more memory than they fill.
#[inline(always)]
pub(super) fn compact(mut limbs: Vec<u64>) -> Result<Vec<u64>> {
    const SLACK: usize = 256;
    trim(&mut limbs);
    if limbs.capacity() > 3 * limbs.len() + SLACK { copy(&limbs) } else { Ok(limbs) }
}

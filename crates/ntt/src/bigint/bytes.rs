//! Between limbs and bytes, in either order.

use crate::kernel::limbs::{byte_len, trim, trimmed};
use crate::runtime::memory;
use crate::{Engine, Result};

/// The limbs of an integer whose lowest byte comes first, without high zero limbs.
///
/// ```
/// assert_eq!(ntt::bigint::from_le_bytes(&[1, 2, 0, 0, 0, 0, 0, 0, 3, 0])?, [0x0201, 3]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn from_le_bytes(bytes: &[u8]) -> Result<Vec<u64>> {
    let (whole, top) = bytes.as_chunks();
    to_limbs(whole.iter().copied().map(u64::from_le_bytes), top.iter().rev())
}

/// The limbs of an integer whose highest byte comes first, without high zero limbs.
///
/// ```
/// assert_eq!(ntt::bigint::from_be_bytes(&[0, 3, 0, 0, 0, 0, 0, 0, 2, 1])?, [0x0201, 3]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn from_be_bytes(bytes: &[u8]) -> Result<Vec<u64>> {
    let (top, whole) = bytes.as_rchunks();
    to_limbs(whole.iter().rev().copied().map(u64::from_be_bytes), top.iter())
}

/// The bytes of an integer, lowest first, without high zeros; zero has none.
///
/// ```
/// assert_eq!(ntt::bigint::to_le_bytes(&[0x0201, 0])?, [1, 2]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn to_le_bytes(limbs: &[u64]) -> Result<Vec<u8>> {
    let limbs = trimmed(limbs);
    let mut bytes = memory::collect(limbs.iter().map(|limb| limb.to_le_bytes()))?.into_flattened();
    bytes.truncate(byte_len(limbs));
    Ok(bytes)
}

/// The bytes of an integer, highest first, without high zeros; zero has none.
///
/// ```
/// assert_eq!(ntt::bigint::to_be_bytes(&[0x0201, 0])?, [2, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn to_be_bytes(limbs: &[u64]) -> Result<Vec<u8>> {
    let mut bytes = to_le_bytes(limbs)?;
    bytes.reverse();
    Ok(bytes)
}

/// `top` is the bytes of a last limb, highest first.
fn to_limbs<'a>(
    whole: impl ExactSizeIterator<Item = u64>,
    top: impl Iterator<Item = &'a u8>,
) -> Result<Vec<u64>> {
    let mut limbs = memory::with_capacity(whole.len() + 1)?;
    limbs.extend(whole);
    limbs.push(top.fold(0, |high, &byte| high << 8 | u64::from(byte)));
    trim(&mut limbs);
    Ok(limbs)
}

impl Engine {
    /// [`bigint::from_le_bytes`](from_le_bytes), which no setting affects.
    pub fn from_le_bytes(&self, bytes: &[u8]) -> Result<Vec<u64>> {
        from_le_bytes(bytes)
    }

    /// [`bigint::from_be_bytes`](from_be_bytes), which no setting affects.
    pub fn from_be_bytes(&self, bytes: &[u8]) -> Result<Vec<u64>> {
        from_be_bytes(bytes)
    }

    /// [`bigint::to_le_bytes`](to_le_bytes), which no setting affects.
    pub fn to_le_bytes(&self, limbs: &[u64]) -> Result<Vec<u8>> {
        to_le_bytes(limbs)
    }

    /// [`bigint::to_be_bytes`](to_be_bytes), which no setting affects.
    pub fn to_be_bytes(&self, limbs: &[u64]) -> Result<Vec<u8>> {
        to_be_bytes(limbs)
    }
}

//! The two word sizes that lanes hold.

use core::fmt::Debug;

/// `u32` or `u64`.
pub trait Word: bytemuck::Pod + Ord + Debug + Into<u64> + Send + Sync {
    /// The width in bits.
    const BITS: u32;
    /// The low bits of `value`.
    fn truncate(value: u64) -> Self;
}

impl Word for u32 {
    const BITS: u32 = 32;

    #[inline(always)]
    fn truncate(value: u64) -> Self {
        value as u32
    }
}

impl Word for u64 {
    const BITS: u32 = 64;

    #[inline(always)]
    fn truncate(value: u64) -> Self {
        value
    }
}

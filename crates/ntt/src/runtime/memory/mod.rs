//! Allocation that fails with an error instead of aborting.

mod pages;
mod pool;

pub use pages::process_cap;
pub(crate) use pool::ScratchPool;

use super::Context;
use crate::error::{Error, Result};
use crate::tuning::UNREPORTED_BYTES;
use bytemuck::Pod;

pub(crate) const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;
/// glibc serves blocks up to this size from a fast cache, but not when they are to be zeroed.
const SMALL_BYTES: usize = 1 << 10;

/// Room on the stack that starts on a cache line, so that no vector in it straddles two.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub T);

fn out_of_memory<T>(len: usize) -> Error {
    Error::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) }
}

/// `len` zeros.
#[inline(always)]
pub fn zeroed<T: Pod>(len: usize) -> Result<Vec<T>> {
    if len <= SMALL_BYTES / size_of::<T>() {
        let mut zeros = with_capacity(len)?;
        zeros.resize(len, T::zeroed());
        return Ok(zeros);
    }
    zeroed_by_the_allocator(len)
}

fn zeroed_by_the_allocator<T: Pod>(len: usize) -> Result<Vec<T>> {
    let mut zeros = bytemuck::try_zeroed_vec(len).map_err(|()| out_of_memory::<T>(len))?;
    pages::advise_huge_pages(&mut zeros);
    Ok(zeros)
}

/// An empty vector with room for `len` items.
#[inline]
pub fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut empty = Vec::new();
    empty.try_reserve_exact(len).map_err(|_| out_of_memory::<T>(len))?;
    pages::advise_huge_pages(empty.spare_capacity_mut());
    Ok(empty)
}

/// Appends zeros up to `len` items, on as many threads as their fresh pages are worth.
pub(crate) fn grow<T: Pod + Send + Sync>(
    cx: Context,
    items: &mut Vec<T>,
    len: usize,
) -> Result<()> {
    let more = len - items.len();
    items.try_reserve_exact(more).map_err(|_| out_of_memory::<T>(len))?;
    pages::advise_huge_pages(&mut items.spare_capacity_mut()[..more]);
    #[cfg(feature = "parallel")]
    if let threads @ 2.. =
        cx.threads_for(more * size_of::<T>() / crate::tuning::PLAN_BYTES_PER_PRODUCT_BYTE)
    {
        use rayon::iter::{IndexedParallelIterator, ParallelExtend, repeat_n};
        super::threads::enter(threads, || {
            items.par_extend(repeat_n(T::zeroed(), more).with_min_len(more / threads))
        });
    }
    while items.len() < len {
        items.resize(len.min(items.len() + UNREPORTED_BYTES / size_of::<T>()), T::zeroed());
        cx.check()?;
    }
    Ok(())
}

/// Makes room for `more` items, growing by a constant factor.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more).map_err(|_| out_of_memory::<T>(items.len().saturating_add(more)))
}

/// Appends `item`.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1).map(|()| items.push(item))
}

/// Collects `items`.
#[inline]
pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut collected = with_capacity(items.len())?;
    collected.extend(items);
    Ok(collected)
}

/// Fails unless a block of this size can be had, and gives it back.
pub(crate) fn probe(bytes: usize) -> Result<()> {
    with_capacity::<u8>(bytes).map(|block| drop(std::hint::black_box(block)))
}

/// Fails unless a few small allocations can follow: `Box` and `Arc` have no fallible form.
pub fn check_headroom() -> Result<()> {
    probe(4 * SMALL_BYTES)
}

/// Whether a thread can start. One that runs out of memory as it starts aborts the process.
pub fn has_room_for_a_thread() -> bool {
    // Above 32 MiB, glibc gives the probe back to the system, where a stack can use it.
    probe(40 << 20).is_ok()
}

/// Memory aligned to a cache line or, if it fills one, to a huge page.
pub(crate) struct Buffer {
    storage: Vec<u8>,
    start: usize,
    bytes: usize,
}

impl Buffer {
    /// `len` zero words.
    pub fn new<W: Pod>(len: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<W>());
        let align = if bytes >= HUGE_PAGE { HUGE_PAGE } else { CACHE_LINE };
        let storage = zeroed::<u8>(bytes.saturating_add(align))?;
        Ok(Self { start: storage.as_ptr().addr().wrapping_neg() % align, storage, bytes })
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn words<W: Pod>(&self) -> &[W] {
        bytemuck::cast_slice(&self.storage[self.start..][..self.bytes])
    }

    pub fn words_mut<W: Pod>(&mut self) -> &mut [W] {
        bytemuck::cast_slice_mut(&mut self.storage[self.start..][..self.bytes])
    }
}

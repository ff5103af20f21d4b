//! What we tell the operating system about pages, and what it allows the process.
#![allow(unsafe_code)]

use super::HUGE_PAGE;

/// Asks Linux to back the whole huge pages within `memory` as such. A refusal only costs speed.
#[inline]
pub(super) fn advise_huge_pages<T>(memory: &mut [T]) {
    if let Some((_start, _bytes)) = whole_huge_pages(memory) {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is page-aligned and within `memory`, and this advice keeps its
        // contents.
        unsafe {
            libc::madvise(_start.cast(), _bytes, libc::MADV_HUGEPAGE);
        }
    }
}

/// Lets Linux discard the whole huge pages within `memory` if it runs short. Until a page is next
/// written, its bytes may therefore turn to zeros.
pub(super) fn advise_reclaimable(memory: &mut [u8]) {
    if let Some((_start, _bytes)) = whole_huge_pages(memory) {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is page-aligned and within `memory`, and it stays mapped. Zeros are
        // valid bytes, and no result depends on scratch that its call has not written.
        unsafe {
            libc::madvise(_start.cast(), _bytes, libc::MADV_FREE);
        }
    }
}

/// Gives the whole huge pages within `memory` back to Linux, after which they read as zeros. Returns
/// whether that was done.
pub(super) fn discard(memory: &mut [u8]) -> bool {
    whole_huge_pages(memory).is_some_and(|(_start, _bytes)| {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is page-aligned and within `memory`, and it stays mapped. Zeros are valid bytes.
        return unsafe { libc::madvise(_start.cast(), _bytes, libc::MADV_DONTNEED) } == 0;
        #[cfg(not(target_os = "linux"))]
        false
    })
}

/// The start and the length in bytes of the huge pages that lie wholly within `memory`, if any do.
#[inline]
fn whole_huge_pages<T>(memory: &mut [T]) -> Option<(*mut T, usize)> {
    let skip = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let bytes = size_of_val(memory).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    (bytes > 0).then(|| (memory.as_mut_ptr().wrapping_byte_add(skip), bytes))
}

/// The lower of the process's caps on its address space and on its data, `ulimit -v` and `-d`, in
/// bytes. Returns `None` if it has neither. Other systems than Linux do not hold mappings to both.
pub fn process_cap() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|cap| getrlimit(cap).current).min()
    }
    #[cfg(not(target_os = "linux"))]
    None
}

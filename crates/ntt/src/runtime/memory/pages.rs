//! Advice to the operating system about pages.
#![allow(unsafe_code)]

use super::HUGE_PAGE;

/// Asks Linux to back the whole huge pages within `memory` as such. A refusal only costs speed.
#[inline]
pub(super) fn advise_huge_pages<T>(memory: &mut [T]) {
    let skip = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let bytes = size_of_val(memory).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is page-aligned and within `memory`, and this advice keeps its
        // contents.
        unsafe {
            libc::madvise(memory.as_mut_ptr().byte_add(skip).cast(), bytes, libc::MADV_HUGEPAGE);
        }
    }
}

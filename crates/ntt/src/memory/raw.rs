//! This crate's only `unsafe`: page advice, and disjoint columns of one slice.
#![allow(unsafe_code)]

use super::HUGE_PAGE;
use std::marker::PhantomData;
use std::ops::Range;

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

/// Some columns of a slice that is seen as rows of `stride` items; the last row may be short.
///
/// Invariant: `columns.end <= stride`, and nothing else reaches these columns during `'a`.
pub(crate) struct Band<'a, T> {
    start: *mut T,
    len: usize,
    stride: usize,
    columns: Range<usize>,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: a band is an exclusive borrow of its items, like `&mut [T]`.
unsafe impl<T: Send> Send for Band<'_, T> {}

impl<'a, T> Band<'a, T> {
    /// All columns.
    pub fn whole(data: &'a mut [T], stride: usize) -> Self {
        Self {
            start: data.as_mut_ptr(),
            len: data.len(),
            stride,
            columns: 0..stride,
            borrow: PhantomData,
        }
    }

    /// Takes off the first `width` columns, or all that are left.
    pub fn split_off(&mut self, width: usize) -> Self {
        let taken = self.part(0, width.min(self.columns.len()));
        self.columns.start = taken.columns.end;
        taken
    }

    /// The caller keeps the invariant: these columns are within the band, and it gives them up.
    fn part(&self, offset: usize, width: usize) -> Self {
        let start = self.columns.start + offset;
        Self { columns: start..start + width, ..*self }
    }

    /// Cuts the band into 2^`bits`, and gives each with the one whose index is its own reversed,
    /// or alone if they are the same.
    pub fn reversed_pairs(self, bits: u32) -> impl Iterator<Item = (Self, Option<Self>)> {
        let width = self.columns.len() >> bits;
        // Reversal is its own inverse, so taking only `index <= partner` names each part once.
        (0..1usize << bits).filter_map(move |index| {
            let part = |index: usize| self.part(index * width, width);
            let partner = index.reverse_bits().unbounded_shr(usize::BITS - bits);
            (index <= partner).then(|| (part(index), (index < partner).then(|| part(partner))))
        })
    }

    /// This band's part of a row: short or empty where the slice ends.
    pub fn row(&mut self, row: usize) -> &mut [T] {
        // SAFETY: the result borrows the band, so no other row is out while it lives.
        unsafe { self.unchecked_row(row) }
    }

    /// Rows `first`, `first + step` and so on, all at once; empty ones follow the last.
    pub fn rows(&mut self, first: usize, step: usize) -> impl Iterator<Item = &mut [T]> {
        // SAFETY: the results borrow the band, and `step_by` refuses 0, so no row comes twice.
        (first..usize::MAX).step_by(step).map(|row| unsafe { self.unchecked_row(row) })
    }

    /// # Safety
    ///
    /// `'b` is within `'a`, and no other borrow of this row of the band is in use during it.
    unsafe fn unchecked_row<'b>(&self, row: usize) -> &'b mut [T] {
        let offset =
            row.saturating_mul(self.stride).saturating_add(self.columns.start).min(self.len);
        let len = self.columns.len().min(self.len - offset);
        // SAFETY: the range is within the slice and, unless empty, within this band's columns of
        // one row. By the invariant only this band reaches those, and the caller vouches for it.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(offset), len) }
    }
}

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
        // SAFETY: the range is page-aligned and within `memory`, and this advice keeps its contents.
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

impl<T> Band<'_, T> {
    pub fn first_column(&self) -> usize {
        self.columns.start
    }

    /// This band's part of a row: short or empty where the slice ends.
    pub fn row(&mut self, row: usize) -> &mut [T] {
        let offset =
            row.saturating_mul(self.stride).saturating_add(self.columns.start).min(self.len);
        let len = self.columns.len().min(self.len - offset);
        // SAFETY: the range is within the slice and, unless empty, within this band's columns of one
        // row. Nothing else reaches those, and the result borrows the band.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(offset), len) }
    }
}

/// Splits `data` into bands of `width > 0` columns; the last may be narrower.
pub(crate) fn bands<T>(data: &mut [T], stride: usize, width: usize) -> Bands<'_, T> {
    let all = Band {
        start: data.as_mut_ptr(),
        len: data.len(),
        stride,
        columns: 0..stride,
        borrow: PhantomData,
    };
    Bands { all, width, remaining: 0..stride.div_ceil(width) }
}

/// The bands of a slice, each handed out once.
pub(crate) struct Bands<'a, T> {
    all: Band<'a, T>,
    width: usize,
    remaining: Range<usize>,
}

impl<'a, T> Bands<'a, T> {
    /// Keeps [`Band`]'s invariant as long as no index is asked for twice.
    fn band(&self, index: usize) -> Band<'a, T> {
        let start = index * self.width;
        Band { columns: start..start.saturating_add(self.width).min(self.all.stride), ..self.all }
    }

    /// Each band with the one whose index is its own reversed, or alone if they are the same.
    /// There must be a power of two of them, and none taken yet.
    pub fn reversed_pairs(self) -> impl Iterator<Item = (Band<'a, T>, Option<Band<'a, T>>)> {
        let count = self.remaining.end;
        assert!(self.remaining.start == 0 && count.is_power_of_two());
        // Reversal is its own inverse, so taking only `index <= partner` names each band once.
        (0..count).filter_map(move |index| {
            let partner = index.reverse_bits().unbounded_shr(usize::BITS - count.ilog2());
            (index <= partner)
                .then(|| (self.band(index), (index < partner).then(|| self.band(partner))))
        })
    }
}

impl<'a, T> Iterator for Bands<'a, T> {
    type Item = Band<'a, T>;

    fn next(&mut self) -> Option<Band<'a, T>> {
        self.remaining.next().map(|index| self.band(index))
    }
}

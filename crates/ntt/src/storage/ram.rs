//! A matrix in RAM: rectangles of one slice.
#![allow(unsafe_code)]

use super::{Access, Matrix};
use crate::error::Result;
use crate::kernel::Region;
use std::marker::PhantomData;
use std::ops::Range;

/// Some columns of a slice that is seen as rows of `stride` items; the last row may be short.
///
/// Invariant: `columns.end <= stride`, and nothing else reaches these columns during `'a`.
pub(crate) struct Submatrix<'a, T> {
    start: *mut T,
    len: usize,
    stride: usize,
    columns: Range<usize>,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: a submatrix is an exclusive borrow of its items, like `&mut [T]`.
unsafe impl<T: Send> Send for Submatrix<'_, T> {}

impl<T: Send> Matrix<T> for Submatrix<'_, T> {
    fn take_columns(&mut self, count: usize) -> Self {
        let taken = self.part(0, count.min(self.columns.len()));
        self.columns.start = taken.columns.end;
        taken
    }

    fn take_rows(&mut self, count: usize) -> Self {
        let len = count.saturating_mul(self.stride).min(self.len);
        let taken = Self { len, ..self.part(0, self.columns.len()) };
        (self.start, self.len) = (self.start.wrapping_add(len), self.len - len);
        taken
    }

    fn lend(&mut self, _: Access, work: impl FnOnce(Submatrix<T>) -> Result<()>) -> Result<()> {
        work(self.reborrow())
    }

    fn region(&self, rows: usize, columns: usize) -> Region {
        if self.columns.is_empty() || self.len == 0 {
            return Region::EMPTY;
        }
        Region::new(self.start.wrapping_add(self.columns.start), rows, columns, self.stride)
    }
}

impl<'a, T> Submatrix<'a, T> {
    /// All of `data`.
    pub fn new(data: &'a mut [T], stride: usize) -> Self {
        Self {
            start: data.as_mut_ptr(),
            len: data.len(),
            stride,
            columns: 0..stride,
            borrow: PhantomData,
        }
    }

    /// The same rectangle, lent out.
    pub fn reborrow(&mut self) -> Submatrix<'_, T> {
        self.part(0, self.columns.len())
    }

    /// The caller keeps the invariant: these columns are within the submatrix, and it gives them up.
    fn part(&self, offset: usize, width: usize) -> Self {
        let start = self.columns.start + offset;
        Self { columns: start..start + width, ..*self }
    }

    /// Cuts the submatrix into 2^`bits`, and gives each with the one whose index is its own reversed,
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

    /// This submatrix's part of a row: short or empty where the slice ends.
    pub fn row(&mut self, row: usize) -> &mut [T] {
        // SAFETY: the result borrows the submatrix, so no other row is out while it lives.
        unsafe { self.unchecked_row(row) }
    }

    /// Rows `first`, `first + step` and so on, all at once; empty ones follow the last.
    pub fn rows(&mut self, first: usize, step: usize) -> impl Iterator<Item = &mut [T]> {
        // SAFETY: the results borrow the submatrix, and `step_by` refuses 0, so no row comes twice.
        (first..usize::MAX).step_by(step).map(|row| unsafe { self.unchecked_row(row) })
    }

    /// # Safety
    ///
    /// `'b` is within `'a`, and no other borrow of this row of the submatrix is in use during it.
    unsafe fn unchecked_row<'b>(&self, row: usize) -> &'b mut [T] {
        let offset =
            row.saturating_mul(self.stride).saturating_add(self.columns.start).min(self.len);
        let len = self.columns.len().min(self.len - offset);
        // SAFETY: the range is within the slice and, unless empty, within this submatrix's columns of
        // one row. By the invariant only this submatrix reaches those, and the caller vouches for it.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(offset), len) }
    }
}

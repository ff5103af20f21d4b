//! A matrix in RAM: rectangles of one slice, or of two that continue each other.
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
    /// The rows of the second slice follow those of the first, which then has only whole rows.
    slices: [RawSlice<T>; 2],
    stride: usize,
    columns: Range<usize>,
    borrow: PhantomData<&'a mut [T]>,
}

/// The start and the length of a slice.
type RawSlice<T> = (*mut T, usize);

// SAFETY: a submatrix is an exclusive borrow of its items, like `&mut [T]`.
unsafe impl<T: Send> Send for Submatrix<'_, T> {}

impl<T: Send> Matrix<T> for Submatrix<'_, T> {
    fn take_columns(&mut self, count: usize) -> Self {
        let taken = self.part(0, count.min(self.columns.len()));
        self.columns.start = taken.columns.end;
        taken
    }

    fn take_rows(&mut self, count: usize) -> Self {
        let (mut taken, mut wanted) =
            (self.part(0, self.columns.len()), count.saturating_mul(self.stride));
        for ((start, len), (_, taken_len)) in self.slices.iter_mut().zip(&mut taken.slices) {
            *taken_len = wanted.min(*len);
            (*start, *len, wanted) =
                (start.wrapping_add(*taken_len), *len - *taken_len, wanted - *taken_len);
        }
        taken
    }

    fn lend(&mut self, _: Access, work: impl FnOnce(Submatrix<T>) -> Result<()>) -> Result<()> {
        work(self.reborrow())
    }

    fn region(&self, rows: usize, columns: usize) -> Region {
        match self.slices.into_iter().find(|&(_, len)| len > 0) {
            Some((start, len)) if !self.columns.is_empty() => {
                let rows = rows.min(len.div_ceil(self.stride));
                Region::new(start.wrapping_add(self.columns.start), rows, columns, self.stride)
            }
            _ => Region::EMPTY,
        }
    }
}

impl<'a, T> Submatrix<'a, T> {
    /// All of `data`.
    pub fn new(data: &'a mut [T], stride: usize) -> Self {
        let slices = [(data.as_mut_ptr(), data.len()), (data.as_mut_ptr(), 0)];
        Self { slices, stride, columns: 0..stride, borrow: PhantomData }
    }

    /// The whole rows of `upper`, and below them all of `lower`.
    pub fn joined(upper: &'a mut [T], lower: &'a mut [T], stride: usize) -> Self {
        let slices = [
            (upper.as_mut_ptr(), upper.len() / stride * stride),
            (lower.as_mut_ptr(), lower.len()),
        ];
        Self { slices, stride, columns: 0..stride, borrow: PhantomData }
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
        let (offset, [upper, lower]) = (row.saturating_mul(self.stride), self.slices);
        let ((start, slice_len), offset) =
            offset.checked_sub(upper.1).map_or((upper, offset), |rest| (lower, rest));
        let offset = offset.saturating_add(self.columns.start).min(slice_len);
        let len = self.columns.len().min(slice_len - offset);
        // SAFETY: the range is within one slice and, unless empty, within this submatrix's columns of
        // one row. By the invariant only this submatrix reaches those, and the caller vouches for it.
        unsafe { std::slice::from_raw_parts_mut(start.add(offset), len) }
    }
}

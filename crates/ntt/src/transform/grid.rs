//! The shape of a transform's matrix.

use crate::options::Algorithm;
use crate::tuning::{self, MAX_HEIGHT, MIN_HEIGHT};

/// Every length but `stride`, `rows` and a band's `row_len` is a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// `Radix2` or `SixStep`.
    pub algorithm: Algorithm,
    /// Words per row.
    pub row_len: usize,
    /// Words from one row to the next.
    pub stride: usize,
    /// Words per row of a strip of columns.
    pub strip_width: usize,
    /// The rows that truncation keeps. Six-step stores no others.
    pub rows: usize,
}

impl Grid {
    /// The rows lie end to end, and there is one strip.
    pub fn radix2(len: usize, row_len: usize) -> Self {
        let rows = len >> row_len.ilog2();
        Self { algorithm: Algorithm::Radix2, row_len, stride: row_len, strip_width: row_len, rows }
    }

    /// An unpadded matrix for `len >= 2 * min_row_len` words.
    pub fn six_step(len: usize, min_row_len: usize, word_bytes: usize, threads: usize) -> Self {
        let row_len = tuning::row_words(len, word_bytes, threads).max(min_row_len);
        let strip_bytes = tuning::strip_bytes(row_len * word_bytes, len / row_len, threads);
        let strip_width = (strip_bytes / word_bytes).min(row_len);
        Self { algorithm: Algorithm::SixStep, strip_width, ..Self::radix2(len, row_len) }
    }

    /// A *band*: `width` neighbouring columns of a larger matrix, a multiple of 64. It has a column
    /// pass alone.
    pub fn band(width: usize, rows: usize, threads: usize) -> Self {
        let whole_strips = 1 << width.trailing_zeros();
        let strip_bytes =
            tuning::strip_bytes(8 << width.ilog2(), rows.next_power_of_two(), threads);
        let strip_width = (strip_bytes / 8).min(whole_strips);
        Self { algorithm: Algorithm::SixStep, row_len: width, stride: width, strip_width, rows }
    }

    pub fn is_six_step(&self) -> bool {
        self.algorithm == Algorithm::SixStep
    }

    /// The rows before truncation, which is the length of a column's transform.
    pub fn height(&self) -> usize {
        self.rows.next_power_of_two()
    }

    /// The length of the whole transform before truncation.
    pub fn len(&self) -> usize {
        self.height() * self.row_len
    }

    pub fn strips(&self) -> usize {
        self.row_len / self.strip_width
    }

    /// Enough for the rows that a strip needs on the way but the matrix does not store, however far
    /// this grid is truncated.
    pub fn strip_scratch(&self) -> usize {
        self.height() / 2 * self.strip_width
    }

    /// Lends `work` a strip's rows to the full height: the `stored` ones, then rows of `scratch`.
    pub(super) fn with_full_height<'a, W: 'a, R>(
        &self,
        stored: impl Iterator<Item = &'a mut [W]>,
        scratch: &'a mut [W],
        work: &mut dyn FnMut(&mut [&mut [W]]) -> R,
    ) -> R {
        let mut rows = stored.take(self.rows).chain(scratch.chunks_mut(self.strip_width));
        let mut next = |_| rows.next().unwrap_or_default();
        // Filling the longer list would be felt in a small transform.
        if self.height() <= MIN_HEIGHT {
            work(&mut std::array::from_fn::<_, MIN_HEIGHT, _>(&mut next)[..self.height()])
        } else if self.height() <= MAX_HEIGHT {
            work(&mut std::array::from_fn::<_, MAX_HEIGHT, _>(&mut next)[..self.height()])
        } else {
            // Only a matrix on disk or on many machines is this tall.
            work(&mut Vec::from_iter((0..self.height()).map(next)))
        }
    }
}

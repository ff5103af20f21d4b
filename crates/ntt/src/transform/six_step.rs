//! The six-step transform: a matrix whose columns are transformed, then its rows.
//!
//! The column pass copies a strip of columns at a time into a buffer that fits in cache, which takes
//! the place of the first two transposes. The twiddle step is folded into the rows, as row `r` is
//! node `r` of the tree. Only natural-order output pays for the last transpose, in `bit_reversal`.

use super::Tree;
use crate::memory::{Band, bands};
use crate::parallel::Crew;
use crate::tuning::{self, PREFETCH_ROWS};
use modmath_core::lanes::{Word, prefetch};

/// The shape of the matrix. Every field but `stride` and `live` is a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// Words per row.
    pub row: usize,
    /// Words from one row to the next.
    pub stride: usize,
    /// Words per row of a strip.
    pub strip: usize,
    /// The rows that truncation keeps. No others are stored.
    pub live: usize,
}

impl Grid {
    /// An unpadded matrix for a whole transform of `len >= 2 * min_row` words.
    pub fn new(len: usize, min_row: usize, word_bytes: usize) -> Self {
        let row = tuning::row_words(len, word_bytes).max(min_row);
        Self {
            row,
            stride: row,
            strip: (tuning::STRIP_BYTES / word_bytes).min(row),
            live: len / row,
        }
    }

    /// The length of a column's transform.
    pub fn height(&self) -> usize {
        self.live.next_power_of_two()
    }

    /// The size of a strip's buffer.
    pub fn strip_words(&self) -> usize {
        self.height() * self.strip
    }

    /// Runs `work` on each strip of `matrix`, with a buffer for it.
    pub fn for_each_strip<W: Word>(
        &self,
        matrix: &mut [W],
        crew: Crew<W>,
        work: impl Fn(Band<W>, &mut [W]) + Sync,
    ) {
        let strips = bands(matrix, self.stride, self.strip).take(self.row / self.strip);
        crew.for_each(self.strip_words(), strips, work);
    }

    /// Transforms a strip whose first `filled` rows are in `buffer`, and stores it.
    pub fn forward_strip<W: Word>(
        &self,
        tree: &Tree<W>,
        node: usize,
        buffer: &mut [W],
        filled: usize,
        strip: Band<W>,
    ) {
        tree.forward_truncated(
            buffer,
            node,
            filled * self.strip,
            self.live * self.strip,
            self.strip,
        );
        self.store_strip(buffer, strip);
    }

    pub fn store_strip<W: Word>(&self, buffer: &[W], mut strip: Band<W>) {
        for (row, words) in buffer.chunks(self.strip).take(self.live).enumerate() {
            prefetch_words(strip.row(row + PREFETCH_ROWS));
            strip.row(row).copy_from_slice(words);
        }
    }

    /// Undoes the column transform on a strip that is in `buffer`, but for a factor of the height.
    pub fn inverse_strip<W: Word>(&self, tree: &Tree<W>, node: usize, buffer: &mut [W]) {
        tree.inverse_truncated(buffer, node, self.live * self.strip, self.strip);
    }

    /// Copies the strip that starts at `column` into `buffer`.
    pub fn read_strip<W: Word>(&self, matrix: &[W], column: usize, buffer: &mut [W]) {
        let segment = |row: usize| {
            matrix
                .get(row * self.stride + column..)
                .and_then(|rest| rest.get(..self.strip))
                .unwrap_or_default()
        };
        for (row, words) in buffer.chunks_mut(self.strip).take(self.live).enumerate() {
            prefetch_words(segment(row + PREFETCH_ROWS));
            words.copy_from_slice(segment(row));
        }
    }
}

/// The hardware does not foresee a jump to the next row.
pub(crate) fn prefetch_words<T>(words: &[T]) {
    words.iter().step_by(64 / size_of::<T>()).for_each(|word| prefetch(word));
}

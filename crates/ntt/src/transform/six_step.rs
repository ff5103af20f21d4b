//! The six-step transform: a matrix whose columns are transformed, then its rows.
//!
//! The column pass takes a strip of columns at a time, wide enough for whole vectors and narrow
//! enough to stay in cache, so the first two transposes never happen. The twiddle step is folded
//! into the rows, as row `r` is node `r` of the tree. Only natural-order output pays for the last
//! transpose, in `bit_reversal`.

use crate::kernel::Region;
use crate::memory::Band;
use crate::parallel::{Crew, shares};
use crate::tuning::{self, MAX_HEIGHT, MIN_HEIGHT};
use modmath_core::lanes::Word;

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
    pub fn new(len: usize, min_row: usize, word_bytes: usize, threads: usize) -> Self {
        let row = tuning::row_words(len, word_bytes, threads).max(min_row);
        let strip =
            (tuning::strip_bytes(row * word_bytes, len / row, threads) / word_bytes).min(row);
        Self { row, stride: row, strip, live: len / row }
    }

    /// The length of a column's transform.
    pub fn height(&self) -> usize {
        self.live.next_power_of_two()
    }

    /// The length of the whole transform.
    pub fn len(&self) -> usize {
        self.height() * self.row
    }

    pub fn strips(&self) -> usize {
        self.row / self.strip
    }

    /// Enough for the rows that a strip needs on the way but the matrix does not store, however far
    /// this grid is truncated.
    pub fn strip_scratch(&self) -> usize {
        self.height() / 2 * self.strip
    }

    /// The live rows of the strip that starts at `start`.
    pub fn region<W>(&self, start: *const W) -> Region {
        Region::new(start, self.live, self.strip, self.stride)
    }

    /// Lends `work` a strip's rows to the full height: the `live` ones, then rows of `scratch`.
    pub fn with_rows<'a, W: 'a>(
        &self,
        live: impl Iterator<Item = &'a mut [W]>,
        scratch: &'a mut [W],
        work: impl FnOnce(&mut [&mut [W]]),
    ) {
        let mut rows = live.take(self.live).chain(scratch.chunks_mut(self.strip));
        let mut next = |_| rows.next().unwrap_or_default();
        // Filling the longer list would be felt in a small transform.
        if self.height() <= MIN_HEIGHT {
            work(&mut std::array::from_fn::<_, MIN_HEIGHT, _>(&mut next)[..self.height()]);
        } else {
            work(&mut std::array::from_fn::<_, MAX_HEIGHT, _>(&mut next)[..self.height()]);
        }
    }

    /// Runs `work` on the rows of each strip of `matrix`. It also gets the strip's first column,
    /// and where the strip to its right lies if the same thread takes that next.
    pub fn for_each_strip<W: Word>(
        &self,
        matrix: &mut [W],
        crew: Crew<W>,
        work: impl Fn(&mut [&mut [W]], usize, Option<Region>) + Sync,
    ) {
        let mut all = Band::whole(matrix, self.stride);
        let tasks = shares(self.strips(), crew.threads)
            .map(move |share| (all.split_off(share.len() * self.strip), share));
        let scratch = if self.live < self.height() { self.strip_scratch() } else { 0 };
        crew.for_each(scratch, tasks, |(mut band, share), scratch| {
            for index in share.clone() {
                self.with_rows(band.split_off(self.strip).rows(0, 1), scratch, |rows| {
                    let next =
                        (index + 1 < share.end).then(|| self.region(rows[0].as_ptr_range().end));
                    work(rows, index * self.strip, next);
                });
            }
        });
    }
}

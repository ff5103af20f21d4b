//! Transforms down the columns of a row-major matrix of any width, in place.
//!
//! A node of the tree is a run of neighbouring rows, and all its words take the same twiddle. So while
//! a node has many rows, its butterflies run on the words as they lie, whatever the width: a vector may
//! straddle two rows. The levels go in three steps, of which the last two share one sweep over memory:
//!
//! | Levels | Split | How |
//! |---|---|---|
//! | Top | the matrix into *slabs* that fit the cache | six-step's column pass, with each slab as one long row |
//! | Middle | a slab into *panels* that fit L1 | radix-2, with each panel as one long word |
//! | Bottom | a panel into its rows | likewise, if a row fills a vector |
//!
//! Narrower panels are transposed into scratch for the bottom levels, where each column is an ordinary block.

mod extension;
mod slabs;

use super::power_of_two::PowerOfTwo;
use super::{Grid, Input, Order, Transform, bit_reversal, subtree_words};
use crate::error::Result;
use crate::kernel::tiles::{Tile, tile_columns};
use crate::kernel::{Direction, KernelWord};
use crate::options::Algorithm;
use crate::runtime::{Context, Workers, threads};
use crate::tuning::{
    MAX_HEIGHT, MIN_PANEL_ROWS, MIN_WIDE_ROW_LEN, PANEL_TILE_BYTES, PLAN_BYTES_PER_PRODUCT_BYTE,
    WIDE_PANEL_ROWS, slab_count, strip_bytes,
};
use modmath_core::isa::Word;
pub(crate) use slabs::for_each_tile;

/// How a matrix is cut up. Every count but the width is a power of two.
#[derive(Clone, Copy)]
struct Layout {
    width: usize,
    /// Whether a row fills a vector.
    has_wide_rows: bool,
    /// Each slab is one row of this grid.
    grid: Grid,
    slab_rows: usize,
    panel_rows: usize,
    threads: usize,
}

impl Layout {
    /// For `height` rows that each of the `transforms` works on, and for `total_words` in all.
    fn new<W: KernelWord>(
        cx: Context,
        [height, width]: [usize; 2],
        transforms: &[&PowerOfTwo<W>],
        total_words: usize,
    ) -> Self {
        let max_slab_rows = transforms.iter().map(|t| t.max_slab_rows()).fold(height, usize::min);
        let threads = cx.threads_for(total_words * size_of::<W>() / PLAN_BYTES_PER_PRODUCT_BYTE);
        let slabs = slab_count(height * width * size_of::<W>(), threads);
        let slabs = slabs.min(height / MIN_PANEL_ROWS).max(height / max_slab_rows).min(MAX_HEIGHT);
        let (slab_rows, tile_width) =
            (height / slabs, width.min(tile_columns::<W>()).next_power_of_two());
        let row_len = slab_rows * width;
        let strip_width =
            strip_bytes(size_of::<W>() << row_len.ilog2(), slabs, threads) / size_of::<W>();
        let strip_width = strip_width.min(1 << row_len.trailing_zeros());
        let grid = Grid {
            algorithm: Algorithm::SixStep,
            row_len,
            stride: row_len,
            strip_width,
            rows: slabs,
        };
        let has_wide_rows = width >= transforms[0].prime.kernel.lanes().max(MIN_WIDE_ROW_LEN);
        let panel_rows = match has_wide_rows {
            true => WIDE_PANEL_ROWS,
            false => (PANEL_TILE_BYTES / size_of::<W>() / tile_width).min(slab_rows),
        };
        Self { width, has_wide_rows, grid, slab_rows, panel_rows, threads }
    }

    /// A thread's scratch: a panel's tile, and the twiddles of a slab or of the top levels.
    fn scratch_words<W>(&self) -> usize {
        Tile::words::<W>(self.width, self.panel_rows)
            + subtree_words(self.slab_rows.max(self.grid.rows))
    }

    /// Lends `work` the threads with their scratch.
    fn with_workers<W: Word>(
        &self,
        cx: Context,
        work: impl FnOnce(Workers<W>) -> Result<()> + Send,
    ) -> Result<()> {
        let threads = self.threads;
        cx.with_scratch(threads * self.scratch_words::<W>(), |scratch| {
            threads::enter(threads, || work(Workers { threads, scratch }))
        })
    }
}

impl<W: KernelWord> PowerOfTwo<W> {
    /// Whether the transform is long enough for the steps above.
    pub fn suits_columns(&self) -> bool {
        self.len >= 2 * MIN_PANEL_ROWS
    }

    /// Transforms each column of a `matrix` that has `len` rows. The transform [suits](Self::suits_columns).
    pub fn transform_columns(
        &self,
        cx: Context,
        matrix: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        let layout =
            Layout::new::<W>(cx, [self.len, matrix.len() / self.len], &[self], matrix.len());
        let transform =
            Transform { prime: &self.prime, grid: layout.grid, root_node: self.root_node };
        self.trace(cx, Algorithm::SixStep);
        let steps = if order == Order::Natural { 4 } else { 3 };
        let (top, slabs, permuting) = (cx.part(1, steps), cx.part(2, steps), cx.part(1, steps));
        layout.with_workers(cx, |mut workers| {
            if direction == Direction::Forward {
                transform.forward_top(top, Input::InPlace, matrix, workers.reborrow())?;
                self.slabs(slabs, &layout, direction, matrix, None, workers.reborrow())?;
            }
            if order == Order::Natural {
                bit_reversal::permute_rows(permuting, matrix, layout.width, workers.threads)?;
            }
            if direction == Direction::Inverse {
                self.slabs(slabs, &layout, direction, matrix, None, workers.reborrow())?;
                transform.inverse_top(top, self.scaled_output(), matrix, workers)?;
            }
            Ok(())
        })
    }

    /// A slab that makes its own twiddles can be no longer than the table that it makes them from.
    fn max_slab_rows(&self) -> usize {
        if self.table_is_complete() { self.len } else { self.prime.entries() }
    }
}

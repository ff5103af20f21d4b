//! The low-degree extension: an inverse transform down the columns, and a longer forward one.
//!
//! The longer transform's input is zero below the first `len` rows. So its top levels only copy the
//! coefficients, once for each *coset*, and each copy then takes a transform of `len` rows from a node of
//! its own. Memory is swept three times:
//!
//! 1. Each slab goes back, from the caller's rows in natural order.
//! 2. Each strip goes back through the top levels, and while it is in cache forward again for every coset.
//! 3. Each slab of every coset goes forward.

use super::Layout;
use crate::error::Result;
use crate::kernel::{Direction, KernelWord, Prefetcher, Region};
use crate::runtime::memory::CACHE_LINE;
use crate::runtime::{Context, Workers};
use crate::storage::{Matrix, Submatrix};
use crate::transform::power_of_two::PowerOfTwo;
use crate::transform::{Grid, bit_reversal};
use crate::tuning::column_prefetch_rate;

impl<W: KernelWord> PowerOfTwo<W> {
    /// The `matrix` has `longer.len` rows, and its first `len` hold spectra of this transform in natural
    /// order. Replaces it by the same polynomials' spectra under `longer`, in bit-reversed order.
    pub fn extend_columns(&self, cx: Context, longer: &Self, matrix: &mut [W]) -> Result<()> {
        let (width, cosets) = (matrix.len() / longer.len, longer.len / self.len);
        let layout = Layout::new(cx, [self.len, width], &[self, longer], matrix.len());
        self.trace(cx, layout.grid.algorithm);
        let (whole, back) = (3 * (cosets + 1), Direction::Inverse);
        layout.with_workers(cx, |mut workers| {
            // Rows that fill a cache line are fetched in bit-reversed order as they are needed, into the
            // next coset's place. Others are permuted where they are, which takes one more sweep.
            let (given, rest) = matrix.split_at_mut(self.len * width);
            let home = usize::from(cosets > 1 && width * size_of::<W>() >= CACHE_LINE);
            if home == 1 {
                self.slabs(
                    cx.part(2, whole),
                    &layout,
                    back,
                    &mut rest[..given.len()],
                    Some(given),
                    workers.reborrow(),
                )?;
            } else {
                bit_reversal::permute_rows(cx.part(0, 1), given, width, workers.threads)?;
                self.slabs(cx.part(2, whole), &layout, back, given, None, workers.reborrow())?;
            }
            self.strips(
                cx.part(cosets + 1, whole),
                longer,
                &layout,
                home,
                matrix,
                workers.reborrow(),
            )?;
            longer.slabs(
                cx.part(2 * cosets, whole),
                &layout,
                Direction::Forward,
                matrix,
                None,
                workers,
            )
        })
    }

    /// Step 2, from the slabs in the place of coset number `home`.
    fn strips(
        &self,
        cx: Context,
        longer: &Self,
        layout: &Layout,
        home: usize,
        matrix: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let (grid @ Grid { rows, strip_width, .. }, cosets) = (layout.grid, longer.len / self.len);
        let tasks = grid.tasks(Submatrix::new(matrix, grid.stride), workers.threads);
        workers.for_each(layout.scratch_words::<W>(), tasks, |(columns, mut matrix), scratch| {
            for _ in columns.step_by(strip_width) {
                let mut strip = matrix.take_columns(strip_width);
                let (mut before, mut own) = (strip.take_rows(home * rows), strip.take_rows(rows));
                let mut ahead = matrix.reborrow();
                ahead.take_rows(home * rows);
                let next_own = ahead.region(rows, strip_width);
                let first_copy = if home > 0 { &before } else { &strip }.region(rows, strip_width);
                let prefetcher =
                    Prefetcher::new([first_copy, Region::EMPTY], column_prefetch_rate());
                let tree = self.prime.tree().prefetching(&prefetcher);
                grid.with_full_height(own.rows(0, 1), &mut [], &mut |own| {
                    tree.inverse_to(self.scaled_output(), own, self.root_node, rows, 1)
                });

                let mut forward = |coset: usize, strip: &mut Submatrix<W>, next: Region| {
                    let node = longer.root_node * cosets + coset;
                    let (tree, node) =
                        longer.prime.subtree_for(Direction::Forward, node, rows, scratch);
                    let prefetcher = Prefetcher::new([next, Region::EMPTY], column_prefetch_rate());
                    let tree = tree.prefetching(&prefetcher);
                    grid.with_full_height(strip.rows(0, 1), &mut [], &mut |rows| {
                        tree.forward_from_words(rows, node, 1)
                    })
                };
                for coset in (0..cosets).filter(|&coset| coset != home) {
                    let mut copy =
                        if coset < home { &mut before } else { &mut strip }.take_rows(rows);
                    (0..rows).for_each(|row| copy.row(row).copy_from_slice(own.row(row)));
                    forward(coset, &mut copy, strip.region(rows, strip_width));
                }
                forward(home, &mut own, next_own);
                cx.part(1, grid.strips()).done()?;
            }
            Ok(())
        })
    }
}

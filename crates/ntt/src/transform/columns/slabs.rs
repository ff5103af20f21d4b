//! The middle and bottom levels of transforms down columns: all that stays within one slab.

use super::Layout;
use crate::error::Result;
use crate::kernel::tiles::{Tile, to_columns, to_rows};
use crate::kernel::{AnyBlocks, Blocks, Direction, KernelWord, Pass};
use crate::runtime::{Context, InstructionSet, Workers, memory};
use crate::transform::bit_reversal::gather_rows;
use crate::transform::power_of_two::PowerOfTwo;
use crate::transform::tree::Tree;
use crate::tuning::WIDE_PANEL_ROWS;
use modmath_core::isa::Word;
use std::cell::RefCell;

impl<W: KernelWord> PowerOfTwo<W> {
    /// Runs those levels on each slab of the `matrix`. Forward they go from unreduced words to canonical
    /// ones, and back from any words to partly reduced ones.
    ///
    /// Going back, the rows may come from a `source`, where they are in natural order.
    pub(super) fn slabs(
        &self,
        cx: Context,
        layout: &Layout,
        direction: Direction,
        matrix: &mut [W],
        source: Option<&[W]>,
        workers: Workers<W>,
    ) -> Result<()> {
        let Layout { width, slab_rows, panel_rows, .. } = *layout;
        let count = self.len / slab_rows;
        let tasks = matrix.chunks_mut(slab_rows * width).enumerate();
        workers.for_each(layout.scratch_words::<W>(), tasks, |(index, slab), scratch| {
            let (tile, twiddles) = scratch.split_at_mut(Tile::words::<W>(width, panel_rows));
            let (tree, node) = self.prime.subtree_for(
                direction,
                self.root_node * count + index,
                slab_rows,
                twiddles,
            );
            let (tile, first_panel) = (RefCell::new(tile), node * (slab_rows / panel_rows));
            let bottom_levels = |panels: Blocks<&mut [W]>| {
                for (panel, node) in panels.data.iter_mut().zip(panels.node..) {
                    if let Some(source) = source {
                        gather_rows(
                            panel,
                            source,
                            width,
                            index * slab_rows + (node - first_panel) * panel_rows,
                        );
                    }
                    if layout.has_wide_rows {
                        along_rows(&tree, direction, Blocks::whole(panel, node));
                    } else {
                        let transform = &mut |columns: &mut [W], stride| {
                            for column in columns.chunks_mut(stride) {
                                let block = Blocks::whole(&mut column[..panel_rows], node);
                                transform_block(&tree, direction, block);
                            }
                        };
                        for_each_tile(cx.isa, panel, width, &mut tile.borrow_mut(), transform);
                    }
                }
            };
            let mut panels = memory::collect(slab.chunks_mut(panel_rows * width))?;
            match direction {
                Direction::Forward => {
                    tree.forward_levels(Blocks::whole(&mut panels, node), 1, &bottom_levels)
                }
                Direction::Inverse => {
                    tree.inverse_levels(Blocks::whole(&mut panels, node), 1, &bottom_levels)
                }
            }
            cx.part(1, count).done()
        })
    }
}

/// The bottom levels of a `panel` of [`WIDE_PANEL_ROWS`] rows, with a column in each lane: two passes of
/// radix 8. The parts of the upper one have eight rows, and those of the lower one a single row.
fn along_rows<W: Word>(tree: &Tree<W>, direction: Direction, mut panel: Blocks<W>) {
    const { assert!(WIDE_PANEL_ROWS == 8 * 8) };
    let (kernel, twiddles) = (tree.kernel, tree.twiddles);
    if direction == Direction::Forward {
        for level in [0, 3] {
            let blocks = AnyBlocks::Ragged(panel.below(level));
            kernel.pass(Pass::Forward8, blocks, twiddles.forward, None);
        }
        kernel.export(panel.data);
    } else {
        kernel.import_words(panel.data);
        for level in [3, 0] {
            let blocks = AnyBlocks::Ragged(panel.below(level));
            kernel.pass(Pass::Inverse8, blocks, twiddles.inverse, None);
        }
    }
}

fn transform_block<W: Word>(tree: &Tree<W>, direction: Direction, block: Blocks<W>) {
    match direction {
        Direction::Forward => tree.forward(block),
        Direction::Inverse => tree.inverse(block),
    }
}

/// Lends `work` the columns of a `matrix`, a few at a time, with the distance from one to the next. They are
/// copied to the `scratch` and back, which has [`Tile::words`].
pub(crate) fn for_each_tile<W: Word>(
    isa: InstructionSet,
    matrix: &mut [W],
    width: usize,
    scratch: &mut [W],
    work: &mut dyn FnMut(&mut [W], usize),
) {
    if width == 1 {
        return work(matrix, matrix.len());
    }
    for (tile, done) in Tile::cover::<W>(width, matrix.len() / width) {
        let columns = &mut scratch[..tile.count * tile.stride];
        to_columns(isa, tile, matrix, columns);
        work(&mut columns[done * tile.stride..], tile.stride);
        to_rows(isa, tile, columns, matrix);
    }
}

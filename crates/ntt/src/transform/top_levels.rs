//! The levels that split a transform into its rows, with the way in and the way out.

use super::Transform;
use super::six_step::Discard;
use super::source::{Loader, Source};
use super::tree::{Element, Tree};
use crate::error::Result;
use crate::kernel::{Blocks, Butterfly};
use crate::runtime::{Context, Workers};
use crate::storage::Submatrix;
use modmath_core::Modulus;
use modmath_core::isa::Word;

/// Where a forward transform finds its terms.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    /// In the matrix, as any words. The transform is not truncated.
    InPlace,
    Source(&'a dyn Source),
}

/// What an inverse transform leaves.
#[derive(Clone, Copy)]
pub(crate) enum Output<W> {
    /// Partly reduced words, with the factor of two from each level.
    Unscaled,
    /// Canonical words, times `scale`. The transform is not truncated.
    Scaled { scale: [W; 2], scale_over_top_twiddle: [W; 2] },
}

impl<W: Word> Transform<'_, W> {
    /// Takes `input` down to rows, in `data`.
    pub fn forward_top(
        &self,
        cx: Context,
        input: Input,
        data: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let grid = &self.grid;
        if grid.is_six_step() {
            cx.touch_pages(data)?;
            return self.forward_columns(cx, input, Submatrix::new(data, grid.stride), workers);
        }
        let (tree, data) = (self.prime.tree().watched(&cx), &mut data[..grid.len()]);
        let kept = grid.rows * grid.row_len;
        match input {
            Input::InPlace => tree.forward_from_words(data, self.root_node, grid.row_len),
            Input::Source(source) => {
                let mut loader = Loader::new(source, self.prime.ring.modulus());
                // A source converts only whole groups of 64 terms, so an eighth must hold at least one.
                if grid.height() >= 8 && (grid.len() >= 8 * 64 || source.in_place().is_some()) {
                    let (mut whole, size) = (Blocks::whole(data, 0), grid.len() / 8);
                    loader.first_pass(
                        &tree,
                        whole.parts(0),
                        self.root_node,
                        kept.div_ceil(size),
                        0,
                        size,
                    )?;
                    tree.forward_eighths(data, self.root_node, kept, grid.row_len);
                } else {
                    loader.load(&tree, 0, &mut data[..source.filled()])?;
                    tree.forward_truncated(
                        data,
                        self.root_node,
                        source.filled(),
                        kept,
                        grid.row_len,
                    );
                }
            }
        }
        cx.done()
    }

    /// Takes the partly reduced rows in `data` back to terms.
    pub fn inverse_top(
        &self,
        cx: Context,
        output: Output<W>,
        data: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let grid = &self.grid;
        if grid.is_six_step() {
            let matrix = Submatrix::new(data, grid.stride);
            return self.stacked(std::slice::from_ref(self.prime), grid.rows).inverse_columns(
                cx,
                output,
                matrix,
                workers,
                |_| Discard,
            );
        }
        let (data, kept) = (&mut data[..grid.len()], grid.rows * grid.row_len);
        self.prime.tree().watched(&cx).inverse_to(output, data, self.root_node, kept, grid.row_len);
        cx.done()
    }
}

impl<W: Word> Tree<'_, W> {
    /// Splits a block of any words down to blocks of `stop`. Its top level imports them, which saves
    /// a sweep.
    pub(super) fn forward_from_words<T: Element<W>>(
        &self,
        data: &mut [T],
        node: usize,
        stop: usize,
    ) {
        let size = data.len() / 2;
        let (lower, upper) = data.split_at_mut(size);
        self.single_level(Butterfly::ForwardFromWords, lower, upper, node);
        self.forward_levels(Blocks { data, size, node: 2 * node }, stop, &|_| ());
    }

    /// Merges the first `kept` terms, in blocks of `stop`. The top level scales them, if asked to.
    pub(super) fn inverse_to<T: Element<W>>(
        &self,
        output: Output<W>,
        data: &mut [T],
        node: usize,
        kept: usize,
        stop: usize,
    ) {
        let Output::Scaled { scale, scale_over_top_twiddle: w } = output else {
            return self.inverse_truncated(data, node, kept, stop);
        };
        let size = data.len() / 2;
        self.inverse_levels(Blocks { data, size, node: 2 * node }, stop, &|_| ());
        let (lower, upper) = data.split_at_mut(size);
        self.single_level_by(Butterfly::InverseScaled(scale), lower, upper, w);
    }
}

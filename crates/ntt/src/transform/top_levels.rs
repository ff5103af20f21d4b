//! The levels that split a transform into its rows, with the way in and the way out.

use super::Transform;
use super::six_step::Discard;
use super::tree::{Term, Tree};
use crate::error::Result;
use crate::kernel::{Blocks, Butterfly, Pass, Region};
use crate::runtime::{Context, Workers};
use crate::storage::{Matrix, Submatrix};
use crate::transform::NttPrime;
use crate::tuning::FIRST_PASS_BYTES;
use modmath_core::isa::Word;

/// A polynomial that is kept outside the transform's matrix.
pub(crate) trait Source<W>: Sync {
    /// Only zeros follow this many terms, which is a multiple of 64.
    fn filled(&self) -> usize;

    /// Fills `data` with the terms from `start` on, unreduced. Both are multiples of 64.
    fn load(&self, prime: &NttPrime<W>, start: usize, data: &mut [W]) -> Result<()>;

    /// Where in RAM `len` terms from `start` lie, and as many at every `stride` terms after that.
    fn region(&self, start: usize, len: usize, stride: usize) -> Region;
}

/// Where a forward transform finds its terms.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a, W> {
    /// In the matrix, as any words. The transform is not truncated.
    InPlace,
    Source(&'a dyn Source<W>),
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
        input: Input<W>,
        data: &mut [W],
        workers: Workers<W>,
    ) -> Result<()> {
        let grid = &self.grid;
        if grid.is_six_step() {
            return self.forward_columns(cx, input, Submatrix::new(data, grid.stride), workers);
        }
        let (tree, data) = (self.prime.tree(), &mut data[..grid.len()]);
        let kept = grid.rows * grid.row_len;
        match input {
            Input::InPlace => tree.forward_from_words(data, self.root, grid.row_len),
            Input::Source(source) if grid.height() >= 8 => {
                self.first_pass(source, data)?;
                tree.forward_eighths(data, self.root, kept, grid.row_len);
            }
            Input::Source(source) => {
                source.load(self.prime, 0, &mut data[..source.filled()])?;
                tree.forward_truncated(data, self.root, source.filled(), kept, grid.row_len);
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
        self.prime.tree().inverse_to(output, data, self.root, kept, grid.row_len);
        cx.done()
    }

    /// Loads `source` and splits it into eight, a few columns at a time, so that the pass finds them
    /// in the first-level cache. Zeros in the upper half are neither stored nor multiplied.
    fn first_pass(&self, source: &dyn Source<W>, data: &mut [W]) -> Result<()> {
        let (tree, part) = (self.prime.tree(), data.len() / 8);
        let width = FIRST_PASS_BYTES / size_of::<W>();
        let pass_at = |column: usize| {
            if 4 * part + column < source.filled() {
                (Pass::Forward8, 8)
            } else {
                (Pass::Forward8Padded, 4)
            }
        };
        if part <= width {
            let (pass, inputs) = pass_at(0);
            source.load(self.prime, 0, &mut data[..inputs * part])?;
            tree.pass(pass, Blocks::whole(data, self.root));
            return Ok(());
        }
        let mut parts = Submatrix::new(data, part);
        for column in (0..part).step_by(width) {
            let (mut strip, (pass, inputs)) = (parts.take_columns(width), pass_at(column));
            let mut rows = strip.rows(0, 1);
            let mut rows: [&mut [W]; 8] = std::array::from_fn(|_| rows.next().unwrap_or_default());
            for (index, row) in rows[..inputs].iter_mut().enumerate() {
                source.load(self.prime, index * part + column, row)?;
            }
            tree.pass(pass, Blocks::whole(&mut rows, self.root));
        }
        Ok(())
    }
}

impl<W: Word> Tree<'_, W> {
    /// Splits a block of any words down to blocks of `stop`. Its top level imports them, which saves
    /// a sweep.
    pub(super) fn forward_from_words<T: Term<W>>(&self, data: &mut [T], node: usize, stop: usize) {
        let size = data.len() / 2;
        let (lower, upper) = data.split_at_mut(size);
        self.single_level(Butterfly::ForwardFromWords, lower, upper, node);
        self.forward_levels(Blocks { data, size, node: 2 * node }, stop, &|_| ());
    }

    /// Merges the first `kept` terms, in blocks of `stop`. The top level scales them, if asked to.
    pub(super) fn inverse_to<T: Term<W>>(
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
        T::single_level(self.kernel, Butterfly::InverseScaled(scale), lower, upper, w);
    }
}

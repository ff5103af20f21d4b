//! The inner loops, each written once over a [`Field`](modmath_core::lanes::Field).
//!
//! Everything above this module sees a `dyn` [`Kernel`]. A call does a few kilobytes of work, so it
//! costs nothing to speak of, and it enters the instruction set afresh on whichever thread it is.
#![cfg_attr(
    not(any(target_arch = "x86_64", neon)),
    allow(unused, reason = "no vector back end calls the vector code")
)]

/// `for $i in 0..$count`, with a constant count of at most 16, written out in full. The optimiser
/// gives up on unrolling large bodies, and shuffles and registers need constant indices.
#[cfg(not(unoptimized))]
macro_rules! unrolled {
    ($i:ident < $count:expr, $body:block) => {
        unrolled!($i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < $count, $body)
    };
    ($i:ident in [$($value:literal)*] < $count:expr, $body:block) => {$(
        if const { $value < $count } {
            let $i: usize = std::convert::identity($value);
            $body
        }
    )*};
}

#[cfg(unoptimized)]
macro_rules! unrolled {
    ($i:ident $(in $values:tt)? < $count:expr, $body:block) => {
        (0..$count).for_each(|$i: usize| $body)
    };
}

/// `for $k in 0..F::ABREAST`, likewise.
macro_rules! abreast {
    ($k:ident, $body:block) => {
        unrolled!($k in [0 1] < F::ABREAST, $body)
    };
}

mod butterflies;
mod cross;
mod elementwise;
mod entry;
mod generic;
mod groups;
mod heaps;
mod in_register;
mod leaves;
pub(crate) mod limbs;
mod long_leaves;
mod lookahead;
mod passes;
mod select;
mod short_leaves;
mod views;
mod weighted;

pub(crate) use lookahead::{Lookahead, Region};
pub(crate) use select::Select;
pub(crate) use views::{Blocks, Digits, Factors, Layout, Terms, Twiddles};
pub(crate) use weighted::weighted_sums;

use modmath_core::lanes::Word;

/// Vectors in the smallest block of a product, which stays in registers.
pub(crate) const BOTTOM: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Inverse,
}

/// One level of a truncated transform, or the outermost of a whole one, on `x` from the left
/// half and `y` from the right.
#[derive(Clone, Copy)]
pub(crate) enum Cross<W> {
    /// `Forward` on any words.
    First,
    /// `(s (x + y), w (x - y))` for a factor `s`, from tight to plain.
    Last([W; 2]),
    /// `(x + w y, x - w y)`, loose.
    Forward,
    /// `x + w y` alone, loose.
    Fold,
    /// `(x + y, w (x - y))`, tight like those below.
    Inverse,
    /// `(2x - w y, x - w y)`.
    Extend,
    /// `Extend` for `y = 0`, which it does not read.
    Double,
    /// `(x + w y) / 2` alone.
    Average,
}

/// Loops modulo one prime. Lengths are whole vectors unless a method says otherwise.
pub(crate) trait Kernel<W: Word>: Send + Sync {
    /// Words per vector.
    fn lanes(&self) -> usize;
    /// Words per leaf of a product.
    fn leaf(&self) -> usize;
    /// Whether factors have a second word.
    fn hinted(&self) -> bool;
    /// Products of two operands come out divided by 2 to this power.
    fn fold_shift(&self) -> u32;

    /// A residue as a factor.
    fn factor(&self, plain: u64) -> [W; 2];
    /// Fills a table of any length with the first factors of `source`, times `by`.
    fn scale_factors(&self, values: &mut [W], hints: &mut [W], source: Factors<W>, by: u64);

    /// Fills any length with loose zeros. Zero bits are only a tight one.
    fn clear(&self, data: &mut [W]);
    /// Words up to `max` to loose ones.
    fn import(&self, data: &mut [W], max: u64);
    /// Any words to loose ones, while copying.
    fn import_from(&self, data: &mut [W], words: &[W]);
    /// Adds tight `more` to tight `sum`.
    fn add(&self, sum: &mut [W], more: &[W]);
    /// A step of Garner's method: tight `residues` times `scale`, plus the weighted `known` digits,
    /// become the next digit.
    fn next_digit(&self, residues: &mut [W], scale: [W; 2], known: Digits<W>, weights: &[[W; 2]]);
    /// The first and only digit, into an `out` of any length.
    fn only_digit(&self, out: &mut [W], residues: &[W], scale: [W; 2]);
    /// `data * b`, or `data + a * b` given an `a`: from any words to plain ones. `unfold` is
    /// 2^`fold_shift`.
    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W], unfold: [W; 2]);

    /// Splits node 0, a polynomial of any `terms`, into eight loose blocks of an even number of
    /// vectors. Only the first `live` blocks are wanted.
    fn spread(&self, data: &mut [W], terms: Terms, live: usize, twiddles: Factors<W>);
    /// Splits each loose block in 2^`levels`, for one to three levels; or merges tight ones, which
    /// leaves a factor of 2^`levels`. Each part, or row, is an even number of vectors.
    fn pass(
        &self,
        direction: Direction,
        layout: Layout<W>,
        levels: u32,
        twiddles: Factors<W>,
        lookahead: Option<&Lookahead>,
    );
    /// One level across two halves with twiddle `w`.
    fn cross(&self, step: Cross<W>, left: &mut [W], right: &mut [W], w: [W; 2]);

    /// Splits loose blocks of [`BOTTOM`] vectors into leaves that are operands.
    fn prepare_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>);
    /// Multiplies loose blocks of [`BOTTOM`] vectors by prepared ones, or else squares prepared
    /// blocks. The result is tight, and too large by the leaves in a block.
    fn multiply_bottom(&self, blocks: Blocks<W>, other: Option<&[W]>, twiddles: Twiddles<W>);
    /// Splits loose blocks of two or [`BOTTOM`] vectors all the way, into plain words.
    fn forward_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>);
    /// Undoes `forward_bottom` on any words, times the block size. The result is tight.
    fn inverse_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>);
}

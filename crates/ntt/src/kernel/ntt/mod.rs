//! The loops of a transform modulo one prime, each written once over a
//! [`Field`](modmath_core::field::Field), whose documentation defines the ranges named here.
//!
//! Everything above this module sees a `dyn` [`Kernel`]. A call does a few kilobytes of work, so it
//! costs nothing to speak of, and it enters the instruction set afresh on whichever thread it is.

mod block_twiddles;
mod butterflies;
mod codelets;
mod elementwise;
mod import;
mod interleave;
mod leaves;
mod long_leaves;
mod odd_radix;
mod on_field;
mod passes;
mod prefetch;
mod short_leaves;
mod single_level;
pub(super) mod vectors;
mod views;

pub(super) use on_field::{OnField, OneLaneForm, VectorForm};
pub(crate) use prefetch::{Prefetcher, Region, prefetch_after};
pub(crate) use views::{AnyBlocks, Blocks, Factors, FirstPass, OddPass, Terms, TermsMut, Twiddles};

use super::crt::Digits;
use modmath_core::isa::Word;

/// The vectors in a *codelet*: a block that takes all its remaining levels in registers.
pub(crate) const CODELET: usize = 8;

/// The most words in a vector.
const MAX_LANES: usize = 16;
/// The longest transform down the columns of [`Kernel::odd_pass`], and the vectors that it takes at once.
pub(crate) const MAX_ODD_RADIX: usize = 13;
const ODD_PASS_VECTORS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Inverse,
}

/// Two or three levels of butterflies in one sweep over memory.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Splits each unreduced block into four unreduced ones.
    Forward4,
    /// Likewise into eight.
    Forward8,
    /// Undoes `Forward4` on partly reduced blocks, but for a factor of 4.
    Inverse4,
    /// Likewise for `Forward8`.
    Inverse8,
}

/// What a single level does to `x` from the lower half of a block and `y` from the upper, given the
/// block's twiddle `w`.
#[derive(Clone, Copy)]
pub(crate) enum Butterfly<W> {
    /// `(x + w y, x - w y)`, from unreduced to unreduced.
    Forward,
    /// `Forward` on any words.
    ForwardFromWords,
    /// `x + w y` alone, for a truncated transform that drops the upper half.
    ForwardLowerHalf,
    /// `(x + y, w (x - y))`, from partly reduced to partly reduced like all below.
    Inverse,
    /// `(s (x + y), w (x - y))` for this factor `s`, with canonical results.
    InverseScaled([W; 2]),
    /// `(2x - w y, x - w y)`: from a term of the lower child and the block's own upper term, to its
    /// own lower term and the upper child's.
    Complete,
    /// `Complete` for `y = 0`, which it does not read.
    CompleteFromZero,
    /// `(x + w y) / 2` alone: from the block's own two terms to the lower child's.
    Average,
}

/// Loops modulo one prime. Lengths are whole vectors unless a method says otherwise. A `[W; 2]` is
/// a [`Factor`](modmath_core::field::Factor).
pub(crate) trait Kernel<W: Word>: Send + Sync {
    /// The multiplier and its form, such as `int/Shoup`.
    fn name(&self) -> &'static str;
    /// Words per vector.
    fn lanes(&self) -> usize;
    /// Words per leaf of a product.
    fn leaf(&self) -> usize;
    /// Whether a level takes less time in a pass of radix 4 than in one of radix 8, on data in cache.
    fn prefers_radix_4(&self) -> bool;
    /// Whether factors have a second word.
    fn has_quotients(&self) -> bool;
    /// Products of two multiplicands come out divided by 2 to this power.
    fn montgomery_bits(&self) -> u32;

    /// A canonical residue as a twiddle for passes in `direction`.
    fn twiddle(&self, direction: Direction, canonical: u64) -> [W; 2];
    /// A canonical residue as a factor, which is what inverse passes take.
    fn factor(&self, canonical: u64) -> [W; 2] {
        self.twiddle(Direction::Inverse, canonical)
    }
    /// Fills the values and quotients of a table of any length with the first twiddles of `source`,
    /// times `by`.
    fn scale_twiddles(
        &self,
        direction: Direction,
        table: [&mut [W]; 2],
        source: Factors<W>,
        by: u64,
    );

    /// Fills any length with unreduced zeros, which need not be zero bits.
    fn clear(&self, data: &mut [W]);
    /// Fills `data` with the unreduced residues of `terms`, which continue with zeros.
    fn import(&self, data: &mut [W], terms: Terms);
    /// From unreduced to canonical, the form in which residues are stored or sent.
    fn export(&self, data: &mut [W]);
    /// From canonical to partly reduced.
    fn import_canonical(&self, data: &mut [W]);
    /// From any words to partly reduced.
    fn import_words(&self, data: &mut [W]);
    /// Adds `more` to `sum`, both partly reduced.
    fn add(&self, sum: &mut [W], more: &[W]);
    /// `data * b`, or `data + a * b` given an `a`: from any words to canonical ones.
    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W]);

    /// A step of Garner's method, on a multiple of four vectors. Takes partly reduced `residues`
    /// times `scale`; adds each `known` digit and multiplies by its entry of `inverses`; and leaves
    /// the next digit.
    fn next_digit(&self, residues: &mut [W], scale: [W; 2], known: Digits<W>, inverses: &[[W; 2]]);
    /// The first and only digit, into an `out` of any length.
    fn only_digit(&self, out: &mut [W], residues: &[W], scale: [W; 2]);

    /// Imports terms and takes them through a [`Pass::Forward8`].
    fn first_pass(&self, pass: FirstPass<W>, twiddles: Factors<W>, prefetcher: Option<&Prefetcher>);
    /// Runs `pass` on each block. Each of its four or eight parts is whole vectors, unless it is ragged.
    fn pass(
        &self,
        pass: Pass,
        any_blocks: AnyBlocks<W>,
        twiddles: Factors<W>,
        prefetcher: Option<&Prefetcher>,
    );
    /// Transforms each column of an odd number of `rows`, from any words to canonical ones. Each row
    /// is an even number of vectors.
    fn odd_pass(&self, pass: &OddPass<W>, rows: &mut [&mut [W]]);
    /// Runs `butterfly` across the two halves of one block. `w` is a forward twiddle, except for
    /// `Inverse` and `InverseScaled`.
    fn single_level(&self, butterfly: Butterfly<W>, lower: &mut [W], upper: &mut [W], w: [W; 2]);

    /// Splits unreduced codelets into leaves of multiplicands.
    fn prepare_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>);
    /// Multiplies prepared codelets by the prepared ones in `other`, or else squares them. The result
    /// is partly reduced, and multiplied by the number of leaves in a codelet.
    fn multiply_codelets(&self, blocks: Blocks<W>, other: Option<&[W]>, twiddles: Twiddles<W>);
    /// Splits unreduced blocks of two or [`CODELET`] vectors all the way, into canonical words.
    fn forward_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>);
    /// Undoes `forward_codelets` on any words, times the block size. The result is partly reduced.
    fn inverse_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>);
}

/// [`Kernel::pointwise`] for any length.
pub(crate) fn pointwise<W: Word>(kernel: &dyn Kernel<W>, data: &mut [W], a: Option<&[W]>, b: &[W]) {
    let whole = data.len() & !(kernel.lanes() - 1);
    let (data, rest) = data.split_at_mut(whole);
    kernel.pointwise(data, a.map(|a| &a[..whole]), &b[..whole]);
    if !rest.is_empty() {
        let padded = |words: &[W]| -> [W; MAX_LANES] {
            std::array::from_fn(|i| words.get(i).copied().unwrap_or(W::zeroed()))
        };
        let (mut last, a) = (padded(rest), a.map(|a| padded(&a[whole..])));
        kernel.pointwise(&mut last, a.as_ref().map(|a| &a[..]), &padded(&b[whole..]));
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

//! The loops of the floating-point transform, each written once over [`FourierLanes`].
//!
//! `product::fourier` calls them in order, and explains the words *stream*, *term*, *block* and *leaf*.
//! A term is stored as a vector of real parts and then a vector of imaginary parts. Every slice of
//! doubles here is a whole number of terms, and aligned as a vector is.
//!
//! | Step | Integers | Residues |
//! |---|---|---|
//! | In | `digits` | `residues`, with a coding: `conjugates` or `centred` |
//! | The levels across the lanes | `across` | the same |
//! | The other levels; the products | `passes`; `leaves` | the same |
//! | Out | `carry` | `residues` |

mod across;
mod carry;
mod centred;
mod complex;
mod conjugates;
mod digits;
mod divisor;
mod leaves;
mod passes;
mod residues;
mod roots;
mod twiddles;

pub(crate) use {conjugates::Conjugates, digits::Streams};

use super::{Centring, Direction, Terms, TermsMut};
use crate::runtime::InstructionSet;
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::isa::FourierLanes;
use std::ops::RangeInclusive;

/// The terms that a leaf may have. A transform's length is one of these times a power of two.
pub(crate) const LEAF_TERMS: RangeInclusive<usize> = 4..=7;
/// The widths that digits may have. Wider ones are exact only for products that the base case does
/// faster, and narrower ones are needed only for matrices that are too large to pay.
pub(crate) const DIGIT_BITS: RangeInclusive<u32> = 12..=20;
/// The most streams of any back end: two for each lane.
pub(crate) const MAX_STREAMS: usize = 16;

/// The matrices of one operand of a convolution, or of its result, with the coding that they are in.
pub(crate) enum Parts<'a> {
    Conjugates(Conjugates, [&'a mut [f64]; 2]),
    Centred(Centring, [&'a mut [f64]; 1]),
}

/// The loops on one instruction set. Each `table` starts at the entry of the first block concerned.
pub(crate) trait FourierKernel: Send + Sync {
    /// Doubles per term, which is also the number of streams that an integer is cut into.
    fn streams(&self) -> usize;

    /// Doubles per entry of the table.
    fn entry_len(&self) -> usize {
        twiddles::ENTRY * self.streams()
    }

    /// Fills the entries from block `first` on.
    fn fill_table(&self, table: &mut [f64], first: usize) {
        twiddles::fill(table, first, self.streams() / 2);
    }

    /// See [`digits::import`].
    fn import(&self, data: &mut [f64], streams: Streams, table: &[f64]) -> f64;
    /// See [`carry::export`].
    fn export(
        &self,
        data: &[f64],
        streams: &mut [&mut [u64]],
        carries: &mut [i64],
        bits_and_scale: (u32, f64),
        table: &[f64],
    );
    /// See [`residues::import`].
    fn import_residues(&self, parts: Parts, words: Terms, table: &[f64]) -> f64;
    /// See [`residues::export`].
    fn export_residues(&self, parts: Parts, out: TermsMut, scale: f64, table: &[f64]);
    /// Runs one level on the two halves of a block, or two levels on its four quarters. `parts` has the
    /// same columns of each.
    fn pass(&self, direction: Direction, parts: &mut [&mut [f64]], table: &[f64]);
    /// Runs two levels on each of the neighbouring blocks in `data`, which have `size` terms each.
    fn pass_blocks(&self, direction: Direction, data: &mut [f64], size: usize, table: &[f64]);
    /// Multiplies each leaf of `data` by that of `other`, or squares it. A leaf has `leaf` terms, and
    /// `table` starts at the entry of the block that the first four leaves make up.
    fn multiply_leaves(&self, data: &mut [f64], other: Option<&[f64]>, leaf: usize, table: &[f64]);
}

/// The kernel of a back end. Returns `None` on targets where this crate cannot set the rounding mode,
/// which the error bound counts on. Inlining this would compile the kernels again in each dependant.
#[inline(never)]
pub(crate) fn kernel(isa: &InstructionSet) -> Option<&dyn FourierKernel> {
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) => Some(lanes),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) => Some(lanes),
        #[cfg(neon)]
        InstructionSet::Neon(lanes) => Some(lanes),
        #[cfg(any(target_arch = "x86_64", neon))]
        InstructionSet::Scalar => Some(&modmath_core::isa::TwoLanes),
        #[cfg(not(any(target_arch = "x86_64", neon)))]
        InstructionSet::Scalar => None,
        #[cfg(test)]
        InstructionSet::Emulated(lanes) => Some(lanes),
    }
}

/// Runs `$work` inside the instruction set `$lanes`.
macro_rules! enter {
    ($lanes:ident, $work:expr) => {
        $lanes.enter(
            #[inline(always)]
            move || $work,
        )
    };
}

/// Evaluates `$work` with whichever coding the `$parts` have, and with their matrices as terms.
macro_rules! in_its_coding {
    ($parts:ident, |$coding:ident, $matrices:ident| $work:expr) => {
        match $parts {
            Parts::Conjugates($coding, matrices) => {
                let $matrices = matrices.map(cast_slice_mut);
                $work
            }
            Parts::Centred($coding, matrices) => {
                let $matrices = matrices.map(cast_slice_mut);
                $work
            }
        }
    };
}

impl<L: FourierLanes> FourierKernel for L {
    fn streams(&self) -> usize {
        2 * L::COUNT
    }

    fn import(&self, data: &mut [f64], streams: Streams, table: &[f64]) -> f64 {
        let (lanes, data, entry) = (*self, cast_slice_mut(data), &cast_slice(table)[0]);
        enter!(lanes, digits::import(lanes, data, streams, entry))
    }

    fn export(
        &self,
        data: &[f64],
        streams: &mut [&mut [u64]],
        carries: &mut [i64],
        bits_and_scale: (u32, f64),
        table: &[f64],
    ) {
        let (lanes, data, entry) = (*self, cast_slice(data), &cast_slice(table)[0]);
        enter!(lanes, carry::export(lanes, data, streams, carries, bits_and_scale, entry));
    }

    fn import_residues(&self, parts: Parts, words: Terms, table: &[f64]) -> f64 {
        let (lanes, entry) = (*self, &cast_slice(table)[0]);
        in_its_coding!(parts, |coding, matrices| {
            enter!(lanes, residues::import(lanes, matrices, words, coding, entry))
        })
    }

    fn export_residues(&self, parts: Parts, out: TermsMut, scale: f64, table: &[f64]) {
        let (lanes, entry) = (*self, &cast_slice(table)[0]);
        in_its_coding!(parts, |coding, matrices| {
            enter!(lanes, residues::export(lanes, matrices, out, (coding, scale), entry))
        })
    }

    fn pass(&self, direction: Direction, parts: &mut [&mut [f64]], table: &[f64]) {
        let (lanes, entry) = (*self, &cast_slice(table)[0]);
        macro_rules! run {
            ($pass:ident, $($part:ident),*) => {{
                let parts = [$(cast_slice_mut($part)),*];
                match direction {
                    Direction::Forward => enter!(lanes, passes::$pass::<L, true>(lanes, parts, entry)),
                    Direction::Inverse => enter!(lanes, passes::$pass::<L, false>(lanes, parts, entry)),
                }
            }};
        }
        match parts {
            [a, b] => run!(radix2, a, b),
            [a, b, c, d] => run!(radix4, a, b, c, d),
            _ => unreachable!("a pass has two or four parts"),
        }
    }

    fn pass_blocks(&self, direction: Direction, data: &mut [f64], size: usize, table: &[f64]) {
        let (lanes, data, entries) = (*self, cast_slice_mut(data), cast_slice(table));
        match direction {
            Direction::Forward => {
                enter!(lanes, passes::radix4_blocks::<L, true>(lanes, data, size, entries))
            }
            Direction::Inverse => {
                enter!(lanes, passes::radix4_blocks::<L, false>(lanes, data, size, entries))
            }
        }
    }

    fn multiply_leaves(&self, data: &mut [f64], other: Option<&[f64]>, leaf: usize, table: &[f64]) {
        let (lanes, entries) = (*self, cast_slice(table));
        let (data, other) = (cast_slice_mut(data), other.map(cast_slice));
        match leaf {
            4 => enter!(lanes, leaves::multiply::<L, 4>(lanes, data, other, entries)),
            5 => enter!(lanes, leaves::multiply::<L, 5>(lanes, data, other, entries)),
            6 => enter!(lanes, leaves::multiply::<L, 6>(lanes, data, other, entries)),
            _ => enter!(lanes, leaves::multiply::<L, 7>(lanes, data, other, entries)),
        }
    }
}

//! How terms enter the pipeline.

use crate::error::Result;
use crate::kernel::{Centring, Region, Terms, limbs, prefetch_after};
use crate::product::GROUP;
use crate::runtime::InstructionSet;
use crate::transform::Source;
use modmath_core::isa::Word;
use std::ops::Range;

/// A sequence of terms, as its owner stores it.
#[derive(Clone, Copy)]
pub(crate) enum Sequence<'a> {
    Unsigned(Terms<'a>),
    Signed(&'a [i64]),
    /// Residues, read as the integers nearest zero.
    Centred(Terms<'a>, Centring),
    /// An integer, read as digits of fewer than 64 bits.
    Digits {
        limbs: &'a [u64],
        bits: u32,
    },
}

impl<'a> Sequence<'a> {
    pub fn words<T: Word>(terms: &'a [T]) -> Self {
        Self::Unsigned(Terms::new(terms))
    }

    /// An integer, read as digits of up to 64 bits.
    pub fn integer(limbs: &'a [u64], bits: u32) -> Self {
        if bits == 64 { Self::words(limbs) } else { Self::Digits { limbs, bits } }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Unsigned(terms) | Self::Centred(terms, _) => terms.len(),
            Self::Signed(terms) => terms.len(),
            Self::Digits { limbs, bits } => limbs::digit_count(limbs.len(), bits),
        }
    }

    /// As [`Source::convert`], from a `start` within the operand.
    fn convert(self, isa: InstructionSet, prime: u64, start: usize, words: &mut [u64]) {
        match self {
            Self::Unsigned(Terms::Narrow(terms)) => fill(isa, words, &terms[start..], u64::from),
            Self::Unsigned(Terms::Wide(terms)) => fill(isa, words, &terms[start..], u64::from),
            Self::Signed(terms) => {
                let lift = multiple_above(prime, 1 << 63);
                let to_word =
                    |term: i64| if term < 0 { lift.wrapping_add_signed(term) } else { term as u64 };
                fill(isa, words, &terms[start..], to_word);
            }
            Self::Centred(terms, centring) => {
                let lift = multiple_above(prime, centring.largest / 2 + 1);
                let by = lift.wrapping_sub(centring.largest.wrapping_add(1));
                let to_word = move |term: u64| centring.with_upper_half_moved(term, by);
                match terms.from(start) {
                    Terms::Narrow(terms) => fill(isa, words, terms, |term| to_word(term.into())),
                    Terms::Wide(terms) => fill(isa, words, terms, to_word),
                }
            }
            Self::Digits { limbs, bits } => {
                limbs::unpack(isa, words, limbs, start / GROUP * bits as usize, bits);
            }
        }
    }

    /// Where the first term lies, and the bits from one to the next.
    fn layout(self) -> (*const u8, usize) {
        match self {
            Self::Unsigned(terms) | Self::Centred(terms, _) => match terms {
                Terms::Narrow(terms) => (terms.as_ptr().cast(), 32),
                Terms::Wide(terms) => (terms.as_ptr().cast(), 64),
            },
            Self::Signed(terms) => (terms.as_ptr().cast(), 64),
            Self::Digits { limbs, bits } => (limbs.as_ptr().cast(), bits as usize),
        }
    }
}

/// A multiple of `prime` that lifts any term from `-depth` up into a word. It is the prime or is below
/// `2 depth`, so that small terms stay small.
fn multiple_above(prime: u64, depth: u64) -> u64 {
    let aligned = prime << prime.leading_zeros().saturating_sub(depth.leading_zeros());
    if aligned < depth { 2 * aligned } else { aligned }
}

/// Fills `words` from `terms`, followed by zeros.
fn fill<T: Copy>(isa: InstructionSet, words: &mut [u64], terms: &[T], to_word: impl Fn(T) -> u64) {
    let (words, zeros) = words.split_at_mut(words.len().min(terms.len()));
    isa.vectorize(
        #[inline(always)]
        move || {
            prefetch_after(&terms[..words.len()], words.len());
            for (word, &term) in words.iter_mut().zip(terms) {
                *word = to_word(term);
            }
        },
    );
    zeros.fill(0);
}

/// A stretch of an operand, with zeros before and after it. Its bounds are whole groups, or the end
/// of the operand.
pub(crate) struct Excerpt<'a> {
    isa: InstructionSet,
    operand: Sequence<'a>,
    /// The zeros before.
    padding: usize,
    terms: Range<usize>,
}

impl<'a> Excerpt<'a> {
    pub fn whole(isa: InstructionSet, operand: Sequence<'a>) -> Self {
        Self { isa, operand, padding: 0, terms: 0..operand.len() }
    }

    /// The terms from `end - len` up to `end`, of which the operand may have only some.
    pub fn ending_at(isa: InstructionSet, operand: Sequence<'a>, end: usize, len: usize) -> Self {
        let end_of_terms = end.min(operand.len());
        let terms = end.saturating_sub(len).min(end_of_terms)..end_of_terms;
        Self { isa, operand, padding: len.saturating_sub(end), terms }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Where the last term lies, plus one.
    pub fn end(&self) -> usize {
        self.padding + self.terms.len()
    }
}

impl Source for Excerpt<'_> {
    fn filled(&self) -> usize {
        self.end().next_multiple_of(GROUP)
    }

    fn in_place(&self) -> Option<Terms<'_>> {
        match self.operand {
            Sequence::Unsigned(terms) if self.padding == 0 => Some(terms.range(self.terms.clone())),
            _ => None,
        }
    }

    fn convert(&self, prime: u64, start: usize, words: &mut [u64]) -> Result<()> {
        let within = |position: usize| position.saturating_sub(start).min(words.len());
        let (from, to) = (within(self.padding), within(self.filled()));
        if from < to {
            let first = self.terms.start + start + from - self.padding;
            self.operand.convert(self.isa, prime, first, &mut words[from..to]);
        }
        if to - from < words.len() {
            words[..from].fill(0);
            words[to..].fill(0);
        }
        Ok(())
    }

    fn region(&self, start: usize, len: usize, stride: usize) -> Region {
        let (base, bits) = self.operand.layout();
        let bytes = |terms: usize| terms / 8 * bits;
        let start =
            base.wrapping_add(bytes(self.terms.start + start)).wrapping_sub(bytes(self.padding));
        Region::new(start, self.end().div_ceil(stride), bytes(len), bytes(stride))
    }
}

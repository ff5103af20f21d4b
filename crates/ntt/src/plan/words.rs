//! Running a transform on the caller's words. They are converted between the caller's word and the
//! multiplier's, which differ only if that is pinned or the prime is tiny.

use crate::error::Result;
use crate::kernel::{Direction, Kernel, KernelWord, Terms, TermsMut, pointwise};
use crate::runtime::{Context, memory};
use crate::transform::{MixedRadix, Order};
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::isa::Word;
use modmath_core::{LongModulus, Modulus};
use std::borrow::Cow;

/// A transform with its tables, for words of either size.
pub(super) trait Runner: std::any::Any + Send + Sync {
    /// `data` is any number of transforms.
    fn run(&self, cx: Context, data: TermsMut, direction: Direction, order: Order) -> Result<()>;

    /// `data * b`, or `data + a * b` given an `a`.
    fn pointwise(&self, data: TermsMut, a: Option<Terms>, b: Terms) -> Result<()>;
}

impl<W: KernelWord> Runner for MixedRadix<W> {
    fn run(&self, cx: Context, data: TermsMut, direction: Direction, order: Order) -> Result<()> {
        data.in_word(&self.prime().ring, |data| self.transform(cx, data, direction, order))
    }

    fn pointwise(&self, data: TermsMut, a: Option<Terms>, b: Terms) -> Result<()> {
        data.pointwise(&*self.prime().kernel, &self.prime().ring, a, b)
    }
}

impl TermsMut<'_> {
    /// As [`Runner::pointwise`].
    pub(super) fn pointwise<W: Word>(
        self,
        kernel: &dyn Kernel<W>,
        ring: &LongModulus,
        a: Option<Terms>,
        b: Terms,
    ) -> Result<()> {
        let (a, b) = (a.map(|a| converted(ring, a)).transpose()?, converted(ring, b)?);
        self.in_word(ring, |data| {
            pointwise(kernel, data, a.as_deref(), &b);
            Ok(())
        })
    }

    /// Runs `work`, which leaves canonical residues, on these words or on a converted copy.
    #[inline]
    pub(super) fn in_word<W: Word>(
        self,
        ring: &LongModulus,
        work: impl FnOnce(&mut [W]) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Narrow(words) if W::BITS == 32 => work(cast_slice_mut(words)),
            Self::Wide(words) if W::BITS == 64 => work(cast_slice_mut(words)),
            Self::Narrow(words) => on_copy(ring, words, work),
            Self::Wide(words) => on_copy(ring, words, work),
        }
    }
}

fn on_copy<T: Word, W: Word>(
    ring: &LongModulus,
    words: &mut [T],
    work: impl FnOnce(&mut [W]) -> Result<()>,
) -> Result<()> {
    let mut copy = converted(ring, Terms::new(words))?.into_owned();
    work(&mut copy)?;
    for (word, residue) in words.iter_mut().zip(copy) {
        *word = T::truncate(residue.into());
    }
    Ok(())
}

fn converted<'a, W: Word>(ring: &LongModulus, terms: Terms<'a>) -> Result<Cow<'a, [W]>> {
    Ok(match terms {
        Terms::Narrow(terms) if W::BITS == 64 => {
            memory::collect(terms.iter().map(|&term| W::truncate(term.into())))?.into()
        }
        Terms::Wide(terms) if W::BITS == 32 => {
            memory::collect(terms.iter().map(|&term| W::truncate(ring.reduce(term))))?.into()
        }
        _ => cast_slice::<u8, W>(terms.bytes()).into(),
    })
}

//! The plainest source: a slice of unsigned words.

use super::{GROUP, Source};
use crate::backend::Proof;
use crate::kernel::{Kernel, Terms};

use modmath_core::lanes::Word;

/// Terms of one word size, for transforms of either. Each must fit the transform's word.
pub(crate) struct Words<'a, T> {
    terms: &'a [T],
    proof: Proof,
}

impl<'a, T> Words<'a, T> {
    pub fn new(terms: &'a [T], proof: Proof) -> Self {
        Self { terms, proof }
    }
}

impl<T: Word, W: Word> Source<W> for Words<'_, T> {
    fn len(&self) -> usize {
        self.terms.len()
    }

    fn load(&self, start: usize, data: &mut [W], kernel: &dyn Kernel<W>, _prime: u64) {
        let terms = &self.terms[start..];
        if T::BITS == W::BITS {
            import_words(data, bytemuck::cast_slice(terms), kernel);
        } else {
            import_mapped(self.proof, data, terms, kernel, |term| W::truncate(term.into()));
        }
    }

    fn terms(&self) -> Option<Terms<'_>> {
        Some(Terms::new(self.terms))
    }

    fn layout(&self) -> (*const u8, usize) {
        (self.terms.as_ptr().cast(), T::BITS as usize)
    }
}

/// [`Source::load`] for `words`, followed by zeros.
pub(crate) fn import_words<W: Word>(data: &mut [W], words: &[W], kernel: &dyn Kernel<W>) {
    let (whole, last) = data.split_at_mut(data.len().min(words.len() / GROUP * GROUP));
    kernel.import_from(whole, &words[..whole.len()]);
    if !last.is_empty() {
        import_mapped(Proof::Scalar, last, &words[whole.len()..], kernel, |word| word);
    }
}

/// [`Source::load`] for the words that `terms` map to, followed by zeros. A word is no wider
/// than its term.
pub(crate) fn import_mapped<T: Copy, W: Word>(
    proof: Proof,
    data: &mut [W],
    terms: &[T],
    kernel: &dyn Kernel<W>,
    to_word: impl Fn(T) -> W,
) {
    let (words, zeros) = data.split_at_mut(data.len().min(terms.len()));
    proof.vectorize(
        #[inline(always)]
        move || {
            for (word, &term) in words.iter_mut().zip(terms) {
                *word = to_word(term);
            }
        },
    );
    zeros.fill(W::zeroed());
    kernel.import(data, u64::MAX >> (64 - 8 * size_of::<T>()));
}

//! Field elements as the words that they are stored in.
//!
//! BabyBear and KoalaBear keep `x` as `x 2^32 mod p`, and Goldilocks as any word congruent to `x`. A
//! transform is linear and takes any words, so it runs on them as they are.
#![allow(unsafe_code)]

use p3_baby_bear::BabyBear;
use p3_field::{PrimeField64, TwoAdicField};
use p3_goldilocks::Goldilocks;
use p3_koala_bear::KoalaBear;
use sealed::StoredAsWord;
use std::mem::ManuallyDrop;

/// BabyBear, KoalaBear or Goldilocks. No other type can implement this.
pub trait NttField: TwoAdicField + StoredAsWord {}

mod sealed {
    /// # Safety
    ///
    /// The type is a transparent wrapper of `Word`, and any word below `PRIME` is a valid element.
    pub unsafe trait StoredAsWord: Sized {
        type Word: ntt::Word + Send + Sync;
        const PRIME: Self::Word;

        /// The ordinary residue that the element stands for.
        fn residue(self) -> Self::Word;
    }
}

macro_rules! stored_as {
    ($($field:ty: $word:ty),*) => {$(
        impl NttField for $field {}

        // SAFETY: Plonky3 declares each of these fields `repr(transparent)` over that word, and asks
        // at most that it be below the prime.
        unsafe impl StoredAsWord for $field {
            type Word = $word;
            const PRIME: $word = <$field>::ORDER_U64 as $word;

            fn residue(self) -> $word {
                self.as_canonical_u64() as $word
            }
        }
    )*};
}

stored_as!(BabyBear: u32, KoalaBear: u32, Goldilocks: u64);

pub fn to_words<F: NttField>(elements: Vec<F>) -> Vec<F::Word> {
    // SAFETY: the two types have one layout, and any bits are a valid word.
    unsafe { reinterpret(elements) }
}

/// For words that a transform has left, which are below the prime.
pub fn from_residues<F: NttField>(words: Vec<F::Word>) -> Vec<F> {
    // SAFETY: the two types have one layout, and such words are valid elements.
    unsafe { reinterpret(words) }
}

/// # Safety
///
/// `A` and `B` have the same layout, and each of the `items` is a valid `B`.
unsafe fn reinterpret<A, B>(items: Vec<A>) -> Vec<B> {
    const { assert!(size_of::<A>() == size_of::<B>() && align_of::<A>() == align_of::<B>()) };
    let mut items = ManuallyDrop::new(items);
    // SAFETY: the allocation has the layout that a `Vec<B>` of this capacity would, and `items` gives it up.
    unsafe { Vec::from_raw_parts(items.as_mut_ptr().cast(), items.len(), items.capacity()) }
}

//! Any [`Modulus`] as a field of one lane, for multipliers and primes that have no vector form.
//!
//! Nothing is lazy here: every range is the multiplier's own residue.

use super::{Factor, Field, Place};
use crate::Modulus;
use crate::isa::Scalar;

/// A residue that can be kept in a word. Zero is kept as zero bits.
pub trait StoredResidue: Copy {
    /// The word that stands for this residue.
    fn to_word(self) -> u64;
    /// Undoes [`to_word`](Self::to_word).
    fn from_word(word: u64) -> Self;
}

impl StoredResidue for u16 {
    #[inline(always)]
    fn to_word(self) -> u64 {
        self.into()
    }

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        word as u16
    }
}

impl StoredResidue for f64 {
    #[inline(always)]
    fn to_word(self) -> u64 {
        self.to_bits()
    }

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        f64::from_bits(word)
    }
}

/// Arithmetic by the multiplier `M`, whose modulus is prime.
#[derive(Debug)]
pub struct OneLane<'a, M>(pub &'a M);

impl<M> Clone for OneLane<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for OneLane<'_, M> {}

impl<M: Modulus<Residue: StoredResidue>> OneLane<'_, M> {
    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        StoredResidue::to_word(self.0.sub(StoredResidue::from_word(a), StoredResidue::from_word(b)))
    }
}

impl<M: Modulus<Residue: StoredResidue> + Sync> Field for OneLane<'_, M> {
    type Word = u64;
    type Lanes = Scalar;
    type Sum = u64;
    const MAX_SUMMANDS: usize = usize::MAX;
    const MONTGOMERY_BITS: u32 = 0;
    const HAS_QUOTIENT: bool = false;

    #[inline(always)]
    fn lanes(self) -> Scalar {
        Scalar
    }

    #[inline(always)]
    fn import(self, word: u64) -> u64 {
        StoredResidue::to_word(self.0.reduce(word))
    }

    #[inline(always)]
    fn reduce_partly(self, unreduced: u64) -> u64 {
        unreduced
    }

    #[inline(always)]
    fn to_canonical(self, partly_reduced: u64) -> u64 {
        self.0.to_unsigned(StoredResidue::from_word(partly_reduced))
    }

    #[inline(always)]
    fn factor(self, canonical: u64) -> Factor<Self> {
        [self.import(canonical); 2]
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        StoredResidue::to_word(self.0.add(StoredResidue::from_word(a), StoredResidue::from_word(b)))
    }

    #[inline(always)]
    fn mul(self, unreduced: u64, [w, _]: Factor<Self>) -> u64 {
        StoredResidue::to_word(
            self.0.mul(StoredResidue::from_word(unreduced), StoredResidue::from_word(w)),
        )
    }

    #[inline(always)]
    fn forward(self, x: u64, y: u64, w: Factor<Self>, _: Place) -> (u64, u64) {
        let product = self.mul(y, w);
        (self.add(x, product), self.sub(x, product))
    }

    #[inline(always)]
    fn inverse(self, x: u64, y: u64, w: Factor<Self>, _: Place) -> (u64, u64) {
        (self.add(x, y), self.mul(self.sub(x, y), w))
    }

    #[inline(always)]
    fn negate(self, multiplicand: u64) -> u64 {
        StoredResidue::to_word(self.0.neg(StoredResidue::from_word(multiplicand)))
    }

    #[inline(always)]
    fn empty_sum(self) -> u64 {
        0
    }

    #[inline(always)]
    fn accumulate(self, sum: u64, a: u64, b: u64) -> u64 {
        self.add(sum, self.mul(a, [b; 2]))
    }

    #[inline(always)]
    fn reduce_sum(self, sum: u64) -> u64 {
        sum
    }
}

//! Any [`Modulus`] as a field of one lane. Every range is the multiplier's own residue.

use super::{Factor, Field, Place};
use crate::Modulus;
use crate::lanes::{Scalar, Word};
use core::marker::PhantomData;

/// A residue that can wait in any word that holds its modulus. Zero is stored as zero bits.
pub trait Stored: Copy {
    /// The word that stands for this residue.
    fn to_word<W: Word>(self) -> W;
    /// Undoes [`to_word`](Self::to_word).
    fn from_word<W: Word>(word: W) -> Self;
}

macro_rules! stored_integers {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            #[inline(always)]
            fn to_word<W: Word>(self) -> W {
                W::truncate(self.into())
            }

            #[inline(always)]
            fn from_word<W: Word>(word: W) -> Self {
                Into::<u64>::into(word) as $type
            }
        }
    )*};
}

stored_integers!(u16, u32, u64);

/// By its bits where they fit, and otherwise by its value.
impl Stored for f64 {
    #[inline(always)]
    fn to_word<W: Word>(self) -> W {
        W::truncate(if W::BITS == 64 { self.to_bits() } else { self as u64 })
    }

    #[inline(always)]
    fn from_word<W: Word>(word: W) -> Self {
        if W::BITS == 64 { f64::from_bits(word.into()) } else { word.into() as f64 }
    }
}

/// Arithmetic by the multiplier `M`, on residues that fit a `W`.
#[derive(Debug)]
pub struct Portable<'a, M, W>(&'a M, PhantomData<W>);

impl<M, W> Clone for Portable<'_, M, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M, W> Copy for Portable<'_, M, W> {}

impl<'a, M: Modulus<Residue: Stored>, W: Word> Portable<'a, M, W> {
    /// The field of a multiplier whose modulus is prime.
    pub fn new(ring: &'a M) -> Self {
        Self(ring, PhantomData)
    }

    #[inline(always)]
    fn sub(self, a: W, b: W) -> W {
        Stored::to_word(self.0.sub(Stored::from_word(a), Stored::from_word(b)))
    }
}

impl<M: Modulus<Residue: Stored> + Sync, W: Word> Field for Portable<'_, M, W> {
    type Word = W;
    type Lanes = Scalar;
    type Sum = W;
    const TERMS: usize = usize::MAX;
    const FOLD_SHIFT: u32 = 0;
    const HINTED: bool = false;

    #[inline(always)]
    fn lanes(self) -> Scalar {
        Scalar
    }

    #[inline(always)]
    fn import(self, word: W) -> W {
        Stored::to_word(self.0.reduce(word.into()))
    }

    #[inline(always)]
    fn tighten(self, loose: W) -> W {
        loose
    }

    #[inline(always)]
    fn export(self, tight: W) -> W {
        W::truncate(self.0.to_unsigned(Stored::from_word(tight)))
    }

    #[inline(always)]
    fn factor(self, plain: W) -> Factor<Self> {
        [self.import(plain); 2]
    }

    #[inline(always)]
    fn add(self, a: W, b: W) -> W {
        Stored::to_word(self.0.add(Stored::from_word(a), Stored::from_word(b)))
    }

    #[inline(always)]
    fn mul(self, loose: W, [w, _]: Factor<Self>) -> W {
        Stored::to_word(self.0.mul(Stored::from_word(loose), Stored::from_word(w)))
    }

    #[inline(always)]
    fn forward(self, x: W, y: W, w: Factor<Self>, _: Place) -> (W, W) {
        let product = self.mul(y, w);
        (self.add(x, product), self.sub(x, product))
    }

    #[inline(always)]
    fn inverse<const GAP: i64, const BIAS: i64>(
        self,
        x: W,
        y: W,
        w: Factor<Self>,
        _: Place,
    ) -> (W, W) {
        (self.add(x, y), self.mul(self.sub(x, y), w))
    }

    #[inline(always)]
    fn negate(self, operand: W) -> W {
        Stored::to_word(self.0.neg(Stored::from_word(operand)))
    }

    #[inline(always)]
    fn empty_sum(self) -> W {
        W::truncate(0)
    }

    #[inline(always)]
    fn accumulate(self, sum: W, a: W, b: W) -> W {
        self.add(sum, self.mul(a, [b; 2]))
    }

    #[inline(always)]
    fn fold(self, sum: W) -> W {
        sum
    }
}

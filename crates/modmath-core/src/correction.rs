//! The last step of every reduction: moving a value by at most one modulus.
//!
//! Whether the step is needed is a coin toss, so it must not become a branch.

use core::hint::select_unpredictable;

pub(crate) trait Correction {
    /// Subtracts `modulus` if `self` is at least that, which takes [0, 2m) to [0, m).
    fn reduce_once(self, modulus: Self) -> Self;

    /// `self - other`, plus `modulus` if that is negative.
    fn sub_modulo(self, other: Self, modulus: Self) -> Self;
}

macro_rules! impl_correction {
    ($($word:ty),*) => {$(
        impl Correction for $word {
            #[inline]
            fn reduce_once(self, modulus: Self) -> Self {
                select_unpredictable(self < modulus, self, self.wrapping_sub(modulus))
            }

            #[inline]
            fn sub_modulo(self, other: Self, modulus: Self) -> Self {
                let (difference, borrow) = self.overflowing_sub(other);
                difference.wrapping_add(select_unpredictable(borrow, modulus, 0))
            }
        }
    )*};
}

impl_correction!(u16, u32, u64, u128);

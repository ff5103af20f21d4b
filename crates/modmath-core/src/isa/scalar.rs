//! One lane, on any CPU.

use super::{BitLanes, IntLanes, Isa, Lanes, Word};
use core::hint::select_unpredictable;

/// Plain integer instructions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scalar;

impl Isa for Scalar {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl<W: Word> Lanes<W> for Scalar {
    type Vector = W;
    type Packed = W;

    #[inline(always)]
    fn splat(self, word: W) -> W {
        word
    }

    #[inline(always)]
    fn repeat(self, words: &[W]) -> W {
        words[0]
    }

    #[inline(always)]
    fn zip(self, a: W, b: W) -> (W, W) {
        (a, b)
    }

    #[inline(always)]
    fn unzip(self, a: W, b: W) -> (W, W) {
        (a, b)
    }

    #[inline(always)]
    fn slide(self, _before: W, now: W, _lanes: usize) -> W {
        now
    }
}

macro_rules! int_lanes {
    ($word:ty, $wide:ty) => {
        impl IntLanes<$word> for Scalar {
            type Wide = $wide;

            #[inline(always)]
            fn add(self, a: $word, b: $word) -> $word {
                a.wrapping_add(b)
            }

            #[inline(always)]
            fn sub(self, a: $word, b: $word) -> $word {
                a.wrapping_sub(b)
            }

            #[inline(always)]
            fn add_where_less(self, x: $word, extra: $word, a: $word, b: $word) -> $word {
                select_unpredictable(a < b, x.wrapping_add(extra), x)
            }

            #[inline(always)]
            fn sub_if_possible(self, x: $word, m: $word) -> $word {
                select_unpredictable(x < m, x, x.wrapping_sub(m))
            }

            #[inline(always)]
            fn mul_low(self, a: $word, b: $word) -> $word {
                a.wrapping_mul(b)
            }

            #[inline(always)]
            fn mul_add_wide(self, sum: $wide, a: $word, b: $word) -> $wide {
                sum.wrapping_add(<$wide>::from(a) * <$wide>::from(b))
            }

            #[inline(always)]
            fn split(self, wide: $wide) -> ($word, $word) {
                (wide as $word, (wide >> <$word>::BITS) as $word)
            }
        }
    };
}

int_lanes!(u32, u64);
int_lanes!(u64, u128);

impl BitLanes for Scalar {
    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn shl_each(self, a: u64, bits: u64) -> u64 {
        a.unbounded_shl(bits as u32)
    }

    #[inline(always)]
    fn shr_each(self, a: u64, bits: u64) -> u64 {
        a.unbounded_shr(bits as u32)
    }
}

//! NEON: two doubles or four 32-bit lanes. It has no 64-bit multiplier worth the name.

use super::{BitLanes, FloatLanes, FmaLanes, FourierLanes, IntLanes, Isa, Lanes, MinLanes, Word};
use bytemuck::{cast, cast_slice, pod_read_unaligned};
use core::arch::aarch64::*;

type V = uint32x4_t;

/// Evidence that the CPU has NEON: this module is compiled only for targets that guarantee it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neon;

impl Isa for Neon {
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl<W: Word> Lanes<W> for Neon {
    type Vector = V;
    type Packed = [u32; 4];

    instructions! {
        fn splat(self, word: W) -> V {
            if W::BITS == 32 {
                vdupq_n_u32(word.into() as u32)
            } else {
                cast(vdupq_n_u64(word.into()))
            }
        }
        fn repeat(self, words: &[W]) -> V {
            let bytes: &[u8] = cast_slice(words);
            if bytes.len() == 8 {
                cast(vdupq_n_u64(pod_read_unaligned(bytes)))
            } else {
                pod_read_unaligned(bytes)
            }
        }
        fn zip(self, a: V, b: V) -> (V, V) {
            if W::BITS == 32 {
                (vzip1q_u32(a, b), vzip2q_u32(a, b))
            } else {
                (cast(vzip1q_u64(cast(a), cast(b))), cast(vzip2q_u64(cast(a), cast(b))))
            }
        }
        fn unzip(self, a: V, b: V) -> (V, V) {
            if W::BITS == 32 {
                (vuzp1q_u32(a, b), vuzp2q_u32(a, b))
            } else {
                Lanes::<W>::zip(self, a, b)
            }
        }
        fn slide(self, before: V, now: V, lanes: usize) -> V {
            match lanes * size_of::<W>() {
                0 => now,
                4 => vextq_u32::<3>(before, now),
                8 => vextq_u32::<2>(before, now),
                _ => vextq_u32::<1>(before, now),
            }
        }
    }
}

impl IntLanes<u32> for Neon {
    /// The first two lanes, then the last two.
    type Wide = [uint64x2_t; 2];

    instructions! {
        fn add(self, a: V, b: V) -> V { vaddq_u32(a, b) }
        fn sub(self, a: V, b: V) -> V { vsubq_u32(a, b) }
        fn add_where_less(self, x: V, extra: V, a: V, b: V) -> V {
            vaddq_u32(x, vandq_u32(vcltq_u32(a, b), extra))
        }
        fn sub_if_possible(self, x: V, m: V) -> V { vminq_u32(x, vsubq_u32(x, m)) }
        fn mul_low(self, a: V, b: V) -> V { vmulq_u32(a, b) }
        fn mul_add_wide(self, sum: Self::Wide, a: V, b: V) -> Self::Wide {
            [vmlal_u32(sum[0], vget_low_u32(a), vget_low_u32(b)), vmlal_high_u32(sum[1], a, b)]
        }
    }

    #[inline(always)]
    fn split(self, wide: Self::Wide) -> (V, V) {
        Lanes::<u32>::unzip(self, cast(wide[0]), cast(wide[1]))
    }
}

impl BitLanes for Neon {
    instructions! {
        fn and(self, a: V, b: V) -> V { vandq_u32(a, b) }
        fn or(self, a: V, b: V) -> V { vorrq_u32(a, b) }
        fn shl_each(self, a: V, bits: V) -> V { cast(vshlq_u64(cast(a), cast(bits))) }
        fn shr_each(self, a: V, bits: V) -> V { cast(vshlq_u64(cast(a), vnegq_s64(cast(bits)))) }
    }
}

impl FloatLanes for Neon {
    instructions! {
        fn fadd(self, a: V, b: V) -> V { cast(vaddq_f64(cast(a), cast(b))) }
        fn fsub(self, a: V, b: V) -> V { cast(vsubq_f64(cast(a), cast(b))) }
        fn fmul(self, a: V, b: V) -> V { cast(vmulq_f64(cast(a), cast(b))) }
        fn add_bits(self, a: V, b: V) -> V { cast(vaddq_u64(cast(a), cast(b))) }
        fn xor_bits(self, a: V, b: V) -> V { veorq_u32(a, b) }
    }
}

impl FmaLanes for Neon {
    instructions! {
        fn fmul_add(self, a: V, b: V, c: V) -> V { cast(vfmaq_f64(cast(c), cast(a), cast(b))) }
        fn fmul_sub(self, a: V, b: V, c: V) -> V {
            cast(vfmaq_f64(vnegq_f64(cast(c)), cast(a), cast(b)))
        }
        fn sub_bits(self, a: V, b: V) -> V { cast(vsubq_u64(cast(a), cast(b))) }
        fn fadd_where_negative(self, x: V, extra: V) -> V {
            self.fadd(x, self.and(cast(vcltzq_f64(cast(x))), extra))
        }
    }
}

impl FourierLanes for Neon {
    instructions! {
        fn exchange(self, a: V, _distance: usize) -> V { vextq_u32::<2>(a, a) }
        fn trade(self, a: V, b: V, _distance: usize) -> [V; 2] {
            cast([vzip1q_u64(cast(a), cast(b)), vzip2q_u64(cast(a), cast(b))])
        }
        fn add_product(self, c: V, a: V, b: V) -> V { cast(vfmaq_f64(cast(c), cast(a), cast(b))) }
        fn sub_product(self, c: V, a: V, b: V) -> V { cast(vfmsq_f64(cast(c), cast(a), cast(b))) }
    }
}

impl MinLanes for Neon {
    instructions! {
        fn min(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t { vminq_u32(a, b) }
    }
}

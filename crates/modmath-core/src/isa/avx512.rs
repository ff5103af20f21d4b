//! AVX-512 with IFMA: eight 64-bit or sixteen 32-bit lanes.

use super::halves::HalfProducts;
use super::{
    BitLanes, DotLanes, FloatLanes, FmaLanes, FourierLanes, IfmaLanes, IntLanes, Isa, Lanes,
    MinLanes, Word,
};
use bytemuck::{cast, cast_slice, pod_read_unaligned};
use core::arch::asm;
use core::arch::x86_64::*;

type V = __m512i;

cpufeatures::new!(
    cpu,
    "avx512f",
    "avx512dq",
    "avx512bw",
    "avx512vl",
    "avx512ifma",
    "avx512vnni",
    "avx2",
    "fma",
    "bmi2"
);

/// Evidence that the CPU has AVX-512 F, DQ, BW, VL, IFMA and VNNI, and of AVX2, FMA and BMI2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Avx512(());

impl Avx512 {
    /// The evidence, if this CPU and operating system qualify.
    #[inline]
    pub fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    /// Lane `i` is lane `start + (i / 2) * even + (i % 2) * odd` of `a` followed by `b`.
    #[inline(always)]
    fn gather<W: Word>(self, a: V, b: V, start: usize, even: usize, odd: usize) -> V {
        let mut index = [cast::<_, V>([0u64; 8])];
        for (i, lane) in bytemuck::cast_slice_mut(&mut index).iter_mut().enumerate() {
            *lane = W::truncate((start + i / 2 * even + i % 2 * odd) as u64);
        }
        if W::BITS == 32 { self.permute32(a, index[0], b) } else { self.permute64(a, index[0], b) }
    }

    instructions! {
        fn permute32(self, a: V, index: V, b: V) -> V { _mm512_permutex2var_epi32(a, index, b) }
        fn permute64(self, a: V, index: V, b: V) -> V { _mm512_permutex2var_epi64(a, index, b) }
    }
}

/// Given a constant mask, the compiler trades a one-cycle masked shuffle for a slower permutation.
#[inline(always)]
fn opaque(mut mask: u16) -> u16 {
    // SAFETY: the assembly is a comment.
    unsafe { asm!("/* {:x} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags)) };
    mask
}

#[target_feature(enable = "avx512f")]
#[inline]
fn scheduling_barrier(mut vector: V) -> V {
    // SAFETY: the assembly is a comment.
    unsafe { asm!("/* {} */", inout(zmm_reg) vector, options(nomem, nostack, preserves_flags)) };
    vector
}

impl Isa for Avx512 {
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512ifma,avx512vnni")]
        #[target_feature(enable = "avx2,fma,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` comes from `detect`, which checked the same features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn fragment<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512ifma,avx512vnni")]
        #[target_feature(enable = "avx2,fma,bmi2")]
        #[inline]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` comes from `detect`, which checked the same features.
        unsafe { enabled(work) }
    }
}

impl<W: Word> Lanes<W> for Avx512 {
    type Vector = V;
    type Packed = [u32; 16];

    instructions! {
        fn splat(self, word: W) -> V {
            if W::BITS == 32 {
                _mm512_set1_epi32(word.into() as i32)
            } else {
                _mm512_set1_epi64(word.into() as i64)
            }
        }
        fn transpose_quarters(self, rows: [V; 4]) -> [V; 4] {
            let [a, b, c, d] = rows;
            let left = [_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0x44>(c, d)];
            let right = [_mm512_shuffle_i64x2::<0xEE>(a, b), _mm512_shuffle_i64x2::<0xEE>(c, d)];
            [
                _mm512_shuffle_i64x2::<0x88>(left[0], left[1]),
                _mm512_shuffle_i64x2::<0xDD>(left[0], left[1]),
                _mm512_shuffle_i64x2::<0x88>(right[0], right[1]),
                _mm512_shuffle_i64x2::<0xDD>(right[0], right[1]),
            ]
        }
        fn keep_order(self, vector: V) -> V { scheduling_barrier(vector) }
        fn repeat(self, words: &[W]) -> V {
            let bytes: &[u8] = cast_slice(words);
            match bytes.len() {
                8 => _mm512_set1_epi64(pod_read_unaligned(bytes)),
                16 => _mm512_broadcast_i32x4(pod_read_unaligned(bytes)),
                32 => _mm512_broadcast_i64x4(pod_read_unaligned(bytes)),
                _ => pod_read_unaligned(bytes),
            }
        }
    }

    #[inline(always)]
    fn zip(self, a: V, b: V) -> (V, V) {
        let count = <Self as Lanes<W>>::COUNT;
        (self.gather::<W>(a, b, 0, 1, count), self.gather::<W>(a, b, count / 2, 1, count))
    }

    #[inline(always)]
    fn unzip(self, a: V, b: V) -> (V, V) {
        (self.gather::<W>(a, b, 0, 4, 2), self.gather::<W>(a, b, 1, 4, 2))
    }

    #[inline(always)]
    fn slide(self, before: V, now: V, lanes: usize) -> V {
        self.gather::<W>(before, now, <Self as Lanes<W>>::COUNT - lanes, 2, 1)
    }
}

impl IntLanes<u32> for Avx512 {
    /// The even lanes, then the odd ones.
    type Wide = [V; 2];

    instructions! {
        fn add(self, a: V, b: V) -> V { _mm512_add_epi32(a, b) }
        fn sub(self, a: V, b: V) -> V { _mm512_sub_epi32(a, b) }
        fn add_where_less(self, x: V, extra: V, a: V, b: V) -> V {
            _mm512_mask_add_epi32(x, _mm512_cmplt_epu32_mask(a, b), x, extra)
        }
        fn sub_if_possible(self, x: V, m: V) -> V { _mm512_min_epu32(x, _mm512_sub_epi32(x, m)) }
        fn mul_low(self, a: V, b: V) -> V { _mm512_mullo_epi32(a, b) }
        fn mul_add_wide(self, sum: [V; 2], a: V, b: V) -> [V; 2] {
            let odd = _mm512_mul_epu32(self.high_half(a), self.high_half(b));
            [_mm512_add_epi64(sum[0], _mm512_mul_epu32(a, b)), _mm512_add_epi64(sum[1], odd)]
        }
        fn split(self, wide: [V; 2]) -> (V, V) {
            let high = _mm512_mask_shuffle_epi32::<0b11_11_01_01>(wide[1], opaque(0x5555), wide[0]);
            (self.join_halves(wide[0], wide[1]), high)
        }
    }
}

impl MinLanes for Avx512 {
    instructions! {
        fn min(self, a: V, b: V) -> V { _mm512_min_epu32(a, b) }
    }
}

impl DotLanes for Avx512 {
    instructions! {
        fn xor(self, a: V, b: V) -> V { _mm512_xor_si512(a, b) }
        fn dot(self, a: V, b: V) -> V { _mm512_madd_epi16(a, b) }
        // The compiler would split the form that does not saturate in two.
        fn dot_add(self, sum: V, a: V, b: V) -> V { _mm512_dpwssds_epi32(sum, a, b) }
        fn transpose_digits(self, a: V, b: V) -> [V; 2] {
            let low = _mm512_mask_blend_epi16(0xAAAA_AAAA, a, _mm512_slli_epi32::<16>(b));
            [low, _mm512_mask_blend_epi16(0xAAAA_AAAA, _mm512_srli_epi32::<16>(a), b)]
        }
        fn mul_add_signed(self, sum: [V; 2], a: V, b: V) -> [V; 2] {
            let odd = _mm512_mul_epi32(self.high_half(a), self.high_half(b));
            [_mm512_add_epi64(sum[0], _mm512_mul_epi32(a, b)), _mm512_add_epi64(sum[1], odd)]
        }
    }
}

impl IntLanes<u64> for Avx512 {
    /// The low words, then the high ones.
    type Wide = [V; 2];

    instructions! {
        fn add(self, a: V, b: V) -> V { _mm512_add_epi64(a, b) }
        fn sub(self, a: V, b: V) -> V { _mm512_sub_epi64(a, b) }
        fn add_where_less(self, x: V, extra: V, a: V, b: V) -> V {
            _mm512_mask_add_epi64(x, _mm512_cmplt_epu64_mask(a, b), x, extra)
        }
        fn sub_if_possible(self, x: V, m: V) -> V { _mm512_min_epu64(x, _mm512_sub_epi64(x, m)) }
        fn mul_low(self, a: V, b: V) -> V { _mm512_mullo_epi64(a, b) }
        // A rough quotient leaves less than `4p`.
        fn shoup_product(self, y: V, w: [V; 2], p: V) -> V {
            let multiple = _mm512_mullo_epi64(self.mul_high_roughly(y, w[1]), p);
            let rest = _mm512_sub_epi64(_mm512_mullo_epi64(y, w[0]), multiple);
            _mm512_min_epu64(rest, _mm512_sub_epi64(rest, _mm512_add_epi64(p, p)))
        }
    }

    #[inline(always)]
    fn mul_add_wide(self, sum: [V; 2], a: V, b: V) -> [V; 2] {
        self.mul_add_by_halves(sum, a, b)
    }

    #[inline(always)]
    fn split(self, wide: [V; 2]) -> (V, V) {
        wide.into()
    }
}

impl HalfProducts for Avx512 {
    instructions! {
        fn mul_halves(self, a: V, b: V) -> V { _mm512_mul_epu32(a, b) }
        fn and_not(self, a: V, b: V) -> V { _mm512_andnot_si512(b, a) }
        fn high_half(self, a: V) -> V { _mm512_shuffle_epi32::<0b11_11_01_01>(a) }
        fn join_halves(self, low: V, high: V) -> V {
            _mm512_mask_shuffle_epi32::<0b10_10_00_00>(low, 0xAAAA, high)
        }
    }
}

impl BitLanes for Avx512 {
    instructions! {
        fn and(self, a: V, b: V) -> V { _mm512_and_si512(a, b) }
        fn or(self, a: V, b: V) -> V { _mm512_or_si512(a, b) }
        fn shl_each(self, a: V, bits: V) -> V { _mm512_sllv_epi64(a, bits) }
        fn shr_each(self, a: V, bits: V) -> V { _mm512_srlv_epi64(a, bits) }
    }
}

impl FloatLanes for Avx512 {
    instructions! {
        fn fadd(self, a: V, b: V) -> V { cast(_mm512_add_pd(cast(a), cast(b))) }
        fn fsub(self, a: V, b: V) -> V { cast(_mm512_sub_pd(cast(a), cast(b))) }
        fn fmul(self, a: V, b: V) -> V { cast(_mm512_mul_pd(cast(a), cast(b))) }
        fn add_bits(self, a: V, b: V) -> V { _mm512_add_epi64(a, b) }
        fn xor_bits(self, a: V, b: V) -> V { _mm512_xor_si512(a, b) }
    }
}

impl FmaLanes for Avx512 {
    instructions! {
        fn fmul_add(self, a: V, b: V, c: V) -> V {
            cast(_mm512_fmadd_pd(cast(a), cast(b), cast(c)))
        }
        fn fmul_sub(self, a: V, b: V, c: V) -> V {
            cast(_mm512_fmsub_pd(cast(a), cast(b), cast(c)))
        }
        fn sub_bits(self, a: V, b: V) -> V { _mm512_sub_epi64(a, b) }
        fn fadd_where_negative(self, x: V, extra: V) -> V {
            let negative = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(cast(x), _mm512_setzero_pd());
            cast(_mm512_mask_add_pd(cast(x), negative, cast(x), cast(extra)))
        }
    }
}

impl IfmaLanes for Avx512 {
    instructions! {
        fn mul_add_low52(self, sum: V, a: V, b: V) -> V { _mm512_madd52lo_epu64(sum, a, b) }
        fn mul_add_high52(self, sum: V, a: V, b: V) -> V { _mm512_madd52hi_epu64(sum, a, b) }
        fn lookup(self, table: V, index: V) -> V { _mm512_permutexvar_epi64(index, table) }
        fn pick_pieces(self, table: V, sources: [u16; 32]) -> V {
            _mm512_permutex2var_epi16(table, cast(sources), _mm512_setzero_si512())
        }
        fn less(self, a: V, b: V) -> u8 { _mm512_cmplt_epu64_mask(a, b) }
        fn equal(self, a: V, b: V) -> u8 { _mm512_cmpeq_epu64_mask(a, b) }
        fn add_masked(self, x: V, extra: V, mask: u8) -> V {
            _mm512_mask_add_epi64(x, mask, x, extra)
        }
    }

    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> V {
        match bytes.first_chunk::<64>() {
            Some(whole) => cast(*whole),
            // A masked-out access to an unmapped page, as a dangling slice has, is very slow.
            None if bytes.is_empty() => cast([0u64; 8]),
            // SAFETY: `self` proves AVX-512 BW, and the mask selects only bytes of the slice.
            None => unsafe {
                _mm512_maskz_loadu_epi8((1 << bytes.len()) - 1, bytes.as_ptr().cast())
            },
        }
    }

    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8], vector: V) {
        match bytes.first_chunk_mut::<64>() {
            Some(whole) => *whole = cast(vector),
            // SAFETY: `self` proves AVX-512 BW, and the mask selects only bytes of the slice.
            None => unsafe {
                _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), (1 << bytes.len()) - 1, vector)
            },
        }
    }
}

impl FourierLanes for Avx512 {
    instructions! {
        fn exchange(self, a: V, distance: usize) -> V {
            match distance {
                1 => cast(_mm512_permute_pd::<0b0101_0101>(cast(a))),
                2 => _mm512_permutex_epi64::<0x4E>(a),
                _ => _mm512_shuffle_i64x2::<0x4E>(a, a),
            }
        }
        fn trade(self, a: V, b: V, distance: usize) -> [V; 2] {
            match distance {
                1 => [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)],
                2 => [
                    _mm512_permutex2var_epi64(a, cast([0u64, 1, 8, 9, 4, 5, 12, 13]), b),
                    _mm512_permutex2var_epi64(a, cast([2u64, 3, 10, 11, 6, 7, 14, 15]), b),
                ],
                _ => [_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0xEE>(a, b)],
            }
        }
        fn add_product(self, c: V, a: V, b: V) -> V {
            cast(_mm512_fmadd_pd(cast(a), cast(b), cast(c)))
        }
        fn sub_product(self, c: V, a: V, b: V) -> V {
            cast(_mm512_fnmadd_pd(cast(a), cast(b), cast(c)))
        }
    }
}

//! AVX2 with FMA: four 64-bit or eight 32-bit lanes.

use super::halves::HalfProducts;
use super::{BitLanes, FloatLanes, FmaLanes, FourierLanes, IntLanes, Isa, Lanes, MinLanes, Word};
use bytemuck::{cast, cast_slice, pod_read_unaligned};
use core::arch::asm;
use core::arch::x86_64::*;

type V = __m256i;

cpufeatures::new!(cpu, "avx2", "fma", "bmi2");

/// Evidence that the CPU has AVX2, FMA and BMI2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Avx2(());

impl Avx2 {
    /// The evidence, if this CPU and operating system qualify.
    #[inline]
    pub fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    instructions! {
        fn transpose_halves(self, a: V, b: V) -> (V, V) {
            (_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b))
        }
        fn less64(self, a: V, b: V) -> V {
            // AVX2 compares signed numbers only; flipping the top bits keeps the order.
            let top = _mm256_set1_epi64x(i64::MIN);
            _mm256_cmpgt_epi64(_mm256_xor_si256(b, top), _mm256_xor_si256(a, top))
        }
    }
}

#[target_feature(enable = "avx")]
#[inline]
fn scheduling_barrier(mut vector: V) -> V {
    // SAFETY: the assembly is a comment.
    unsafe { asm!("/* {} */", inout(ymm_reg) vector, options(nomem, nostack, preserves_flags)) };
    vector
}

impl Isa for Avx2 {
    const REGISTERS: usize = 16;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` comes from `detect`, which checked the same features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn fragment<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi2")]
        #[inline]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` comes from `detect`, which checked the same features.
        unsafe { enabled(work) }
    }
}

impl<W: Word> Lanes<W> for Avx2 {
    type Vector = V;
    type Packed = [u32; 8];

    instructions! {
        fn splat(self, word: W) -> V {
            if W::BITS == 32 {
                _mm256_set1_epi32(word.into() as i32)
            } else {
                _mm256_set1_epi64x(word.into() as i64)
            }
        }
        fn keep_order(self, vector: V) -> V { scheduling_barrier(vector) }
        fn repeat(self, words: &[W]) -> V {
            let bytes: &[u8] = cast_slice(words);
            match bytes.len() {
                8 => _mm256_set1_epi64x(pod_read_unaligned(bytes)),
                16 => _mm256_broadcastsi128_si256(pod_read_unaligned(bytes)),
                _ => pod_read_unaligned(bytes),
            }
        }
        fn zip(self, a: V, b: V) -> (V, V) {
            if W::BITS == 32 {
                self.transpose_halves(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b))
            } else {
                self.transpose_halves(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b))
            }
        }
        fn unzip(self, a: V, b: V) -> (V, V) {
            let (a, b) = self.transpose_halves(a, b);
            if W::BITS == 32 {
                let even = _mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b));
                let odd = _mm256_shuffle_ps::<0b11_01_11_01>(cast(a), cast(b));
                (cast(even), cast(odd))
            } else {
                (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b))
            }
        }
        // Fewer shuffles than by `zip`, which crosses the halves of a register each time.
        fn transpose(self, rows: [V; 16]) -> [V; 16] {
            let (mut rows, half) = (rows, 16 / size_of::<W>());
            if W::BITS == 32 {
                for i in [0, 4] {
                    let [a, b, c, d] = [rows[i], rows[i + 1], rows[i + 2], rows[i + 3]];
                    (rows[i], rows[i + 2]) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
                    (rows[i + 1], rows[i + 3]) = (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
                }
            }
            for i in 0..half {
                let [a, b] = [rows[2 * i], rows[2 * i + 1]];
                (rows[2 * i], rows[2 * i + 1]) = (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            }
            for i in 0..half {
                (rows[i], rows[i + half]) = self.transpose_halves(rows[i], rows[i + half]);
            }
            rows
        }
        fn slide(self, before: V, now: V, lanes: usize) -> V {
            let middle = _mm256_permute2x128_si256::<0x21>(before, now);
            let bytes = lanes * size_of::<W>();
            let (low, high) = if bytes < 16 { (middle, now) } else { (before, middle) };
            match bytes % 16 {
                0 => high,
                4 => _mm256_alignr_epi8::<12>(high, low),
                8 => _mm256_alignr_epi8::<8>(high, low),
                _ => _mm256_alignr_epi8::<4>(high, low),
            }
        }
    }
}

impl IntLanes<u32> for Avx2 {
    /// The even lanes, then the odd ones.
    type Wide = [V; 2];

    instructions! {
        fn add(self, a: V, b: V) -> V { _mm256_add_epi32(a, b) }
        fn sub(self, a: V, b: V) -> V { _mm256_sub_epi32(a, b) }
        fn add_where_less(self, x: V, extra: V, a: V, b: V) -> V {
            let not_less = _mm256_cmpeq_epi32(_mm256_min_epu32(a, b), b);
            _mm256_add_epi32(x, _mm256_andnot_si256(not_less, extra))
        }
        fn sub_if_possible(self, x: V, m: V) -> V { _mm256_min_epu32(x, _mm256_sub_epi32(x, m)) }
        fn mul_low(self, a: V, b: V) -> V { _mm256_mullo_epi32(a, b) }
        fn mul_add_wide(self, sum: [V; 2], a: V, b: V) -> [V; 2] {
            let odd = _mm256_mul_epu32(self.high_half(a), self.high_half(b));
            [_mm256_add_epi64(sum[0], _mm256_mul_epu32(a, b)), _mm256_add_epi64(sum[1], odd)]
        }
        fn scale_add_wide(self, sum: [V; 2], a: [V; 2], b: V) -> [V; 2] {
            // Left alone, the compiler does all the products first, and runs out of registers.
            let even = _mm256_add_epi64(sum[0], _mm256_mul_epu32(a[0], b));
            let odd = _mm256_add_epi64(sum[1], _mm256_mul_epu32(a[1], b));
            [scheduling_barrier(even), scheduling_barrier(odd)]
        }
        fn split(self, wide: [V; 2]) -> (V, V) {
            let high = _mm256_blend_epi32::<0xAA>(self.high_half(wide[0]), wide[1]);
            (self.join_halves(wide[0], wide[1]), high)
        }
        fn montgomery_quotient(self, wide: [V; 2], inverse: V, p: V) -> V {
            let even = self.mul_halves(scheduling_barrier(self.mul_halves(wide[0], inverse)), p);
            let odd = self.mul_halves(scheduling_barrier(self.mul_halves(wide[1], inverse)), p);
            let exact = [_mm256_sub_epi64(wide[0], even), _mm256_sub_epi64(wide[1], odd)];
            IntLanes::<u32>::split(self, exact).1
        }
    }
}

impl MinLanes for Avx2 {
    instructions! {
        fn min(self, a: V, b: V) -> V { _mm256_min_epu32(a, b) }
    }
}

impl IntLanes<u64> for Avx2 {
    /// The low words, then the high ones.
    type Wide = [V; 2];

    instructions! {
        fn add(self, a: V, b: V) -> V { _mm256_add_epi64(a, b) }
        fn sub(self, a: V, b: V) -> V { _mm256_sub_epi64(a, b) }
        fn add_where_less(self, x: V, extra: V, a: V, b: V) -> V {
            _mm256_add_epi64(x, _mm256_and_si256(self.less64(a, b), extra))
        }
        fn sub_if_possible(self, x: V, m: V) -> V {
            _mm256_sub_epi64(x, _mm256_andnot_si256(self.less64(x, m), m))
        }
        fn mul_low(self, a: V, b: V) -> V {
            let cross = _mm256_add_epi64(
                self.mul_halves(self.high_half(a), b),
                self.mul_halves(a, self.high_half(b)),
            );
            _mm256_add_epi64(self.mul_halves(a, b), self.shl(cross, 32))
        }
        // A rough quotient leaves less than `4p`. One product of 32-bit lanes gives the low halves of both
        // mixed products, which are then added into the high half.
        fn shoup_product(self, y: V, w: [V; 2], p: V) -> V {
            let quotient = self.mul_high_roughly(y, w[1]);
            let mixed = _mm256_sub_epi32(
                _mm256_mullo_epi32(y, _mm256_shuffle_epi32::<0b10_11_00_01>(w[0])),
                _mm256_mullo_epi32(quotient, _mm256_shuffle_epi32::<0b10_11_00_01>(p)),
            );
            let low = _mm256_sub_epi64(self.mul_halves(y, w[0]), self.mul_halves(quotient, p));
            let upper = _mm256_blend_epi32::<0xAA>(_mm256_setzero_si256(), mixed);
            let rest = _mm256_add_epi64(_mm256_add_epi64(low, upper), _mm256_slli_epi64::<32>(mixed));
            // As `2p < 2^63`, the difference's top bit tells whether it has wrapped.
            let less = _mm256_sub_epi64(rest, _mm256_add_epi64(p, p));
            cast(_mm256_blendv_pd(cast(less), cast(rest), cast(less)))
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

impl HalfProducts for Avx2 {
    instructions! {
        fn mul_halves(self, a: V, b: V) -> V { _mm256_mul_epu32(a, b) }
        fn and_not(self, a: V, b: V) -> V { _mm256_andnot_si256(b, a) }
        fn high_half(self, a: V) -> V { _mm256_shuffle_epi32::<0b11_11_01_01>(a) }
        fn join_halves(self, low: V, high: V) -> V {
            _mm256_blend_epi32::<0xAA>(low, _mm256_shuffle_epi32::<0b10_10_00_00>(high))
        }
    }
}

impl BitLanes for Avx2 {
    instructions! {
        fn and(self, a: V, b: V) -> V { _mm256_and_si256(a, b) }
        fn or(self, a: V, b: V) -> V { _mm256_or_si256(a, b) }
        fn shl_each(self, a: V, bits: V) -> V { _mm256_sllv_epi64(a, bits) }
        fn shr_each(self, a: V, bits: V) -> V { _mm256_srlv_epi64(a, bits) }
    }
}

impl FloatLanes for Avx2 {
    instructions! {
        fn fadd(self, a: V, b: V) -> V { cast(_mm256_add_pd(cast(a), cast(b))) }
        fn fsub(self, a: V, b: V) -> V { cast(_mm256_sub_pd(cast(a), cast(b))) }
        fn fmul(self, a: V, b: V) -> V { cast(_mm256_mul_pd(cast(a), cast(b))) }
        fn add_bits(self, a: V, b: V) -> V { _mm256_add_epi64(a, b) }
        fn xor_bits(self, a: V, b: V) -> V { _mm256_xor_si256(a, b) }
    }
}

impl FmaLanes for Avx2 {
    instructions! {
        fn fmul_add(self, a: V, b: V, c: V) -> V {
            cast(_mm256_fmadd_pd(cast(a), cast(b), cast(c)))
        }
        fn fmul_sub(self, a: V, b: V, c: V) -> V {
            cast(_mm256_fmsub_pd(cast(a), cast(b), cast(c)))
        }
        fn sub_bits(self, a: V, b: V) -> V { _mm256_sub_epi64(a, b) }
        fn fadd_where_negative(self, x: V, extra: V) -> V {
            let negative = _mm256_cmp_pd::<_CMP_LT_OQ>(cast(x), _mm256_setzero_pd());
            self.fadd(x, self.and(cast(negative), extra))
        }
    }
}

impl FourierLanes for Avx2 {
    instructions! {
        fn exchange(self, a: V, distance: usize) -> V {
            match distance {
                1 => cast(_mm256_permute_pd::<0b0101>(cast(a))),
                _ => _mm256_permute2x128_si256::<0x01>(a, a),
            }
        }
        fn trade(self, a: V, b: V, distance: usize) -> [V; 2] {
            match distance {
                1 => [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)],
                _ => [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)],
            }
        }
        fn add_product(self, c: V, a: V, b: V) -> V {
            cast(_mm256_fmadd_pd(cast(a), cast(b), cast(c)))
        }
        fn sub_product(self, c: V, a: V, b: V) -> V {
            cast(_mm256_fnmadd_pd(cast(a), cast(b), cast(c)))
        }
    }
}

//! The lanes of AVX-512 in portable code, so that their kernels can be tested on any CPU.

use super::{
    BitLanes, DotLanes, FloatLanes, FourierLanes, HalfProducts, IfmaLanes, IntLanes, Isa, Lanes,
    MinLanes, Scalar,
};
use core::array::from_fn;

type V = [u64; 8];
type Narrow = [u32; 16];

/// Behaves as AVX-512 does, slowly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EmulatedAvx512;

fn product52(a: u64, b: u64) -> u128 {
    u128::from(a << 12 >> 12) * u128::from(b << 12 >> 12)
}

/// Panics where the result does not fit, as the hardware would saturate or wrap.
fn dot_add(sum: u32, a: u32, b: u32) -> u32 {
    let digit = |word: u32, shift: u32| i64::from((word >> shift) as i16);
    let exact = i64::from(sum as i32) + digit(a, 0) * digit(b, 0) + digit(a, 16) * digit(b, 16);
    i32::try_from(exact).expect("a dot product within a word") as u32
}

fn mask_where(test: impl Fn(usize) -> bool) -> u8 {
    (0..8).map(|i| u8::from(test(i)) << i).sum()
}

/// Defines methods by the value of lane `i` of their result. Inlined into unrolled kernels, they
/// would take minutes to compile.
macro_rules! by_lane {
    ($vector:ty; $(fn $name:ident($($arg:ident: $type:ty),*)[$i:ident] = $lane:expr;)*) => {$(
        #[inline(never)]
        fn $name(self, $($arg: $type),*) -> $vector {
            from_fn(|$i| $lane)
        }
    )*};
}

impl Isa for EmulatedAvx512 {
    const REGISTERS: usize = 32;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

macro_rules! int_lanes {
    ($word:ty, $wide:ty, $count:literal) => {
        impl Lanes<$word> for EmulatedAvx512 {
            type Vector = [$word; $count];
            type Packed = [u32; 16];

            by_lane! {
                Self::Vector;
                fn splat(word: $word)[_i] = word;
                fn repeat(words: &[$word])[i] = words[i % words.len()];
                fn slide(before: Self::Vector, now: Self::Vector, lanes: usize)[i] =
                    if i < lanes { before[$count - lanes + i] } else { now[i - lanes] };
            }

            fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector) {
                [0, $count / 2].map(|start| from_fn(|i| [a, b][i % 2][start + i / 2])).into()
            }

            fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector) {
                [0, 1].map(|start| from_fn(|i| [a, b].as_flattened()[start + 2 * i])).into()
            }
        }

        impl IntLanes<$word> for EmulatedAvx512 {
            type Wide = [$wide; $count];

            by_lane! {
                Self::Vector;
                fn add(a: Self::Vector, b: Self::Vector)[i] = a[i].wrapping_add(b[i]);
                fn sub(a: Self::Vector, b: Self::Vector)[i] = a[i].wrapping_sub(b[i]);
                fn add_where_less(
                    x: Self::Vector, extra: Self::Vector, a: Self::Vector, b: Self::Vector
                )[i] = IntLanes::<$word>::add_where_less(Scalar, x[i], extra[i], a[i], b[i]);
                fn sub_if_possible(x: Self::Vector, m: Self::Vector)[i] =
                    x[i].checked_sub(m[i]).unwrap_or(x[i]);
                fn mul_low(a: Self::Vector, b: Self::Vector)[i] = a[i].wrapping_mul(b[i]);
            }

            fn mul_add_wide(self, sum: Self::Wide, a: Self::Vector, b: Self::Vector) -> Self::Wide {
                from_fn(|i| IntLanes::<$word>::mul_add_wide(Scalar, sum[i], a[i], b[i]))
            }

            fn split(self, wide: Self::Wide) -> (Self::Vector, Self::Vector) {
                (wide.map(|x| x as $word), wide.map(|x| (x >> <$word>::BITS) as $word))
            }
        }
    };
}

int_lanes!(u32, u64, 16);
int_lanes!(u64, u128, 8);

impl MinLanes for EmulatedAvx512 {
    by_lane! {
        Narrow;
        fn min(a: Narrow, b: Narrow)[i] = a[i].min(b[i]);
    }
}

impl HalfProducts for EmulatedAvx512 {
    by_lane! {
        V;
        fn mul_halves(a: V, b: V)[i] = u64::from(a[i] as u32) * u64::from(b[i] as u32);
        fn high_half(a: V)[i] = (a[i] >> 32) * (1 << 32 | 1);
        fn join_halves(low: V, high: V)[i] = u64::from(low[i] as u32) | high[i] << 32;
    }
}

impl DotLanes for EmulatedAvx512 {
    by_lane! {
        Narrow;
        fn xor(a: Narrow, b: Narrow)[i] = a[i] ^ b[i];
        fn dot(a: Narrow, b: Narrow)[i] = dot_add(0, a[i], b[i]);
        fn dot_add(sum: Narrow, a: Narrow, b: Narrow)[i] = dot_add(sum[i], a[i], b[i]);
    }

    fn transpose_digits(self, a: Narrow, b: Narrow) -> [Narrow; 2] {
        [from_fn(|i| a[i] & 0xFFFF | b[i] << 16), from_fn(|i| a[i] >> 16 | b[i] & !0xFFFF)]
    }

    fn mul_add_signed(self, sum: [u64; 16], a: Narrow, b: Narrow) -> [u64; 16] {
        from_fn(|i| sum[i].wrapping_add_signed(i64::from(a[i] as i32) * i64::from(b[i] as i32)))
    }
}

impl BitLanes for EmulatedAvx512 {
    by_lane! {
        V;
        fn and(a: V, b: V)[i] = a[i] & b[i];
        fn or(a: V, b: V)[i] = a[i] | b[i];
        fn shl_each(a: V, bits: V)[i] = Scalar.shl_each(a[i], bits[i]);
        fn shr_each(a: V, bits: V)[i] = Scalar.shr_each(a[i], bits[i]);
    }
}

impl IfmaLanes for EmulatedAvx512 {
    by_lane! {
        V;
        fn mul_add_low52(sum: V, a: V, b: V)[i] =
            sum[i].wrapping_add((product52(a[i], b[i]) % (1 << 52)) as u64);
        fn mul_add_high52(sum: V, a: V, b: V)[i] =
            sum[i].wrapping_add((product52(a[i], b[i]) >> 52) as u64);
        fn lookup(table: V, index: V)[i] = table[(index[i] % 8) as usize];
        fn add_masked(x: V, extra: V, mask: u8)[i] =
            if mask >> i & 1 == 1 { x[i].wrapping_add(extra[i]) } else { x[i] };
    }

    #[inline(never)]
    fn pick_pieces(self, table: V, sources: [u16; 32]) -> V {
        let pieces: [u16; 32] = bytemuck::cast(table);
        bytemuck::cast(sources.map(|source| pieces.get(usize::from(source)).copied().unwrap_or(0)))
    }

    fn less(self, a: V, b: V) -> u8 {
        mask_where(|i| a[i] < b[i])
    }

    fn equal(self, a: V, b: V) -> u8 {
        mask_where(|i| a[i] == b[i])
    }

    fn load_bytes(self, bytes: &[u8]) -> V {
        let mut padded = [0; 64];
        let len = bytes.len().min(64);
        padded[..len].copy_from_slice(&bytes[..len]);
        bytemuck::cast(padded)
    }

    fn store_bytes(self, bytes: &mut [u8], vector: V) {
        let len = bytes.len().min(64);
        bytes[..len].copy_from_slice(&bytemuck::bytes_of(&vector)[..len]);
    }
}

impl FloatLanes for EmulatedAvx512 {
    by_lane! {
        V;
        fn fadd(a: V, b: V)[i] = (f64::from_bits(a[i]) + f64::from_bits(b[i])).to_bits();
        fn fsub(a: V, b: V)[i] = (f64::from_bits(a[i]) - f64::from_bits(b[i])).to_bits();
        fn fmul(a: V, b: V)[i] = (f64::from_bits(a[i]) * f64::from_bits(b[i])).to_bits();
        fn add_bits(a: V, b: V)[i] = a[i].wrapping_add(b[i]);
        fn xor_bits(a: V, b: V)[i] = a[i] ^ b[i];
    }
}

impl FourierLanes for EmulatedAvx512 {
    by_lane! {
        V;
        fn exchange(a: V, distance: usize)[i] = a[i ^ distance];
    }

    #[inline(never)]
    fn trade(self, a: V, b: V, distance: usize) -> [V; 2] {
        [0, distance].map(|side| {
            from_fn(|i| if i & distance == 0 { a[i + side] } else { b[i - distance + side] })
        })
    }
}

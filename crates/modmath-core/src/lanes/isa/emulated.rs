//! The eight IFMA lanes in portable code, so that their kernels can be tested on any CPU.

use crate::lanes::{BitLanes, IfmaLanes, IntLanes, Isa, Lanes, Scalar};
use core::array::from_fn;

type V = [u64; 8];

/// Behaves as AVX-512 IFMA does, slowly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EmulatedIfma;

fn product52(a: u64, b: u64) -> u128 {
    u128::from(a << 12 >> 12) * u128::from(b << 12 >> 12)
}

fn mask_where(test: impl Fn(usize) -> bool) -> u8 {
    (0..8).map(|i| u8::from(test(i)) << i).sum()
}

/// Defines methods by the value of lane `i` of their result.
macro_rules! by_lane {
    ($(fn $name:ident($($arg:ident: $type:ty),*)[$i:ident] = $lane:expr;)*) => {$(
        #[inline]
        fn $name(self, $($arg: $type),*) -> V {
            from_fn(|$i| $lane)
        }
    )*};
}

impl Isa for EmulatedIfma {
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Lanes<u64> for EmulatedIfma {
    type Vector = V;
    type Packed = [u32; 16];

    by_lane! {
        fn splat(word: u64)[_i] = word;
        fn repeat(words: &[u64])[i] = words[i % words.len()];
        fn slide(before: V, now: V, lanes: usize)[i] =
            if i < lanes { before[8 - lanes + i] } else { now[i - lanes] };
    }

    fn zip(self, a: V, b: V) -> (V, V) {
        [0, 4].map(|start| from_fn(|i| [a, b][i % 2][start + i / 2])).into()
    }

    fn unzip(self, a: V, b: V) -> (V, V) {
        [0, 1].map(|start| from_fn(|i| [a, b][i / 4][start + i % 4 * 2])).into()
    }
}

impl IntLanes<u64> for EmulatedIfma {
    type Wide = [u128; 8];

    by_lane! {
        fn add(a: V, b: V)[i] = a[i].wrapping_add(b[i]);
        fn sub(a: V, b: V)[i] = a[i].wrapping_sub(b[i]);
        fn add_where_less(x: V, extra: V, a: V, b: V)[i] =
            IntLanes::<u64>::add_where_less(Scalar, x[i], extra[i], a[i], b[i]);
        fn sub_if_possible(x: V, m: V)[i] = x[i].checked_sub(m[i]).unwrap_or(x[i]);
        fn mul_low(a: V, b: V)[i] = a[i].wrapping_mul(b[i]);
    }

    fn mul_add_wide(self, sum: [u128; 8], a: V, b: V) -> [u128; 8] {
        from_fn(|i| sum[i].wrapping_add(u128::from(a[i]) * u128::from(b[i])))
    }

    fn split(self, wide: [u128; 8]) -> (V, V) {
        (wide.map(|x| x as u64), wide.map(|x| (x >> 64) as u64))
    }
}

impl BitLanes for EmulatedIfma {
    by_lane! {
        fn and(a: V, b: V)[i] = a[i] & b[i];
        fn or(a: V, b: V)[i] = a[i] | b[i];
        fn shl_each(a: V, bits: V)[i] = Scalar.shl_each(a[i], bits[i]);
        fn shr_each(a: V, bits: V)[i] = Scalar.shr_each(a[i], bits[i]);
    }
}

impl IfmaLanes for EmulatedIfma {
    by_lane! {
        fn mul_add_low52(sum: V, a: V, b: V)[i] =
            sum[i].wrapping_add((product52(a[i], b[i]) % (1 << 52)) as u64);
        fn mul_add_high52(sum: V, a: V, b: V)[i] =
            sum[i].wrapping_add((product52(a[i], b[i]) >> 52) as u64);
        fn lookup(table: V, index: V)[i] = table[(index[i] % 8) as usize];
        fn add_masked(x: V, extra: V, mask: u8)[i] =
            if mask >> i & 1 == 1 { x[i].wrapping_add(extra[i]) } else { x[i] };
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

//! Two lanes of doubles in portable code, for the Fourier transform of the scalar back end.

use super::{BitLanes, FloatLanes, FourierLanes, Isa, Lanes};
use bytemuck::cast;

type V = [f64; 2];

/// The compiler keeps both lanes in one register where every CPU of the target has such: SSE2 or NEON.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TwoLanes;

/// Defines methods that apply an operator to each lane, as doubles or as integers.
macro_rules! lane_by_lane {
    ($($name:ident: |$a:ident, $b:ident: $type:ty| $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: V, b: V) -> V {
            let (a, b): ([$type; 2], [$type; 2]) = (cast(a), cast(b));
            let lane = |$a: $type, $b: $type| $result;
            cast([lane(a[0], b[0]), lane(a[1], b[1])])
        }
    )*};
}

impl Isa for TwoLanes {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Lanes<u64> for TwoLanes {
    type Vector = V;
    type Packed = [u32; 4];

    #[inline(always)]
    fn splat(self, word: u64) -> V {
        [f64::from_bits(word); 2]
    }

    #[inline(always)]
    fn repeat(self, words: &[u64]) -> V {
        cast([words[0], words[1]])
    }

    #[inline(always)]
    fn zip(self, a: V, b: V) -> (V, V) {
        ([a[0], b[0]], [a[1], b[1]])
    }

    #[inline(always)]
    fn unzip(self, a: V, b: V) -> (V, V) {
        self.zip(a, b)
    }

    #[inline(always)]
    fn slide(self, before: V, now: V, lanes: usize) -> V {
        if lanes == 0 { now } else { [before[1], now[0]] }
    }
}

impl BitLanes for TwoLanes {
    lane_by_lane! {
        and: |a, b: u64| a & b;
        or: |a, b: u64| a | b;
        shl_each: |a, bits: u64| a.unbounded_shl(bits as u32);
        shr_each: |a, bits: u64| a.unbounded_shr(bits as u32);
    }
}

impl FloatLanes for TwoLanes {
    lane_by_lane! {
        fadd: |a, b: f64| a + b;
        fsub: |a, b: f64| a - b;
        fmul: |a, b: f64| a * b;
        add_bits: |a, b: u64| a.wrapping_add(b);
        xor_bits: |a, b: u64| a ^ b;
    }
}

impl FourierLanes for TwoLanes {
    #[inline(always)]
    fn exchange(self, [a, b]: V, _distance: usize) -> V {
        [b, a]
    }

    #[inline(always)]
    fn trade(self, a: V, b: V, _distance: usize) -> [V; 2] {
        self.zip(a, b).into()
    }

    #[inline(always)]
    fn start_step(self) {
        core::hint::black_box(());
    }
}

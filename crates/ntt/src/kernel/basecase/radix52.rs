//! Between limbs and the digits of 52 bits that IFMA multiplies.
//!
//! Eight digits are 52 bytes. Digit `i` of them starts `52 i % 16 <= 12` bits into a piece of 16 bits,
//! so four pieces hold it.

use crate::kernel::limbs::packing::add_rippling;
use bytemuck::{cast, cast_slice, cast_slice_mut};
use modmath_core::isa::IfmaLanes;

const BITS: usize = 52;
/// How far into its first piece each digit starts.
const OFFSETS: [u64; 8] = [0, 4, 8, 12, 0, 4, 8, 12];

/// The most limbs that fit in that many digits.
#[inline(always)]
pub(super) const fn whole_limbs(digits: usize) -> usize {
    digits * BITS / 64
}

/// Eight digits are 6.5 limbs.
#[inline(always)]
pub(super) const fn vectors_for(limbs: usize) -> usize {
    (2 * limbs).div_ceil(13)
}

/// Digits `8 index ..` of `limbs`, which continue with zeros. IFMA ignores the junk above each.
#[inline(always)]
pub(super) fn digits<L: IfmaLanes>(lanes: L, limbs: &[u64], index: usize) -> L::Vector {
    const SPREAD: [u16; 32] = {
        let (mut sources, mut i) = ([0; 32], 0);
        while i < 32 {
            sources[i] = (i / 4 * BITS / 16 + i % 4) as u16;
            i += 1;
        }
        sources
    };
    let bytes = cast_slice(limbs).get(index * BITS..).unwrap_or_default();
    lanes.shr_each(lanes.pick_pieces(lanes.load_bytes(bytes), SPREAD), lanes.set(OFFSETS))
}

/// Undoes the spreading for every other digit, from the `first`. Those share no piece.
const fn gathering(first: usize) -> [u16; 32] {
    let (mut sources, mut i) = ([32; 32], 0);
    while i < 32 {
        if i / 4 % 2 == first {
            sources[i / 4 * BITS / 16 + i % 4] = i as u16;
        }
        i += 1;
    }
    sources
}

/// Carries the sums of a product's columns into its limbs, eight at a time.
pub(super) struct Writer<L: IfmaLanes> {
    lanes: L,
    last_high: L::Vector,
    /// What the last sums had above 52 bits.
    last_spill: L::Vector,
    ripple: u32,
}

impl<L: IfmaLanes> Writer<L> {
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        Self { lanes, last_high: lanes.splat(0), last_spill: lanes.splat(0), ripple: 0 }
    }

    /// Takes the sums of the low and the high halves of the products in columns `8 index ..`. Twelve
    /// bytes after those are cleared, so the calls must come in order, up to the end of `out`.
    #[inline(always)]
    pub fn write(&mut self, out: &mut [u64], index: usize, low: L::Vector, high: L::Vector) {
        let (lanes, mask) = (self.lanes, self.lanes.splat((1 << BITS) - 1));
        let sum = lanes.add(low, lanes.slide(self.last_high, high, 1));
        let spill = lanes.shr(sum, BITS as u32);
        let from_below = lanes.slide(self.last_spill, spill, 1);
        let digits = add_rippling(lanes, lanes.and(sum, mask), from_below, mask, &mut self.ripple);
        (self.last_high, self.last_spill) = (high, spill);

        let shifted = lanes.shl_each(digits, lanes.set(OFFSETS));
        let even = lanes.pick_pieces(shifted, const { gathering(0) });
        let odd = lanes.pick_pieces(shifted, const { gathering(1) });
        store(&mut cast_slice_mut(out)[index * BITS..], cast(lanes.or(even, odd)));
    }
}

/// Fills the first 64 of `out`, or all of it: a multiple of four bytes. A masked store would hold up
/// the loads of whatever lies just after, which is often an operand.
#[inline(always)]
fn store(out: &mut [u8], bytes: [u8; 64]) {
    if let Some(whole) = out.first_chunk_mut() {
        return *whole = bytes;
    }
    let len = out.len();
    unrolled!(step in [0 1 2 3] < 4, {
        let size = 32 >> step;
        if len & size != 0 {
            let start = len & !(2 * size - 1);
            out[start..start + size].copy_from_slice(&bytes[start..start + size]);
        }
    });
}

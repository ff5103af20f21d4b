//! Loops on limbs: arithmetic, shifts, schoolbook division and roots, Lehmer's steps, and unpacking into digits of fewer bits.

mod arithmetic;
pub(crate) mod division;
pub(crate) mod lehmer;
pub(super) mod packing;
mod shift;
pub(crate) mod square_root;

pub(crate) use arithmetic::*;
pub(crate) use shift::*;
pub use {arithmetic::trimmed, shift::bit_len, shift::byte_len};

use crate::runtime::InstructionSet;
use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};
use modmath_core::isa::BitLanes;

/// The digits in that many limbs.
pub(crate) fn digit_count(limbs: usize, bits: u32) -> usize {
    if bits == 64 { limbs } else { (limbs as u64 * 64).div_ceil(bits.into()) as usize }
}

/// The largest digit.
#[inline(always)]
pub(crate) fn digit_mask(bits: u32) -> u64 {
    u64::MAX >> (64 - bits)
}

/// Fills `digits`, a multiple of 64, from `limbs[first..]` followed by zeros. `bits` is below 64.
pub(crate) fn unpack(
    isa: InstructionSet,
    digits: &mut [u64],
    limbs: &[u64],
    first: usize,
    bits: u32,
) {
    // Vectors read up to a limb before their digits, and eight after.
    let is_inside = first > 0 && first + digits.len() / 64 * bits as usize + 8 <= limbs.len();
    let around = &limbs[first.saturating_sub(1)..];
    match isa {
        _ if !is_inside || bits < 56 => unpack_one_by_one(digits, &limbs[first..], bits),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) => unpack_on(lanes, digits, around, bits),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) => unpack_on(lanes, digits, around, bits),
        #[cfg(neon)]
        InstructionSet::Neon(lanes) => unpack_on(lanes, digits, around, bits),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) => unpack_on(lanes, digits, around, bits),
        InstructionSet::Scalar => unpack_one_by_one(digits, &limbs[first..], bits),
    }
}

/// The digits start at `limbs[1]`. Eight of them are `bits` bytes, and digit `i` of those starts
/// `i (64 - bits) < 64` bits before their word `i`: so it is the top of one word and the bottom of
/// the next.
fn unpack_on<L: BitLanes>(lanes: L, digits: &mut [u64], limbs: &[u64], bits: u32) {
    lanes.enter(
        #[inline(always)]
        move || {
            let early: [u64; 8] = std::array::from_fn(|i| i as u64 * u64::from(64 - bits));
            let (late, mask) = (early.map(|early| 64 - early), lanes.splat(digit_mask(bits)));
            let bytes: &[u8] = cast_slice(limbs);
            for (index, eight) in digits.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let bytes = &bytes[index * bits as usize..][..72];
                for (k, slot) in cast_slice_mut(eight).iter_mut().enumerate() {
                    let words = |skip: usize| {
                        pod_read_unaligned(&bytes[8 * (k * L::COUNT + skip)..][..8 * L::COUNT])
                    };
                    let low = lanes.shr_each(words(0), lanes.load(&cast_slice(&late)[k]));
                    let high = lanes.shl_each(words(1), lanes.load(&cast_slice(&early)[k]));
                    lanes.store(slot, lanes.and(lanes.or(low, high), mask));
                }
            }
        },
    );
}

fn unpack_one_by_one(digits: &mut [u64], limbs: &[u64], bits: u32) {
    let (mut limbs, mask) = (limbs.iter(), digit_mask(bits));
    let (mut held, mut held_bits) = (0u64, 0);
    for digit in digits {
        if held_bits >= bits {
            *digit = held & mask;
            (held, held_bits) = (held >> bits, held_bits - bits);
        } else {
            let limb = limbs.next().copied().unwrap_or(0);
            *digit = (held | limb << held_bits) & mask;
            (held, held_bits) = (limb >> (bits - held_bits), held_bits + 64 - bits);
        }
    }
}

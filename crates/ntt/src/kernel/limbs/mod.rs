//! Between limbs and digits of fewer bits.

pub(super) mod packing;

use crate::runtime::InstructionSet;
use modmath_core::isa::IfmaLanes;
use packing::Packing;

/// The digits in that many limbs.
pub(crate) fn digit_count(limbs: usize, bits: u32) -> usize {
    if bits == 64 { limbs } else { (limbs as u64 * 64).div_ceil(bits.into()) as usize }
}

/// The largest digit.
#[inline(always)]
pub(crate) fn digit_mask(bits: u32) -> u64 {
    u64::MAX >> (64 - bits)
}

/// Fills `digits`, whole vectors of them, from `limbs` followed by zeros. `bits` is below 64.
pub(crate) fn unpack(isa: InstructionSet, digits: &mut [u64], limbs: &[u64], bits: u32) {
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) if bits >= 52 => unpack_on(lanes, digits, limbs, bits),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if bits >= 52 => unpack_on(lanes, digits, limbs, bits),
        _ => unpack_one_by_one(digits, limbs, bits),
    }
}

fn unpack_on<L: IfmaLanes>(lanes: L, digits: &mut [u64], limbs: &[u64], bits: u32) {
    lanes.enter(
        #[inline(always)]
        move || Packing::new(lanes, bits).unpack_all(bytemuck::cast_slice_mut(digits), limbs),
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

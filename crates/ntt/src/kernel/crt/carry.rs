//! From terms of three mixed-radix digits to the limbs of their sum, each term some bits above the
//! one before.

use super::carry_in_steps::{Columns, GROUP, cofactors};
use super::{Digits, carry_ifma};
use crate::kernel::limbs::digit_mask;
use crate::runtime::InstructionSet;
use modmath_core::isa::Isa;

/// Fills `limbs` with `carry` plus the terms, spaced `bits` apart, and returns the carry out.
/// `radices` are the first two, each below 2^60, and a term is below 2^150.
pub(crate) fn to_limbs(
    isa: InstructionSet,
    limbs: &mut [u64],
    terms: Digits<u64>,
    radices: [u64; 2],
    bits: u32,
    carry: u128,
) -> u128 {
    let suits_vectors = bits >= 56 && radices[0] < 1 << 49;
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) if suits_vectors => {
            carry_ifma::to_limbs(lanes, limbs, terms, radices, bits, carry)
        }
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if suits_vectors => {
            carry_ifma::to_limbs(lanes, limbs, terms, radices, bits, carry)
        }
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) if suits_vectors => lanes.enter(
            #[inline(always)]
            move || match bits {
                // Telling the compiler the range folds away masks and packing.
                64 => by_groups(limbs, terms, radices, 64, carry),
                _ => by_groups(limbs, terms, radices, bits.clamp(56, 63), carry),
            },
        ),
        // The wider back ends multiply and shift words with fewer moves too.
        _ => isa.vectorize(
            #[inline(always)]
            || one_by_one(limbs, terms, radices, bits, carry),
        ),
    }
}

/// In steps where that works, and else one by one.
#[inline(always)]
fn by_groups(
    limbs: &mut [u64],
    terms: Digits<u64>,
    radices: [u64; 2],
    bits: u32,
    mut carry: u128,
) -> u128 {
    let (cofactors, mut columns) = (cofactors(radices), Columns::EMPTY);
    let groups = [terms[0], terms[1], terms[2]].map(|digits| digits.as_chunks::<GROUP>().0);
    for (index, limbs) in limbs.chunks_mut(bits as usize).enumerate() {
        let [v0, v1, v2] = [&groups[0][index], &groups[1][index], &groups[2][index]];
        let done = match cofactors {
            Some(cofactors) if limbs.len() == bits as usize => {
                columns.add_up(limbs, [v0, v1, v2], cofactors, bits, carry)
            }
            _ => None,
        };
        carry = done.unwrap_or_else(|| {
            to_limbs(InstructionSet::Scalar, limbs, &[v0, v1, v2], radices, bits, carry)
        });
    }
    carry
}

#[inline(always)]
fn one_by_one(
    limbs: &mut [u64],
    terms: Digits<u64>,
    radices: [u64; 2],
    bits: u32,
    carry: u128,
) -> u128 {
    let both = u128::from(radices[0]) * u128::from(radices[1]);
    let places = [radices[0], both as u64, (both >> 64) as u64];
    let terms = terms[0].iter().zip(terms[1]).zip(terms[2]).map(|((&v0, &v1), &v2)| [v0, v1, v2]);
    let mut carry = [carry as u64, (carry >> 64) as u64];
    if bits == 64 {
        for (limb, term) in limbs.iter_mut().zip(terms) {
            [*limb, carry[0], carry[1]] = value(term, places, carry);
        }
    } else {
        // `held` has the low bits of the limb that is being filled.
        let (mut limbs, mut held, mut held_bits) = (limbs.iter_mut(), 0, 0);
        for term in terms {
            let [low, middle, high] = value(term, places, carry);
            carry = [low >> bits | middle << (64 - bits), middle >> bits | high << (64 - bits)];
            let digit = low & digit_mask(bits);
            held |= digit << held_bits;
            held_bits += bits;
            if held_bits >= 64 {
                held_bits -= 64;
                let Some(limb) = limbs.next() else { break };
                (*limb, held) = (held, digit >> (bits - held_bits));
            }
        }
    }
    u128::from(carry[1]) << 64 | u128::from(carry[0])
}

/// The three limbs of `v0 + p0 v1 + p0 p1 v2 + carry`, given `p0` and the limbs of `p0 p1`.
///
/// The carry is added last and limb by limb, or the compiler would make every addition wait for it.
#[inline(always)]
fn value([v0, v1, v2]: [u64; 3], places: [u64; 3], carry: [u64; 2]) -> [u64; 3] {
    let times = |digit: u64, place: u64| u128::from(digit) * u128::from(place);
    let low = u128::from(v0) + times(v1, places[0]) + times(v2, places[1]);
    let high = times(v2, places[2]);
    let (bottom, overflow) = (low as u64).overflowing_add(carry[0]);
    let rising = ((low >> 64) as u64).wrapping_add(carry[1]).wrapping_add(overflow.into());
    let (middle, overflow) = (high as u64).overflowing_add(rising);
    [bottom, middle, ((high >> 64) as u64).wrapping_add(overflow.into())]
}

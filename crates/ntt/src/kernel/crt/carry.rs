//! From terms of three mixed-radix digits to the limbs of their sum, each term some bits above the
//! one before.

use super::{Digits, carry_ifma};
use crate::kernel::limbs::digit_mask;
use crate::runtime::InstructionSet;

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
    let suits_ifma = bits >= 56 && radices[0] < 1 << 49;
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) if suits_ifma => {
            carry_ifma::to_limbs(lanes, limbs, terms, radices, bits, carry)
        }
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if suits_ifma => {
            carry_ifma::to_limbs(lanes, limbs, terms, radices, bits, carry)
        }
        _ => one_by_one(limbs, terms, radices, bits, carry),
    }
}

fn one_by_one(
    limbs: &mut [u64],
    terms: Digits<u64>,
    radices: [u64; 2],
    bits: u32,
    mut carry: u128,
) -> u128 {
    if bits == 64 {
        for (limb, term) in limbs.iter_mut().zip(values(terms, radices)) {
            (carry, *limb) = term(carry);
        }
        return carry;
    }
    let mut limbs = limbs.iter_mut();
    let (mut held, mut held_bits) = (0u64, 0);
    for term in values(terms, radices) {
        let (high, low) = term(carry);
        let digit = low & digit_mask(bits);
        carry = high << (64 - bits) | u128::from(low >> bits);
        held |= digit << held_bits;
        held_bits += bits;
        if held_bits >= 64 {
            held_bits -= 64;
            if let Some(limb) = limbs.next() {
                *limb = held;
            }
            held = digit >> (bits - held_bits);
        }
    }
    carry
}

/// For each term, a function that adds a carry below 2^127 to it and gives the sum's high part and
/// low limb.
#[inline]
fn values(
    terms: Digits<u64>,
    radices: [u64; 2],
) -> impl Iterator<Item = impl Fn(u128) -> (u128, u64)> {
    let (first, both) = (u128::from(radices[0]), u128::from(radices[0]) * u128::from(radices[1]));
    let digits = terms[0].iter().zip(terms[1]).zip(terms[2]);
    digits.map(move |((&v0, &v1), &v2)| {
        let low =
            u128::from(v0) + u128::from(v1) * first + u128::from(v2) * u128::from(both as u64);
        let high = u128::from(v2) * (both >> 64);
        move |carry: u128| (high + ((low + carry) >> 64), (low + carry) as u64)
    })
}

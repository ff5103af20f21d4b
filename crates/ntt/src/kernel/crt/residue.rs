//! Mixed-radix digits to their residue modulo a number of up to 50 bits, on vectors.

use super::Digits;
use crate::runtime::InstructionSet;
use bytemuck::{Zeroable, cast_slice};
use modmath_core::DoubleModulus;
use modmath_core::double::Fma;
use modmath_core::field::Field;
use modmath_core::isa::{FmaLanes, IfmaLanes, Lanes, Word};

/// Fills `out` with the sums of `digits[k] * places[k]` modulo `modulus`, where `places[0] = 1`.
/// The digits are below 2^49, and go on to a whole vector. Returns `false`, with nothing done, if
/// the back end, the modulus or the number of places does not suit.
pub(crate) fn weighted_sums<T: Word>(
    isa: InstructionSet,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: &[u64],
) -> bool {
    match *places {
        [a] => with_places(isa, modulus, out, digits, [a]),
        [a, b] => with_places(isa, modulus, out, digits, [a, b]),
        [a, b, c] => with_places(isa, modulus, out, digits, [a, b, c]),
        _ => false,
    }
}

fn with_places<T: Word, const N: usize>(
    isa: InstructionSet,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: [u64; N],
) -> bool {
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) => in_integers(lanes, modulus, out, digits, places),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) => in_doubles(lanes, modulus, out, digits, places),
        #[cfg(neon)]
        InstructionSet::Neon(lanes) => in_doubles(lanes, modulus, out, digits, places),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) => in_integers(lanes, modulus, out, digits, places),
        InstructionSet::Scalar => false,
    }
}

/// Shoup's products with one quotient. Each is short by less than 9/8, which leaves less than four
/// times the modulus.
#[cfg_attr(all(neon, not(test)), expect(dead_code, reason = "NEON has no IFMA"))]
fn in_integers<L: IfmaLanes, T: Word, const N: usize>(
    lanes: L,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: [u64; N],
) -> bool {
    if !(2..1 << 50).contains(&modulus) {
        return false;
    }
    let quotients = places.map(|place| ((u128::from(place) << 52) / u128::from(modulus)) as u64);
    map_digits(
        lanes,
        out,
        digits,
        #[inline(always)]
        move |digits: [L::Vector; N]| {
            let (mut sum, mut quotient) = (digits[0], lanes.splat(0));
            unrolled!(k in [0 1 2] < N, {
                quotient = lanes.mul_add_high52(quotient, digits[k], lanes.splat(quotients[k]));
                if k > 0 {
                    sum = lanes.mul_add_low52(sum, digits[k], lanes.splat(places[k]));
                }
            });
            let rest = lanes.mul_add_low52(sum, quotient, lanes.splat(modulus.wrapping_neg()));
            let rest = lanes.and(rest, lanes.splat((1 << 52) - 1));
            let rest = lanes.sub_if_possible(rest, lanes.splat(2 * modulus));
            lanes.sub_if_possible(rest, lanes.splat(modulus))
        },
    );
    true
}

/// Each product is below the modulus, so the sum is unreduced.
fn in_doubles<L: FmaLanes, T: Word, const N: usize>(
    lanes: L,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: [u64; N],
) -> bool {
    let Ok(ring) = DoubleModulus::new(modulus as f64) else { return false };
    let Some(field) = Fma::new(lanes, &ring) else { return false };
    map_digits(
        lanes,
        out,
        digits,
        #[inline(always)]
        move |digits: [L::Vector; N]| {
            let mut sum = field.import_digit(digits[0]);
            unrolled!(k in [0 1 2] < N - 1, {
                let place = field.factor(field.splat(places[k + 1]));
                sum = lanes.fadd(sum, field.mul(field.import_digit(digits[k + 1]), place));
            });
            field.to_canonical(field.reduce_partly(sum))
        },
    );
    true
}

fn map_digits<L: Lanes<u64>, T: Word, const N: usize>(
    lanes: L,
    out: &mut [T],
    digits: Digits<u64>,
    residues: impl Fn([L::Vector; N]) -> L::Vector,
) {
    let count = out.len().div_ceil(L::COUNT);
    lanes.enter(
        #[inline(always)]
        move || {
            let (mut places, residues): ([&[L::Packed]; N], _) = ([&[]; N], residues);
            unrolled!(k in [0 1 2] < N, { places[k] = &cast_slice(digits[k])[..count] });
            let (whole, rest) = out.split_at_mut(out.len() / L::COUNT * L::COUNT);
            for (i, out) in whole.chunks_exact_mut(L::COUNT).enumerate() {
                narrow(out, cast_slice(&[residues(column(lanes, &places, i))]));
            }
            if !rest.is_empty() {
                narrow(rest, cast_slice(&[residues(column(lanes, &places, count - 1))]));
            }
        },
    );
}

#[inline(always)]
fn column<L: Lanes<u64>, const N: usize>(
    lanes: L,
    places: &[&[L::Packed]; N],
    i: usize,
) -> [L::Vector; N] {
    let mut digits = [L::Vector::zeroed(); N];
    unrolled!(k in [0 1 2] < N, { digits[k] = lanes.load(&places[k][i]) });
    digits
}

#[inline(always)]
fn narrow<T: Word>(out: &mut [T], words: &[u64]) {
    for (item, &word) in out.iter_mut().zip(words) {
        *item = T::truncate(word);
    }
}

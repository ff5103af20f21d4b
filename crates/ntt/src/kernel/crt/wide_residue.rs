//! Mixed-radix digits to their residue modulo a number of 51 to 64 bits, in a loop that the compiler
//! vectorizes.
//!
//! Doubles give the quotient, and wrapping words the remainder. That may be negative, and its word has
//! no room for a sign. But if the remainder is large, the quotient's fraction tells.

use super::Digits;
use crate::runtime::InstructionSet;
use modmath_core::isa::Word;

/// A double from 2^52 to 2^53 keeps a whole number in its low 52 bits.
const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds any `|x| <= 2^51` to a whole number.
const ROUNDER: f64 = 1.5 * TWO_52;

/// The constants for sums of three or four digits below 2^49, each times its place.
#[derive(Clone, Copy)]
pub(crate) struct WideSums {
    isa: InstructionSet,
    modulus: u64,
    /// Each within half the modulus of zero.
    places: [i64; 4],
    /// Each place over the modulus, to within `2^-55 + 2^-64`.
    ratios: [f64; 4],
}

impl WideSums {
    /// `places[0]` is 1. Nothing if the modulus or the number of places does not suit, or for the
    /// scalar back end, where the rounding mode may not be ours.
    pub fn new(isa: InstructionSet, modulus: u64, places: &[u64]) -> Option<Self> {
        let suits =
            isa != InstructionSet::Scalar && modulus >> 50 != 0 && (3..=4).contains(&places.len());
        suits.then(|| {
            let centred = |&place: &u64| {
                place.wrapping_sub(if place > modulus / 2 { modulus } else { 0 }) as i64
            };
            let places = std::array::from_fn(|k| places.get(k).map_or(0, centred));
            let ratio = |place: i64| {
                let size = ((u128::from(place.unsigned_abs()) << 64) / u128::from(modulus)) as u64;
                (size as f64 / (1u128 << 64) as f64).copysign(place as f64)
            };
            Self { isa, modulus, places, ratios: places.map(ratio) }
        })
    }

    /// Fills `out` with the residues.
    pub fn write<T: Word>(self, out: &mut [T], digits: Digits<u64>) {
        match *digits {
            [a, b, c] => self.write_with(out, [a, b, c]),
            _ => self.write_with(out, [digits[0], digits[1], digits[2], digits[3]]),
        }
    }

    /// The quotient is within 1/4 of the true one before it is rounded. So the remainder has the sign of a
    /// fraction above 1/4, and is otherwise below half the modulus in size.
    fn write_with<T: Word, const N: usize>(self, out: &mut [T], digits: [&[u64]; N]) {
        self.isa.vectorize(
            #[inline(always)]
            move || {
                let (Self { modulus, places, ratios, .. }, mut digits) = (self, digits);
                unrolled!(k in [0 1 2 3] < N, { digits[k] = &digits[k][..out.len()] });
                let to_double = |digit: u64| f64::from_bits(digit | TWO_52.to_bits()) - TWO_52;
                for i in 0..out.len() {
                    let (mut sum, mut quotient) =
                        (digits[0][i], to_double(digits[0][i]) * ratios[0]);
                    unrolled!(k in [0 1 2] < N - 1, {
                        sum = sum.wrapping_add(digits[k + 1][i].wrapping_mul(places[k + 1] as u64));
                        quotient += to_double(digits[k + 1][i]) * ratios[k + 1];
                    });
                    let rounded = quotient + ROUNDER;
                    let whole = rounded.to_bits().wrapping_sub(ROUNDER.to_bits());
                    let (rest, fraction) = (
                        sum.wrapping_sub(whole.wrapping_mul(modulus)),
                        quotient - (rounded - ROUNDER),
                    );
                    let signed = if fraction.abs() > 0.25 { fraction.to_bits() } else { rest };
                    out[i] = T::truncate(rest.wrapping_add((signed as i64 >> 63) as u64 & modulus));
                }
            },
        );
    }
}

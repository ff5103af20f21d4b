//! Mixed-radix digits to their residue modulo a number of up to 64 bits, in a loop that the compiler
//! vectorizes.
//!
//! Doubles give the quotient, and wrapping words the remainder. That may be negative, and its word has
//! no room for a sign. But if the remainder is large, the quotient's fraction tells.

use super::Digits;
use crate::kernel::Centring;
use crate::kernel::doubles::{from_signed, nearest_whole};
use crate::runtime::InstructionSet;
use modmath_core::isa::Word;

/// The constants for sums of two to four digits, each times its place.
#[derive(Clone, Copy)]
pub(crate) struct WideSums {
    isa: InstructionSet,
    /// 0 stands for 2^64.
    modulus: u64,
    /// Each within half the modulus of zero.
    places: [i64; 4],
    /// Each place over the modulus, to within `2^-55 + 2^-64`.
    ratios: [f64; 4],
}

impl WideSums {
    /// For the modulus `largest + 1`, from 2 up. The `places` are residues, and the first is 1.
    pub fn new(isa: InstructionSet, largest: u64, places: &[u64]) -> Self {
        let centred = |&place: &u64| Centring { largest }.centred(place);
        // Modulo 2, centring would turn the first place into -1.
        let places =
            std::array::from_fn(|k| if k == 0 { 1 } else { places.get(k).map_or(0, centred) });
        let ratio = |place: i64| {
            let size = (u128::from(place.unsigned_abs()) << 64) / (u128::from(largest) + 1);
            (size as u64 as f64 / (1u128 << 64) as f64).copysign(place as f64)
        };
        Self { isa, modulus: largest.wrapping_add(1), places, ratios: places.map(ratio) }
    }

    /// Fills `out` with the residues. The `digits` are signed words. They must be so small that a sum's quotient by the
    /// modulus, as doubles compute it, is off by less than 1/4. docs/exactness.md shows that for up to four digits below 2^49
    /// and a modulus from 2^50 up, and for the digits beside an approximation.
    pub fn write<T: Word>(self, out: &mut [T], digits: Digits<u64>) {
        match *digits {
            [a, b] => self.write_with(out, [a, b]),
            [a, b, c] => self.write_with(out, [a, b, c]),
            _ => self.write_with(out, [digits[0], digits[1], digits[2], digits[3]]),
        }
    }

    /// The remainder has the sign of a fraction above 1/4, and is otherwise below half the modulus in size.
    fn write_with<T: Word, const N: usize>(self, out: &mut [T], digits: [&[u64]; N]) {
        self.isa.vectorize(
            #[inline(always)]
            move || {
                let (Self { modulus, places, ratios, .. }, mut digits) = (self, digits);
                unrolled!(k in [0 1 2 3] < N, { digits[k] = &digits[k][..out.len()] });
                for i in 0..out.len() {
                    let (mut sum, mut quotient) =
                        (digits[0][i], from_signed(digits[0][i]) * ratios[0]);
                    unrolled!(k in [0 1 2] < N - 1, {
                        sum = sum.wrapping_add(digits[k + 1][i].wrapping_mul(places[k + 1] as u64));
                        quotient += from_signed(digits[k + 1][i]) * ratios[k + 1];
                    });
                    let (whole, rounded) = nearest_whole(quotient);
                    let (rest, fraction) =
                        (sum.wrapping_sub(whole.wrapping_mul(modulus)), quotient - rounded);
                    let signed = if fraction.abs() > 0.25 { fraction.to_bits() } else { rest };
                    out[i] = T::truncate(rest.wrapping_add((signed as i64 >> 63) as u64 & modulus));
                }
            },
        );
    }
}

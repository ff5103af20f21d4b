//! Mixed-radix digits to their residue modulo a number of up to 50 bits, on vectors of doubles.

use super::Digits;
use super::views::vectors;
use crate::backend::Proof;
use modmath_core::lanes::{Factor, Field, Float, FloatLanes, Word};

/// Fills `out` with the sums of `digits[k] * places[k]` modulo `modulus`, where `places[0] = 1`.
/// The digits go on to a whole vector. Returns `false`, with nothing done, if the back end, the
/// modulus or the number of places does not suit.
pub(crate) fn weighted_sums<T: Word>(
    proof: Proof,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: &[u64],
) -> bool {
    match proof {
        #[cfg(target_arch = "x86_64")]
        Proof::Avx512(lanes) => on_lanes(lanes, modulus, out, digits, places),
        #[cfg(target_arch = "x86_64")]
        Proof::Avx2(lanes) => on_lanes(lanes, modulus, out, digits, places),
        #[cfg(neon)]
        Proof::Neon(lanes) => on_lanes(lanes, modulus, out, digits, places),
        _ => false,
    }
}

fn on_lanes<L: FloatLanes, T: Word>(
    lanes: L,
    modulus: u64,
    out: &mut [T],
    digits: Digits<u64>,
    places: &[u64],
) -> bool {
    let Some(field) = Float::new(lanes, modulus) else { return false };
    match *places {
        [_] => sums(field, out, digits, []),
        [_, a] => sums(field, out, digits, [a]),
        [_, a, b] => sums(field, out, digits, [a, b]),
        _ => return false,
    }
    true
}

/// A digit is below 2^49 and each product below the modulus, so the sum is loose.
fn sums<L: FloatLanes, T: Word, const N: usize>(
    field: Float<L>,
    out: &mut [T],
    digits: Digits<u64>,
    places: [u64; N],
) {
    let (lanes, count) = (field.lanes(), out.len().div_ceil(L::COUNT));
    let place = |k: usize| &vectors::<Float<L>>(digits[k])[..count];
    let (units, upper): (_, [_; N]) = (place(0), std::array::from_fn(|k| place(k + 1)));
    lanes.enter(
        #[inline(always)]
        move || {
            let mut factors: [Factor<Float<L>>; N] = [[field.splat(0); 2]; N];
            unrolled!(k < N, { factors[k] = field.factor(field.splat(places[k])) });
            for (i, out) in out.chunks_mut(L::COUNT).enumerate() {
                let mut sum = field.import_plain(lanes.load(&units[i]));
                unrolled!(k < N, {
                    sum = lanes.fadd(
                        sum,
                        field.mul(field.import_plain(lanes.load(&upper[k][i])), factors[k]),
                    );
                });
                let residues = [field.export(field.tighten(sum))];
                // The whole vector is the same copy, with a length that the compiler knows.
                match out.get_mut(..L::COUNT) {
                    Some(whole) => narrow(whole, bytemuck::cast_slice(&residues)),
                    None => narrow(out, bytemuck::cast_slice(&{ residues })),
                }
            }
        },
    );
}

#[inline(always)]
fn narrow<T: Word>(out: &mut [T], words: &[u64]) {
    for (item, &word) in out.iter_mut().zip(words) {
        *item = T::truncate(word);
    }
}

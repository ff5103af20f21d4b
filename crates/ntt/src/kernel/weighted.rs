//! Mixed-radix digits to their residue modulo a number of up to 50 bits, on vectors of doubles.

use super::Digits;
use super::views::{vectors, vectors_mut};
use crate::backend::Proof;
use modmath_core::lanes::{Field, Float, FloatLanes};

/// Fills `out`, whole vectors, with `digits[0] + digits[1] places[0] + ...` modulo `modulus`, for up
/// to three `places` below it. Does nothing and says so if the back end or the modulus does not suit.
pub(crate) fn weighted_sums(
    proof: Proof,
    modulus: u64,
    out: &mut [u64],
    digits: Digits<u64>,
    places: &[u64],
) -> bool {
    match proof {
        #[cfg(target_arch = "x86_64")]
        Proof::Avx512(lanes) => on_lanes(lanes, modulus, out, digits, places),
        #[cfg(target_arch = "x86_64")]
        Proof::Avx2(lanes) => on_lanes(lanes, modulus, out, digits, places),
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        Proof::Neon(lanes) => on_lanes(lanes, modulus, out, digits, places),
        _ => false,
    }
}

/// A digit is below 2^49 and each product below the modulus, so the sum is loose.
fn on_lanes<L: FloatLanes>(
    lanes: L,
    modulus: u64,
    out: &mut [u64],
    digits: Digits<u64>,
    places: &[u64],
) -> bool {
    let Some(field) = Float::new(lanes, modulus).filter(|_| places.len() <= 3) else {
        return false;
    };
    lanes.enter(
        #[inline(always)]
        move || {
            let mut factors = [[field.splat(0); 2]; 3];
            for (factor, &place) in factors.iter_mut().zip(places) {
                *factor = field.factor(field.splat(place));
            }
            for (i, slot) in vectors_mut::<Float<L>>(out).iter_mut().enumerate() {
                let mut sum = field.import_plain(lanes.load(&vectors::<Float<L>>(digits[0])[i]));
                for (digits, &factor) in digits[1..=places.len()].iter().zip(&factors) {
                    let digit = field.import_plain(lanes.load(&vectors::<Float<L>>(digits)[i]));
                    sum = lanes.fadd(sum, field.mul(digit, factor));
                }
                lanes.store(slot, field.export(field.tighten(sum)));
            }
        },
    );
    true
}

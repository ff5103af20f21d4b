//! Products of whole slices, by the one-lane method in a loop that the compiler vectorises.

use crate::correction::Correction;
use crate::isa::{Isa, Scalar, return_on_widest};

/// `a[i] = a[i] b[i]` modulo `modulus`.
pub(super) fn multiply(a: &mut [u32], b: &[u32], modulus: u32) {
    return_on_widest!(|lanes| multiply_on(lanes, a, b, modulus));
    multiply_on(Scalar, a, b, modulus);
}

fn multiply_on(lanes: impl Isa, a: &mut [u32], b: &[u32], modulus: u32) {
    lanes.enter(
        #[inline(always)]
        move || {
            let reciprocal = 1.0 / f64::from(modulus);
            for (a, &b) in a.iter_mut().zip(b) {
                // Rounding to nearest has a vector form, which the saturating `as` lacks. The
                // signed conversions do too, and are right for residues.
                let estimate = f64::from(a.cast_signed()) * f64::from(b.cast_signed()) * reciprocal;
                let multiple = nearest(estimate).wrapping_mul(modulus);
                let remainder = a.wrapping_mul(b).wrapping_sub(multiple); // in (-m, m)
                *a = remainder.wrapping_add(modulus).reduce_once(modulus);
            }
        },
    );
}

/// The whole number nearest to `x`, for `0 <= x < 2^32`.
#[inline(always)]
fn nearest(x: f64) -> u32 {
    (x + (1u64 << 52) as f64).to_bits() as u32
}

//! Products of whole slices, on the widest lanes that the CPU has.

use super::{DoubleModulus, Fma};
use crate::isa::{FmaLanes, return_on_widest};
use bytemuck::{cast_slice, cast_slice_mut};

/// Multiplies as many leading residues as lanes can, and returns how many that is.
pub(super) fn multiply(a: &mut [f64], b: &[f64], ring: &DoubleModulus) -> usize {
    return_on_widest!(|lanes| multiply_on(lanes, a, b, ring));
    0
}

fn multiply_on<L: FmaLanes>(lanes: L, a: &mut [f64], b: &[f64], ring: &DoubleModulus) -> usize {
    let Some(field) = Fma::new(lanes, ring) else { return 0 };
    let whole = a.len() / L::COUNT * L::COUNT;
    lanes.enter(
        #[inline(always)]
        move || {
            for (a, b) in cast_slice_mut(&mut a[..whole]).iter_mut().zip(cast_slice(&b[..whole])) {
                let product = field.mul_residues(lanes.load(a), lanes.load(b));
                lanes.store(a, product);
            }
        },
    );
    whole
}

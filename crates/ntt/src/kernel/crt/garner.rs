//! The steps of Garner's method, modulo one prime.

use super::Digits;
use crate::kernel::ntt::vectors::{broadcast, vectors, vectors_mut};
use crate::runtime::InstructionSet;
use modmath_core::field::Field;
use modmath_core::isa::Lanes;

#[inline(always)]
pub(in crate::kernel) fn next_digit<F: Field>(
    field: F,
    residues: &mut [F::Word],
    scale: [F::Word; 2],
    known: Digits<F::Word>,
    weights: &[[F::Word; 2]],
) {
    let (lanes, scale) = (field.lanes(), broadcast(field, scale));
    let len = residues.len();
    for (i, slot) in vectors_mut::<F>(residues).iter_mut().enumerate() {
        let mut digit = field.mul(field.as_unreduced(lanes.load(slot)), scale);
        for (k, &weight) in weights.iter().enumerate() {
            let earlier = field.import_small(lanes.load(&vectors::<F>(&known[k][..len])[i]));
            digit = field.add(digit, field.mul(earlier, broadcast(field, weight)));
        }
        lanes.store(slot, field.to_canonical(digit));
    }
}

#[inline(always)]
pub(in crate::kernel) fn only_digit<F: Field>(
    field: F,
    out: &mut [F::Word],
    residues: &[F::Word],
    scale: [F::Word; 2],
) {
    let (lanes, scale, residues) = (field.lanes(), broadcast(field, scale), vectors::<F>(residues));
    let (whole, rest) = out.split_at_mut(out.len() / F::LANES * F::LANES);
    for (slot, residue) in vectors_mut::<F>(whole).iter_mut().zip(residues) {
        lanes.store(
            slot,
            field.to_canonical(field.mul(field.as_unreduced(lanes.load(residue)), scale)),
        );
    }
    if !rest.is_empty() {
        let residue = lanes.load(&residues[whole.len() / F::LANES]);
        lanes
            .store_partial(rest, field.to_canonical(field.mul(field.as_unreduced(residue), scale)));
    }
}

/// Writes `low + radix * high` for each term: two digits of 32-bit primes as one. `high` may be empty.
pub(crate) fn join_digits(
    isa: InstructionSet,
    joined: &mut [u64],
    low: &[u32],
    high: &[u32],
    radix: u32,
) {
    isa.vectorize(
        #[inline(always)]
        move || {
            if high.is_empty() {
                joined.iter_mut().zip(low).for_each(|(joined, &low)| *joined = low.into());
            }
            for (joined, (&low, &high)) in joined.iter_mut().zip(low.iter().zip(high)) {
                *joined = u64::from(low) + u64::from(radix) * u64::from(high);
            }
        },
    );
}

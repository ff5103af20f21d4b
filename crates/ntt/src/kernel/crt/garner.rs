//! The steps of Garner's method, modulo one prime.

use super::Digits;
use crate::kernel::ntt::vectors::{broadcast, load_all, vectors, vectors_mut};
use crate::runtime::InstructionSet;
use modmath_core::field::Field;
use modmath_core::isa::Lanes;

#[inline(always)]
pub(in crate::kernel) fn next_digit<F: Field>(
    field: F,
    residues: &mut [F::Word],
    scale: [F::Word; 2],
    known: Digits<F::Word>,
    inverses: &[[F::Word; 2]],
) {
    let (lanes, scale) = (field.lanes(), broadcast(field, scale));
    let len = residues.len();
    // Each digit is one long chain of products, so several go together.
    for (i, slots) in vectors_mut::<F>(residues).as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let mut digits = load_all(field, slots);
        unrolled!(j in [0 1 2 3] < 4, { digits[j] = field.mul_partly_reduced(digits[j], scale) });
        for (k, &inverse) in inverses.iter().enumerate() {
            let earlier = load_all::<F, 4>(field, &vectors::<F>(&known[k][..len]).as_chunks().0[i]);
            unrolled!(j in [0 1 2 3] < 4, {
                digits[j] = field.mul_sum(digits[j], field.import_digit(earlier[j]), broadcast(field, inverse));
            });
        }
        unrolled!(j in [0 1 2 3] < 4, { lanes.store(&mut slots[j], field.to_canonical(digits[j])) });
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
        lanes.store(slot, field.to_canonical(field.mul_partly_reduced(lanes.load(residue), scale)));
    }
    if !rest.is_empty() {
        let residue = lanes.load(&residues[whole.len() / F::LANES]);
        lanes.store_partial(rest, field.to_canonical(field.mul_partly_reduced(residue, scale)));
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

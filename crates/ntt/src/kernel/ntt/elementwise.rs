//! Loops in which each word stands alone.

use super::vectors::{broadcast, vectors, vectors_mut};
use super::{Factors, Terms};
use bytemuck::cast_slice;
use modmath_core::field::{Field, Vector};
use modmath_core::isa::{Lanes, Word};

#[inline(always)]
pub(super) fn factor<F: Field>(field: F, canonical: u64) -> [F::Word; 2] {
    let [value, quotient] = field.factor(field.splat(canonical));
    let mut words = [F::Word::truncate(0); 2];
    field.lanes().store_partial(&mut words[..1], value);
    field.lanes().store_partial(&mut words[1..], quotient);
    words
}

#[inline(always)]
pub(super) fn scale_factors<F: Field>(
    field: F,
    values: &mut [F::Word],
    quotients: &mut [F::Word],
    source: Factors<F::Word>,
    by: u64,
) {
    let by = field.import_small(field.splat(by));
    let whole = values.len() / F::LANES * F::LANES;
    for start in (0..whole).step_by(F::LANES) {
        scale_some(field, values, quotients, source, by, start, F::LANES);
    }
    if whole < values.len() {
        scale_some(field, values, quotients, source, by, whole, values.len() - whole);
    }
}

#[inline(always)]
fn scale_some<F: Field>(
    field: F,
    values: &mut [F::Word],
    quotients: &mut [F::Word],
    source: Factors<F::Word>,
    by: Vector<F>,
    start: usize,
    len: usize,
) {
    let (lanes, source) = (field.lanes(), source.range(start, len));
    let product =
        field.mul(by, [lanes.load_partial(source.values), lanes.load_partial(source.quotients)]);
    let [value, quotient] = field.factor(field.to_canonical(product));
    lanes.store_partial(&mut values[start..][..len], value);
    if F::HAS_QUOTIENT {
        lanes.store_partial(&mut quotients[start..][..len], quotient);
    }
}

#[inline(always)]
pub(super) fn import_in_place<F: Field>(field: F, data: &mut [F::Word]) {
    let lanes = field.lanes();
    for slot in vectors_mut::<F>(data) {
        lanes.store(slot, field.import(lanes.load(slot)));
    }
}

/// `two_32` is 2^32 as a factor.
#[inline(always)]
pub(super) fn import<F: Field>(field: F, data: &mut [F::Word], terms: Terms, two_32: [F::Word; 2]) {
    let (lanes, slots) = (field.lanes(), vectors_mut::<F>(data).iter_mut());
    match terms {
        Terms::Narrow(terms) if const { F::Word::BITS == 64 } => {
            let is_small = field.max_small() >= u32::MAX.into();
            for (slot, terms) in slots.zip(terms.chunks_exact(F::LANES)) {
                let words = widen(field, terms);
                lanes.store(
                    slot,
                    if is_small { field.import_small(words) } else { field.import(words) },
                );
            }
        }
        Terms::Wide(terms) if const { F::Word::BITS == 32 } => {
            let (halves, two_32) = (vectors::<F>(cast_slice(terms)), broadcast(field, two_32));
            for (slot, [first, second]) in slots.zip(halves.as_chunks().0) {
                let (even, odd) = lanes.unzip(lanes.load(first), lanes.load(second));
                let (low, high) =
                    if cfg!(target_endian = "big") { (odd, even) } else { (even, odd) };
                let low = field.reduce_partly(field.import(low));
                lanes.store(slot, field.add_unreduced(low, field.mul(field.import(high), two_32)));
            }
        }
        _ => {
            for (slot, word) in slots.zip(vectors::<F>(cast_slice(terms.bytes()))) {
                lanes.store(slot, field.import(lanes.load(word)));
            }
        }
    }
}

/// A vector of `terms`.
#[inline(always)]
fn widen<F: Field>(field: F, terms: &[u32]) -> Vector<F> {
    let mut vector = [field.splat(0)];
    for (word, &term) in bytemuck::cast_slice_mut(&mut vector).iter_mut().zip(terms) {
        *word = F::Word::truncate(term.into());
    }
    vector[0]
}

#[inline(always)]
pub(super) fn add<F: Field>(field: F, sum: &mut [F::Word], more: &[F::Word]) {
    let lanes = field.lanes();
    for (slot, more) in vectors_mut::<F>(sum).iter_mut().zip(vectors::<F>(more)) {
        lanes.store(slot, field.add(lanes.load(slot), lanes.load(more)));
    }
}

/// `radix` is 2^`MONTGOMERY_BITS` as a factor.
#[inline(always)]
pub(super) fn pointwise<F: Field>(
    field: F,
    data: &mut [F::Word],
    a: Option<&[F::Word]>,
    b: &[F::Word],
    radix: [F::Word; 2],
) {
    let (lanes, radix) = (field.lanes(), broadcast(field, radix));
    for (i, (slot, b)) in vectors_mut::<F>(data).iter_mut().zip(vectors::<F>(b)).enumerate() {
        let (own, b) = (field.import(lanes.load(slot)), field.import(lanes.load(b)));
        let a_or_own = match a {
            Some(a) => field.import(lanes.load(&vectors::<F>(a)[i])),
            None => own,
        };
        let reduced = field.reduce_sum(field.accumulate(
            field.empty_sum(),
            field.to_multiplicand(a_or_own),
            field.to_multiplicand(b),
        ));
        let product = if F::MONTGOMERY_BITS == 0 {
            reduced
        } else {
            field.mul(field.as_unreduced(reduced), radix)
        };
        let result =
            if a.is_some() { field.add(product, field.reduce_partly(own)) } else { product };
        lanes.store(slot, field.to_canonical(result));
    }
}

//! Loops in which each word stands alone.

use super::vectors::{broadcast, vectors, vectors_mut};
use super::{Direction, Factors};
use modmath_core::field::{Factor, Field, Vector};
use modmath_core::isa::{Lanes, Word};

#[inline(always)]
pub(super) fn twiddle<F: Field>(field: F, direction: Direction, canonical: u64) -> [F::Word; 2] {
    let canonical = field.splat(canonical);
    let [value, quotient] = match direction {
        Direction::Forward => field.twiddle(field.import_digit(canonical)),
        Direction::Inverse => field.factor(canonical),
    };
    let mut words = [F::Word::truncate(0); 2];
    field.lanes().store_partial(&mut words[..1], value);
    field.lanes().store_partial(&mut words[1..], quotient);
    words
}

#[inline(always)]
pub(super) fn scale_twiddles<F: Field>(
    field: F,
    direction: Direction,
    values: &mut [F::Word],
    quotients: &mut [F::Word],
    source: Factors<F::Word>,
    by: u64,
) {
    let (lanes, by) = (field.lanes(), field.import_digit(field.splat(by)));
    let (len, whole) = (values.len(), values.len() / F::LANES * F::LANES);
    let (values, last_values) = values.split_at_mut(whole);
    let (quotients, last_quotients) =
        quotients.split_at_mut(if F::HAS_QUOTIENT { whole } else { 0 });
    let (values, quotients) = (vectors_mut::<F>(values), vectors_mut::<F>(quotients));
    let (source, last) = (source.range(0, whole), source.range(whole, len - whole));

    let sources = vectors::<F>(source.values).iter().zip(vectors::<F>(source.quotients));
    for (index, (slot, (value, quotient))) in values.iter_mut().zip(sources).enumerate() {
        let [value, quotient] =
            scaled(field, direction, [lanes.load(value), lanes.load(quotient)], by);
        lanes.store(slot, value);
        if F::HAS_QUOTIENT {
            lanes.store(&mut quotients[index], quotient);
        }
    }
    if whole < len {
        let w = [lanes.load_partial(last.values), lanes.load_partial(last.quotients)];
        let [value, quotient] = scaled(field, direction, w, by);
        lanes.store_partial(last_values, value);
        if F::HAS_QUOTIENT {
            lanes.store_partial(&mut last_quotients[..len - whole], quotient);
        }
    }
}

/// The twiddle `w` times the partly reduced `by`.
#[inline(always)]
fn scaled<F: Field>(field: F, direction: Direction, w: Factor<F>, by: Vector<F>) -> Factor<F> {
    match direction {
        Direction::Forward => field.twiddle(field.mul_twiddle(by, w)),
        Direction::Inverse => field.factor_of_product(field.mul_partly_reduced(by, w)),
    }
}

#[inline(always)]
pub(super) fn export<F: Field>(field: F, data: &mut [F::Word]) {
    let lanes = field.lanes();
    for slot in vectors_mut::<F>(data) {
        lanes.store(slot, field.to_canonical(field.reduce_partly(lanes.load(slot))));
    }
}

#[inline(always)]
pub(super) fn import_words<F: Field>(field: F, data: &mut [F::Word]) {
    let lanes = field.lanes();
    for vector in vectors_mut::<F>(data) {
        lanes.store(vector, field.reduce_partly(field.import(lanes.load(vector))));
    }
}

#[inline(always)]
pub(super) fn import_canonical<F: Field>(field: F, data: &mut [F::Word]) {
    let lanes = field.lanes();
    for slot in vectors_mut::<F>(data) {
        lanes.store(slot, field.import_digit(lanes.load(slot)));
    }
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
        let product = match F::MONTGOMERY_BITS {
            0 => field.reduce_partly(field.as_unreduced(reduced)),
            _ => field.mul_partly_reduced(reduced, radix),
        };
        let result =
            if a.is_some() { field.add(product, field.reduce_partly(own)) } else { product };
        lanes.store(slot, field.to_canonical(result));
    }
}

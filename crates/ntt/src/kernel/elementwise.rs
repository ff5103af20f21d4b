//! Loops in which each word stands alone.

use super::views::{broadcast, vectors, vectors_mut};
use super::{Digits, Factors};
use modmath_core::lanes::{Field, Lanes, Vector, Word};

#[inline(always)]
pub(super) fn factor<F: Field>(field: F, plain: u64) -> [F::Word; 2] {
    let [value, hint] = field.factor(field.splat(plain));
    let mut words = [F::Word::truncate(0); 2];
    field.lanes().store_partial(&mut words[..1], value);
    field.lanes().store_partial(&mut words[1..], hint);
    words
}

#[inline(always)]
pub(super) fn scale_factors<F: Field>(
    field: F,
    values: &mut [F::Word],
    hints: &mut [F::Word],
    source: Factors<F::Word>,
    by: u64,
) {
    let by = field.import_plain(field.splat(by));
    let whole = values.len() / F::LANES * F::LANES;
    for start in (0..whole).step_by(F::LANES) {
        scale_some(field, values, hints, source, by, start, F::LANES);
    }
    if whole < values.len() {
        scale_some(field, values, hints, source, by, whole, values.len() - whole);
    }
}

#[inline(always)]
fn scale_some<F: Field>(
    field: F,
    values: &mut [F::Word],
    hints: &mut [F::Word],
    source: Factors<F::Word>,
    by: Vector<F>,
    start: usize,
    len: usize,
) {
    let (lanes, source) = (field.lanes(), source.range(start, len));
    let product =
        field.mul(by, [lanes.load_partial(source.values), lanes.load_partial(source.hints)]);
    let [value, hint] = field.factor(field.export(product));
    lanes.store_partial(&mut values[start..][..len], value);
    if F::HINTED {
        lanes.store_partial(&mut hints[start..][..len], hint);
    }
}

#[inline(always)]
pub(super) fn import<F: Field>(field: F, data: &mut [F::Word]) {
    let lanes = field.lanes();
    for slot in vectors_mut::<F>(data) {
        lanes.store(slot, field.import(lanes.load(slot)));
    }
}

#[inline(always)]
pub(super) fn import_from<F: Field>(field: F, data: &mut [F::Word], words: &[F::Word]) {
    let lanes = field.lanes();
    for (slot, word) in vectors_mut::<F>(data).iter_mut().zip(vectors::<F>(words)) {
        lanes.store(slot, field.import(lanes.load(word)));
    }
}

#[inline(always)]
pub(super) fn add<F: Field>(field: F, sum: &mut [F::Word], more: &[F::Word]) {
    let lanes = field.lanes();
    for (slot, more) in vectors_mut::<F>(sum).iter_mut().zip(vectors::<F>(more)) {
        lanes.store(slot, field.add(lanes.load(slot), lanes.load(more)));
    }
}

#[inline(always)]
pub(super) fn next_digit<F: Field>(
    field: F,
    residues: &mut [F::Word],
    scale: [F::Word; 2],
    known: Digits<F::Word>,
    weights: &[[F::Word; 2]],
) {
    let (lanes, scale) = (field.lanes(), broadcast(field, scale));
    let len = residues.len();
    for (i, slot) in vectors_mut::<F>(residues).iter_mut().enumerate() {
        let mut digit = field.mul(field.loosen(lanes.load(slot)), scale);
        for (k, &weight) in weights.iter().enumerate() {
            let earlier = field.import_plain(lanes.load(&vectors::<F>(&known[k][..len])[i]));
            digit = field.add(digit, field.mul(earlier, broadcast(field, weight)));
        }
        lanes.store(slot, field.export(digit));
    }
}

#[inline(always)]
pub(super) fn only_digit<F: Field>(
    field: F,
    out: &mut [F::Word],
    residues: &[F::Word],
    scale: [F::Word; 2],
) {
    let (lanes, scale, residues) = (field.lanes(), broadcast(field, scale), vectors::<F>(residues));
    let (whole, rest) = out.split_at_mut(out.len() / F::LANES * F::LANES);
    for (slot, residue) in vectors_mut::<F>(whole).iter_mut().zip(residues) {
        lanes.store(slot, field.export(field.mul(field.loosen(lanes.load(residue)), scale)));
    }
    if !rest.is_empty() {
        let residue = lanes.load(&residues[whole.len() / F::LANES]);
        lanes.store_partial(rest, field.export(field.mul(field.loosen(residue), scale)));
    }
}

#[inline(always)]
pub(super) fn pointwise<F: Field>(
    field: F,
    data: &mut [F::Word],
    a: Option<&[F::Word]>,
    b: &[F::Word],
    unfold: [F::Word; 2],
) {
    let (lanes, unfold) = (field.lanes(), broadcast(field, unfold));
    for (i, (slot, b)) in vectors_mut::<F>(data).iter_mut().zip(vectors::<F>(b)).enumerate() {
        let (own, b) = (field.import(lanes.load(slot)), field.import(lanes.load(b)));
        let a_or_own = match a {
            Some(a) => field.import(lanes.load(&vectors::<F>(a)[i])),
            None => own,
        };
        let folded = field.fold(field.accumulate(
            field.empty_sum(),
            field.operand(a_or_own),
            field.operand(b),
        ));
        let product =
            if F::FOLD_SHIFT == 0 { folded } else { field.mul(field.loosen(folded), unfold) };
        let result = if a.is_some() { field.add(product, field.tighten(own)) } else { product };
        lanes.store(slot, field.export(result));
    }
}

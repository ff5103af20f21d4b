//! The first pass of a product, straight from an operand's words. That spares the sweeps which
//! would copy it, pad it with zeros and split it against those.

use super::Factors;
use super::butterflies::Butterflies;
use super::cross::split;
use super::groups::Abreast;
use super::heaps::{Heaps, heap};
use super::views::vectors_mut;
use modmath_core::lanes::{Field, Lanes, Vector, Word};

/// Fills the first `live` eighths of `data` with those descendants of node 0, loose, for the
/// polynomial of any `terms`.
#[inline(always)]
pub(super) fn spread<F: Field, T: Word>(
    field: F,
    data: &mut [F::Word],
    terms: &[T],
    live: usize,
    twiddles: Factors<F::Word>,
) {
    let (lanes, data) = (field.lanes(), vectors_mut::<F>(data));
    let (whole, rest) = terms.split_at(terms.len() / F::LANES * F::LANES);
    let (last, zero) = (convert(field, rest), field.splat(0));
    let (part, filled) = (data.len() / 8, terms.len().div_ceil(F::LANES));
    let loose = u64::MAX >> (64 - T::BITS) <= field.max_loose_word();
    let children = [heap::<F, 4>(field, twiddles, 0), heap(field, twiddles, 1)];

    for column in (0..part).step_by(F::ABREAST) {
        macro_rules! term {
            ($index:expr) => {{
                let word = match whole.chunks_exact(F::LANES).nth($index) {
                    Some(terms) => convert(field, terms),
                    None if $index == whole.len() / F::LANES => last,
                    None => zero,
                };
                if loose { word } else { field.import(word) }
            }};
        }
        let mut left: Abreast<[Vector<F>; 4]> = [[zero; 4]; 2];
        unrolled!(i < 4, {
            abreast!(k, { left[k][i] = term!(i * part + column + k) });
        });
        let mut right = left;
        if 4 * part + column < filled {
            unrolled!(i < 4, {
                abreast!(k, {
                    let y = term!((4 + i) * part + column + k);
                    [left[k][i], right[k][i]] = split(field, left[k][i], y, children[0][1]);
                });
            });
        }
        unrolled!(child < 2, {
            let x = if child == 0 { &mut left } else { &mut right };
            Butterflies { field, x, heaps: Heaps::Shared(&children[child]) }.split();
            unrolled!(i < 4, {
                if child == 0 || 4 + i < live {
                    let slots = &mut data[(4 * child + i) * part + column..][..F::ABREAST];
                    abreast!(k, { lanes.store(&mut slots[k], x[k][i]) });
                }
            });
        });
    }
}

/// Up to a vector of terms, padded with zeros.
#[inline(always)]
fn convert<F: Field, T: Word>(field: F, terms: &[T]) -> Vector<F> {
    let mut vector = [field.splat(0)];
    for (word, &term) in bytemuck::cast_slice_mut(&mut vector).iter_mut().zip(terms) {
        *word = F::Word::truncate(term.into());
    }
    vector[0]
}

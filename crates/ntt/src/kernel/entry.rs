//! The first pass of a product, straight from an operand's words. That spares the sweeps which
//! would copy it, pad it with zeros and split it against those.

use super::Factors;
use super::butterflies::{Butterflies, Family};
use super::passes::split;
use super::views::{Abreast, broadcast, vectors, vectors_mut};
use modmath_core::lanes::{Field, Lanes, Vector};

/// Fills the first `live` eighths of `data` with those descendants of node 0, loose, for the
/// polynomial of any `words`.
#[inline(always)]
pub(super) fn spread<F: Field>(
    field: F,
    data: &mut [F::Word],
    words: &[F::Word],
    live: usize,
    twiddles: Factors<F::Word>,
) {
    let (lanes, data) = (field.lanes(), vectors_mut::<F>(data));
    let (whole, rest) = words.split_at(words.len() / F::LANES * F::LANES);
    let (whole, last, zero) = (vectors::<F>(whole), lanes.load_partial(rest), field.splat(0));
    let (part, filled) = (data.len() / 8, words.len().div_ceil(F::LANES));
    let children = [Family::of::<4>(twiddles, 0), Family::of::<4>(twiddles, 1)];

    for column in (0..part).step_by(F::ABREAST) {
        macro_rules! term {
            ($index:expr) => {
                field.import(match whole.get($index) {
                    Some(packed) => lanes.load(packed),
                    None if $index == whole.len() => last,
                    None => zero,
                })
            };
        }
        let mut left: Abreast<[Vector<F>; 4]> = [[zero; 4]; 2];
        unrolled!(i < 4, {
            abreast!(k, { left[k][i] = term!(i * part + column + k) });
        });
        let mut right = left;
        if 4 * part + column < filled {
            let w = broadcast(field, twiddles.get(0));
            unrolled!(i < 4, {
                abreast!(k, {
                    let y = term!((4 + i) * part + column + k);
                    [left[k][i], right[k][i]] = split(field, left[k][i], y, w);
                });
            });
        }
        unrolled!(child < 2, {
            let x = if child == 0 { &mut left } else { &mut right };
            Butterflies { field, x, w: [children[child]; 2] }.split();
            unrolled!(i < 4, {
                if child == 0 || 4 + i < live {
                    let slots = &mut data[(4 * child + i) * part + column..][..F::ABREAST];
                    abreast!(k, { lanes.store(&mut slots[k], x[k][i]) });
                }
            });
        });
    }
}

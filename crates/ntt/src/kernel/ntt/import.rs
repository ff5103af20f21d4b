//! From an operand's terms to unreduced residues: alone, or on the way into the first pass.

use super::block_twiddles::{BlockTwiddles, load_twiddles};
use super::butterflies::Butterflies;
use super::interleave::Interleaved;
use super::vectors::{Packed, broadcast, vectors, vectors_mut};
use super::{Factors, FirstPass, Prefetcher, Terms};
use bytemuck::{bytes_of, cast_slice, cast_slice_mut};
use modmath_core::field::{Factor, Field, Place, Vector};
use modmath_core::isa::{Lanes, Word};

/// Terms of either width, as whole vectors.
#[derive(Clone, Copy)]
struct Reader<'a, F: Field> {
    /// The terms if they are as wide as the field's words, and else nothing.
    matching: &'a [Packed<F>],
    /// The terms if they have the other width, and else nothing.
    other: &'a [u32],
}

impl<'a, F: Field> Reader<'a, F> {
    /// The 32-bit halves that one vector's terms of the other width fill.
    const OTHER_LEN: usize = if F::Word::BITS == 64 { F::LANES } else { 2 * F::LANES };

    #[inline(always)]
    fn new(terms: Terms<'a>) -> Self {
        let bytes = terms.range(0..terms.len() / F::LANES * F::LANES).bytes();
        if matches!(terms, Terms::Wide(_)) == (F::Word::BITS == 64) {
            Self { matching: cast_slice(bytes), other: &[] }
        } else {
            Self { matching: &[], other: cast_slice(bytes) }
        }
    }

    /// Vector `index`, unreduced, if all its terms are there. `two_32` is 2^32 as a factor.
    #[inline(always)]
    fn get(self, field: F, index: usize, two_32: Factor<F>) -> Option<Vector<F>> {
        let lanes = field.lanes();
        if let Some(terms) = self.matching.get(index) {
            return Some(field.import(lanes.load(terms)));
        }
        let terms = self.other.get(index * Self::OTHER_LEN..(index + 1) * Self::OTHER_LEN)?;
        if const { F::Word::BITS == 64 } {
            let mut words = [field.splat(0)];
            for (word, &term) in cast_slice_mut(&mut words).iter_mut().zip(terms) {
                *word = u64::from(term);
            }
            return Some(field.import_u32(words[0]));
        }
        let halves: &[Packed<F>] = cast_slice(terms);
        let (even, odd) = lanes.unzip(lanes.load(&halves[0]), lanes.load(&halves[1]));
        let (low, high) = if cfg!(target_endian = "big") { (odd, even) } else { (even, odd) };
        // Residues modulo a 32-bit prime often come in 64-bit words.
        if bytes_of(&high) == bytes_of(&field.splat(0)) {
            return Some(field.import(low));
        }
        let low = field.reduce_partly(field.import(low));
        Some(field.add_unreduced(low, field.mul(field.import(high), two_32)))
    }
}

/// `two_32` is 2^32 as a factor.
#[inline(always)]
pub(super) fn import<F: Field>(field: F, data: &mut [F::Word], terms: Terms, two_32: [F::Word; 2]) {
    let (reader, two_32) = (Reader::new(terms), broadcast(field, two_32));
    for (index, slot) in vectors_mut::<F>(data).iter_mut().enumerate() {
        let Some(vector) = reader.get(field, index, two_32) else { return };
        field.lanes().store(slot, vector);
    }
}

/// A forward radix-8 pass that reads an operand where it lies. That spares the sweeps which would
/// copy it, pad it with zeros and split it against those.
///
/// `last` is the vector in which the terms end, imported.
#[inline(always)]
pub(super) fn first_pass<F: Field>(
    field: F,
    pass: FirstPass<F::Word>,
    last: &[F::Word],
    two_32: [F::Word; 2],
    twiddles: Factors<F::Word>,
    prefetcher: Option<&Prefetcher>,
) {
    let FirstPass { mut parts, root_node, kept, terms, stride } = pass;
    let (lanes, two_32) = (field.lanes(), broadcast(field, two_32));
    let readers: [Reader<F>; 8] =
        std::array::from_fn(|part| Reader::new(terms.from(part * stride)));
    let (last, zero) = (lanes.load(&vectors::<F>(last)[0]), field.splat(field.unreduced_zero()));
    let (stride, whole) = (stride / F::LANES, terms.len() / F::LANES);
    let children = [
        load_twiddles::<F, 4>(field, twiddles, 2 * root_node),
        load_twiddles(field, twiddles, 2 * root_node + 1),
    ];
    let top = broadcast(field, twiddles.get(root_node));

    let steps = parts[0].len() / F::LANES / F::INTERLEAVE;
    let mut outputs: [&mut [Packed<F>]; 8] = Default::default();
    unrolled!(i < 8, {
        outputs[i] = &mut vectors_mut::<F>(std::mem::take(&mut parts[i]))[..steps * F::INTERLEAVE];
    });
    macro_rules! term {
        ($part:expr, $column:expr) => {
            match readers[$part].get(field, $column, two_32) {
                Some(vector) => vector,
                None if $part * stride + $column == whole => last,
                None => zero,
            }
        };
    }
    for column in (0..steps).map(|step| step * F::INTERLEAVE) {
        if let Some(prefetcher) = prefetcher {
            prefetcher.advance(8 * F::INTERLEAVE * size_of::<Packed<F>>());
        }
        let mut lower: Interleaved<[Vector<F>; 4]> = [[zero; 4]; 2];
        unrolled!(i in [0 1 2 3] < 4, {
            interleaved!(k, { lower[k][i] = term!(i, column + k) });
        });
        // Where `y` is zero, both children get `x`.
        let mut upper = lower;
        if (4 * stride + column) * F::LANES < terms.len() {
            unrolled!(i in [0 1 2 3] < 4, {
                interleaved!(k, {
                    let y = term!(4 + i, column + k);
                    (lower[k][i], upper[k][i]) = field.forward(lower[k][i], y, top, Place::ALONE);
                });
            });
        }
        unrolled!(child in [0 1] < 2, {
            let x = if child == 0 { &mut lower } else { &mut upper };
            Butterflies { field, x, twiddles: BlockTwiddles::InRegisters(&children[child], F::INTERLEAVE) }.forward();
            unrolled!(i in [0 1 2 3] < 4, {
                if child == 0 || 4 + i < kept {
                    interleaved!(k, { lanes.store(&mut outputs[4 * child + i][column + k], x[k][i]) });
                }
            });
        });
    }
}

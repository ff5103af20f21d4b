//! From an operand's terms to unreduced residues: alone, or on the way into the first pass.

use super::block_twiddles::{BlockTwiddles, load_twiddles};
use super::butterflies::Butterflies;
use super::interleave::Interleaved;
use super::vectors::{Packed, broadcast, vectors, vectors_mut};
use super::{Factors, FirstPass, Prefetcher, Terms};
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::field::{Factor, Field, Place, Vector};
use modmath_core::isa::{Lanes, Word};

/// Reads terms of either width, a vector at a time. They continue with zeros.
#[derive(Clone, Copy)]
struct Reader<'a, F: Field> {
    field: F,
    /// The terms, in one of these. The other is empty.
    narrow: &'a [u32],
    wide: &'a [u64],
    two_32: Factor<F>,
}

impl<'a, F: Field> Reader<'a, F> {
    #[inline(always)]
    fn new(field: F, terms: Terms<'a>, two_32: [F::Word; 2]) -> Self {
        let (narrow, wide): (&[u32], &[u64]) = match terms {
            Terms::Narrow(terms) => (terms, &[]),
            Terms::Wide(terms) => (&[], terms),
        };
        Self { field, narrow, wide, two_32: broadcast(field, two_32) }
    }

    /// Vector `index`, if all its terms are there.
    #[inline(always)]
    fn get(self, index: usize) -> Option<Vector<F>> {
        let (field, lanes) = (self.field, self.field.lanes());
        let (narrow, wide) = (self.narrow.chunks_exact(F::LANES), self.wide.chunks_exact(F::LANES));
        if const { F::Word::BITS == 64 } {
            if let Some(terms) = { wide }.nth(index) {
                return Some(field.import(lanes.load(&vectors::<F>(cast_slice(terms))[0])));
            }
            let mut words = [field.splat(0)];
            for (word, &term) in cast_slice_mut(&mut words).iter_mut().zip({ narrow }.nth(index)?) {
                *word = u64::from(term);
            }
            return Some(field.import_u32(words[0]));
        }
        if let Some(terms) = { narrow }.nth(index) {
            return Some(field.import(lanes.load(&vectors::<F>(cast_slice(terms))[0])));
        }
        let halves = vectors::<F>(cast_slice({ wide }.nth(index)?));
        let (even, odd) = lanes.unzip(lanes.load(&halves[0]), lanes.load(&halves[1]));
        let (low, high) = if cfg!(target_endian = "big") { (odd, even) } else { (even, odd) };
        // Residues modulo a 32-bit prime often come in 64-bit words.
        if cast_slice::<_, u32>(&[high]).iter().fold(0, |all, half| all | half) == 0 {
            return Some(field.import(low));
        }
        let low = field.reduce_partly(field.import(low));
        Some(field.add_unreduced(low, field.mul(field.import(high), self.two_32)))
    }
}

/// `two_32` is 2^32 as a factor.
#[inline(always)]
pub(super) fn import<F: Field>(field: F, data: &mut [F::Word], terms: Terms, two_32: [F::Word; 2]) {
    let reader = Reader::new(field, terms, two_32);
    for (index, slot) in vectors_mut::<F>(data).iter_mut().enumerate() {
        let Some(vector) = reader.get(index) else { return };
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
    let (lanes, reader) = (field.lanes(), Reader::new(field, terms, two_32));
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
    for column in (0..steps).map(|step| step * F::INTERLEAVE) {
        if let Some(prefetcher) = prefetcher {
            prefetcher.advance(8 * F::INTERLEAVE * size_of::<Packed<F>>());
        }
        macro_rules! term {
            ($part:expr, $k:expr) => {{
                let index = $part * stride + column + $k;
                match reader.get(index) {
                    Some(vector) => vector,
                    None if index == whole => last,
                    None => zero,
                }
            }};
        }
        let mut lower: Interleaved<[Vector<F>; 4]> = [[zero; 4]; 2];
        unrolled!(i in [0 1 2 3] < 4, {
            interleaved!(k, { lower[k][i] = term!(i, k) });
        });
        // Where `y` is zero, both children get `x`.
        let mut upper = lower;
        if (4 * stride + column) * F::LANES < terms.len() {
            unrolled!(i in [0 1 2 3] < 4, {
                interleaved!(k, {
                    let y = term!(4 + i, k);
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

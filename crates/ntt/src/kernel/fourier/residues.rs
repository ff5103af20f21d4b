//! Between residues of up to 32 bits and the transform's terms.
//!
//! A residue is split into two *parts*, each with a matrix of its own. The terms go to the lanes in
//! equal streams, as limbs do.

use super::complex::{Complex, ComplexLanes};
use super::passes::{forward_across, inverse_across};
use super::twiddles::Entry;
use super::{Conjugates, Halves, TWO_52};
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// How residues are split.
#[derive(Clone, Copy)]
pub(crate) enum Split {
    Halves(Halves),
    Conjugates(Conjugates),
}

/// A way to split residues, whose products have `N` parts.
pub(super) trait Coding<const N: usize>: Copy {
    /// The parts of a whole number from 0 to 2^32.
    fn split<L: FourierLanes>(self, lanes: L, word: L::Doubles) -> [L::Doubles; 2];
    /// The least residue of a product, from its parts over `scale`, a power of two.
    fn join<L: FourierLanes>(self, lanes: L, parts: [L::Doubles; N], scale: f64) -> L::Doubles;
}

/// Fills the matrices of both parts of any `words`, which continue with zeros, and takes them through
/// the levels across the lanes.
#[inline(always)]
pub(super) fn import<L: FourierLanes, const N: usize>(
    lanes: L,
    [first, second]: [&mut [Complex<L>]; 2],
    words: &[u32],
    coding: impl Coding<N>,
    &twiddles: &Entry<L>,
) {
    let (stride, offset) = (first.len(), lanes.fill(TWO_52.to_bits()));
    for (index, (first, second)) in first.iter_mut().zip(second).enumerate() {
        let mut parts = [[lanes.fill(0); 2]; 2];
        unrolled!(axis in [0 1] < 2, {
            let start = index + axis * L::WIDTH * stride;
            if start < words.len() {
                let words = lanes.gather(|lane| (*words.get(start + lane * stride).unwrap_or(&0)).into());
                let words = lanes.difference(lanes.int_xor(words, offset), offset);
                [parts[0][axis], parts[1][axis]] = coding.split(lanes, words);
            }
        });
        *first = forward_across(lanes, parts[0], &twiddles);
        *second = forward_across(lanes, parts[1], &twiddles);
    }
}

/// Undoes the levels across the lanes in the first `N` matrices, and fills `out` with the residues of
/// which their terms times `scale` are the parts.
#[inline(always)]
pub(super) fn export<L: FourierLanes, const N: usize>(
    lanes: L,
    matrices: [&[Complex<L>]; 3],
    out: &mut [u32],
    (coding, scale): (impl Coding<N>, f64),
    &twiddles: &Entry<L>,
) {
    let (stride, offset) = (matrices[0].len(), lanes.fill(TWO_52.to_bits()));
    let terms = matrices[0].iter().zip(matrices[1]).zip(matrices[2]);
    for (index, ((first, second), third)) in terms.enumerate() {
        let mut parts = [[offset; N]; 2];
        unrolled!(k in [0 1 2] < N, {
            [parts[0][k], parts[1][k]] = inverse_across(lanes, *[first, second, third][k], &twiddles);
        });
        let words = [
            lanes.sum(coding.join(lanes, parts[0], scale), offset),
            lanes.sum(coding.join(lanes, parts[1], scale), offset),
        ];
        for (stream, &word) in cast_slice::<_, u64>(&words).iter().enumerate() {
            if let Some(slot) = out.get_mut(index + stream * stride) {
                *slot = word as u32;
            }
        }
    }
}

//! Between residues of up to 32 bits and the transform's terms.
//!
//! A residue is split into two *parts*, each with a matrix of its own. The terms go to the lanes in
//! equal streams, as limbs do.

use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use super::{Conjugates, Halves, TWO_52, across};
use crate::kernel::{Terms, TermsMut};
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// One of the two [`Coding`]s.
#[derive(Clone, Copy)]
pub(crate) enum AnyCoding {
    Halves(Halves),
    Conjugates(Conjugates),
}

impl AnyCoding {
    /// The square of a part, in the mean over all residues.
    pub fn mean_square(self) -> f64 {
        match self {
            Self::Halves(halves) => halves.mean_square(),
            Self::Conjugates(conjugates) => conjugates.mean_square(),
        }
    }
}

/// A way to split residues, whose products have `N` parts.
pub(super) trait Coding<const N: usize>: Copy {
    /// The parts of a whole number from 0 to 2^32.
    fn split<L: FourierLanes>(self, lanes: L, word: L::Vector) -> [L::Vector; 2];
    /// The least residue of a convolution's term. Its parts are `parts` times `scale`, a power of two.
    fn join<L: FourierLanes>(self, lanes: L, parts: [L::Vector; N], scale: f64) -> L::Vector;
}

/// This many terms are split and go through the levels across the lanes together, so that they are still in L1 for
/// the second step. The way back is the same.
const RUN: usize = 32;

/// Splits `words` into the matrices `first` and `second`, and takes those through the levels across the
/// lanes. The words are below 2^32 but need not be reduced, and continue with zeros. Returns each part's squared norm.
#[inline(always)]
pub(super) fn import<L: FourierLanes, const N: usize>(
    lanes: L,
    [first, second]: [&mut [Complex<L>]; 2],
    words: Terms,
    coding: impl Coding<N>,
    twiddles: &Entry<L>,
) -> [f64; 2] {
    let (stride, offset) = (first.len(), lanes.splat(TWO_52.to_bits()));
    let mut sums = [lanes.splat(0); 2];
    for (run, (first, second)) in first.chunks_mut(RUN).zip(second.chunks_mut(RUN)).enumerate() {
        let is_real = run * RUN + L::COUNT * stride >= words.len();
        for stream in 0..if is_real { L::COUNT } else { 2 * L::COUNT } {
            let words = narrowed(words.from(run * RUN + stream * stride));
            let (term, axis) = (stream % L::COUNT, stream / L::COUNT % 2);
            let squares = first.chunks_exact_mut(L::COUNT).zip(second.chunks_exact_mut(L::COUNT));
            for ((first, second), words) in squares.zip(words.chunks_exact(L::COUNT)) {
                lanes.start_step();
                let words = lanes.xor_bits(lanes.gather(|lane| words[lane].into()), offset);
                let [x, y] = coding.split(lanes, lanes.fsub(words, offset));
                (first[term][axis], second[term][axis]) = (x, y);
                sums = [lanes.add_product(sums[0], x, x), lanes.add_product(sums[1], y, y)];
            }
        }
        for terms in [first, second] {
            across::forward(lanes, terms, is_real, twiddles);
        }
    }
    sums.map(|sum| cast_slice::<_, f64>(&[sum]).iter().sum())
}

/// The first run of `words`, in 32 bits each.
#[inline(always)]
fn narrowed(words: Terms) -> [u32; RUN] {
    let mut run = [0; RUN];
    match words {
        Terms::Narrow(words) => copy_run(&mut run, words, |word| word),
        Terms::Wide(words) => copy_run(&mut run, words, |word| word as u32),
    }
    run
}

/// Copies what both slices have room for. A whole run takes a loop of known length.
#[inline(always)]
fn copy_run<T: Copy, U>(to: &mut [U], from: &[T], convert: impl Fn(T) -> U) {
    if let (Some(to), Some(from)) = (to.first_chunk_mut::<RUN>(), from.first_chunk::<RUN>()) {
        return to.iter_mut().zip(from).for_each(|(to, &from)| *to = convert(from));
    }
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = convert(from));
}

/// Undoes the levels across the lanes in the first `N` matrices, and fills `out` with the residues that
/// [`Coding::join`] makes of them.
#[inline(always)]
pub(super) fn export<L: FourierLanes, const N: usize>(
    lanes: L,
    mut matrices: [&mut [Complex<L>]; 4],
    mut out: TermsMut,
    (coding, scale): (impl Coding<N>, f64),
    twiddles: &Entry<L>,
) {
    let (stride, offset) = (matrices[0].len(), lanes.splat(TWO_52.to_bits()));
    for start in (0..stride).step_by(RUN) {
        let len = RUN.min(stride - start);
        let mut runs = matrices.each_mut().map(|matrix| &mut matrix[start..][..len]);
        for terms in &mut runs[..N] {
            across::inverse(lanes, terms, twiddles);
        }
        for stream in 0..2 * L::COUNT {
            let (term, axis, mut residues) = (stream % L::COUNT, stream / L::COUNT % 2, [0; RUN]);
            let residues = &mut residues[..len];
            for (index, residues) in residues.chunks_exact_mut(L::COUNT).enumerate() {
                lanes.start_step();
                let mut parts = [offset; N];
                unrolled!(k in [0 1 2 3] < N, { parts[k] = runs[k][index * L::COUNT + term][axis] });
                let words = [lanes.fadd(coding.join(lanes, parts, scale), offset)];
                unrolled!(lane < L::COUNT, {
                    residues[lane] = cast_slice::<_, u64>(&words)[lane] as u32
                });
            }
            let first = start + stream * stride;
            match &mut out {
                TermsMut::Narrow(out) => {
                    copy_run(out.get_mut(first..).unwrap_or_default(), residues, |word| word)
                }
                TermsMut::Wide(out) => {
                    copy_run(out.get_mut(first..).unwrap_or_default(), residues, u64::from)
                }
            }
        }
    }
}

//! Between the residues of a convolution and the transform's terms.
//!
//! A [`Coding`] turns each residue into one or two real *parts*, each with a matrix of its own. The
//! residues go to the lanes in equal streams, as limbs do.

use super::across;
use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use crate::kernel::{Terms, TermsMut, prefetch_after};
use bytemuck::cast_slice;
use modmath_core::isa::{FourierLanes, Word};

/// A way to turn a residue into `N` real numbers, whose sequences are each convolved alone.
pub(super) trait Coding<const N: usize>: Copy {
    /// The parts of the `words`.
    fn split<L: FourierLanes>(self, lanes: L, words: L::Vector) -> [L::Vector; N];
    /// The words of the result, for terms whose parts are `parts` times `scale`, a power of two.
    fn join<L: FourierLanes>(self, lanes: L, parts: [L::Vector; N], scale: f64) -> L::Vector;
}

/// This many terms are split and go through the levels across the lanes together, so that they are still in L1 for
/// the second step. The way back is the same.
const RUN: usize = 64;

/// A run of terms from each part's matrix.
struct Runs<'a, L: FourierLanes, const N: usize> {
    lanes: L,
    parts: [&'a mut [Complex<L>]; N],
}

/// Splits `words`, which continue with zeros, into the `matrices`, and takes those through the levels
/// across the lanes. Returns the sum of the squares of all parts.
#[inline(always)]
pub(super) fn import<L: FourierLanes, const N: usize>(
    lanes: L,
    mut matrices: [&mut [Complex<L>]; N],
    words: Terms,
    coding: impl Coding<N>,
    twiddles: &Entry<L>,
) -> f64 {
    let (stride, mut squares) = (matrices[0].len(), [lanes.splat(0); N]);
    let mut padded = [0; RUN];
    for start in (0..stride).step_by(RUN) {
        let mut runs = Runs::new(lanes, &mut matrices, start);
        let (len, is_real) = (runs.parts[0].len(), start + L::COUNT * stride >= words.len());
        for stream in 0..if is_real { L::COUNT } else { 2 * L::COUNT } {
            let mut words = words.from(start + stream * stride);
            if words.len() < len {
                words = words.pad(&mut padded);
            }
            match words {
                Terms::Narrow(words) => runs.split(stream, words, coding, &mut squares),
                Terms::Wide(words) => runs.split(stream, words, coding, &mut squares),
            }
        }
        for terms in runs.parts {
            across::forward(lanes, terms, is_real, twiddles);
        }
    }
    cast_slice::<_, f64>(&squares).iter().sum()
}

/// Undoes the levels across the lanes in the `matrices`, and fills `out` with the words that
/// [`Coding::join`] makes of them.
#[inline(always)]
pub(super) fn export<L: FourierLanes, const N: usize>(
    lanes: L,
    mut matrices: [&mut [Complex<L>]; N],
    mut out: TermsMut,
    coding: (impl Coding<N>, f64),
    twiddles: &Entry<L>,
) {
    let stride = matrices[0].len();
    for start in (0..stride).step_by(RUN) {
        let mut runs = Runs::new(lanes, &mut matrices, start);
        for terms in &mut runs.parts {
            across::inverse(lanes, terms, twiddles);
        }
        for stream in 0..2 * L::COUNT {
            let from = start + stream * stride..;
            match &mut out {
                TermsMut::Narrow(out) => {
                    runs.join(stream, out.get_mut(from).unwrap_or_default(), coding)
                }
                TermsMut::Wide(out) => {
                    runs.join(stream, out.get_mut(from).unwrap_or_default(), coding)
                }
            }
        }
    }
}

impl<'a, L: FourierLanes, const N: usize> Runs<'a, L, N> {
    #[inline(always)]
    fn new(lanes: L, matrices: &'a mut [&mut [Complex<L>]; N], start: usize) -> Self {
        let len = RUN.min(matrices[0].len() - start);
        Self { lanes, parts: matrices.each_mut().map(|matrix| &mut matrix[start..][..len]) }
    }

    /// The vectors of each stream.
    #[inline(always)]
    fn vectors(&self) -> usize {
        self.parts[0].len() / L::COUNT
    }

    /// Where a part has vector `index` of a `stream`, in the order that `across` expects.
    #[inline(always)]
    fn slot(&mut self, part: usize, stream: usize, index: usize) -> &mut L::Vector {
        &mut self.parts[part][index * L::COUNT..][..L::COUNT][stream % L::COUNT]
            [stream / L::COUNT % 2]
    }

    /// Fills a `stream` from the first of the `words`, and adds each part's square to `squares`.
    #[inline(always)]
    fn split<W: Word>(
        &mut self,
        stream: usize,
        words: &[W],
        coding: impl Coding<N>,
        squares: &mut [L::Vector; N],
    ) {
        let (lanes, words) = (self.lanes, &words[..self.parts[0].len()]);
        for index in 0..self.vectors() {
            lanes.start_step();
            let words = &words[index * L::COUNT..][..L::COUNT];
            prefetch_after(words, RUN);
            let parts = coding.split(lanes, lanes.gather(|lane| words[lane].into()));
            unrolled!(k in [0 1] < N, {
                *self.slot(k, stream, index) = parts[k];
                squares[k] = lanes.add_product(squares[k], parts[k], parts[k]);
            });
        }
    }

    /// Writes a `stream` to the start of `out`, as far as that goes.
    #[inline(always)]
    fn join<W: Word>(
        &mut self,
        stream: usize,
        out: &mut [W],
        (coding, scale): (impl Coding<N>, f64),
    ) {
        let lanes = self.lanes;
        for index in 0..self.vectors() {
            lanes.start_step();
            let mut parts = [lanes.splat(0); N];
            unrolled!(k in [0 1] < N, { parts[k] = *self.slot(k, stream, index) });
            let words = [coding.join(lanes, parts, scale)];
            let write = |out: &mut [W]| {
                out.iter_mut()
                    .zip(cast_slice(&words))
                    .for_each(|(to, &from)| *to = W::truncate(from))
            };
            let Some(out) = out.get_mut(index * L::COUNT..(index + 1) * L::COUNT) else {
                return write(&mut out[index * L::COUNT..]);
            };
            prefetch_after(out, RUN);
            write(out);
        }
    }
}

//! Convolutions modulo a number of up to 32 bits, on one thread.
//!
//! A whole residue is too wide for an exact product in doubles, so a *coding* splits it into two parts
//! of about 16 bits. That makes four forward transforms, and two inverse ones for `Conjugates` or four
//! for `Halves`. Even so it is faster than the six transforms modulo two primes.

use super::passes::Passes;
use super::{Shape, conjugates, table};
use crate::error::Result;
use crate::kernel::fourier::{AnyCoding, FourierKernel, Halves, kernel};
use crate::kernel::{Terms, TermsMut};
use crate::options::Method;
use crate::runtime::Context;
use crate::tuning::{
    BATCH_BYTES, FOURIER_RESIDUES_MAX_RATIO, FOURIER_RESIDUES_MAX_TERMS_ON_IFMA,
    FOURIER_RESIDUES_MIN_TERMS_PER_STREAM, FOURIER_RESIDUES_SMALL_PART, FOURIER_SQUARES_MARGIN,
    fourier_matrix_fits, pinned_fourier_matrix_fits,
};

/// The doubles that are left between two matrices, lest they compete for the same cache sets.
const STAGGER: usize = 128;

/// A planned convolution modulo `x^len + 1`.
pub(crate) struct ResidueProduct {
    shape: Shape,
    /// The codings to try, the faster first. Whether one is exact depends on the operands' norms, which
    /// are only known once they are split.
    pub codings: [Option<AnyCoding>; 2],
}

impl ResidueProduct {
    /// Plans for operands of `lens` terms, the longer first. Its [`len`](Self::len) may be a little
    /// less than the convolution's, which the caller then mends.
    ///
    /// Returns `None` unless it is exact for random residues, within the memory limit, and either
    /// pinned or faster than the primes.
    pub fn plan(cx: Context, modulus: u64, lens: [usize; 2]) -> Option<Self> {
        let (halves, terms) = (AnyCoding::Halves(Halves::new(modulus)?), lens[0] + lens[1] - 1);
        let shortest = lens[0].max(terms - terms / FOURIER_RESIDUES_SMALL_PART);
        let shape = Shape::holding(kernel(&cx.isa)?.streams(), shortest);
        let product = Self { shape, codings: [None; 2] };
        let scratch_bytes = product.scratch_len().saturating_mul(size_of::<f64>());

        // The limit on a matrix is meant for a product that has two, so it applies to half the scratch.
        let is_chosen = match cx.settings.pinned_method() {
            Method::FloatingPoint => pinned_fourier_matrix_fits(scratch_bytes / 2),
            Method::Auto => {
                terms >= FOURIER_RESIDUES_MIN_TERMS_PER_STREAM * shape.streams
                    && (terms <= FOURIER_RESIDUES_MAX_TERMS_ON_IFMA || !cx.isa.has_ifma())
                    && lens[0] / FOURIER_RESIDUES_MAX_RATIO <= lens[1]
                    && fourier_matrix_fits(scratch_bytes / 2)
            }
            _ => false,
        };
        let is_likely_exact = |&coding: &AnyCoding| {
            let square = FOURIER_SQUARES_MARGIN * coding.mean_square();
            shape.is_exact_for_residues(lens.map(|len| [len as f64 * square; 2]), coding)
        };
        // With a second thread, two primes run side by side and are as fast.
        let suits = is_chosen
            && is_likely_exact(&halves)
            && scratch_bytes <= cx.settings.memory_limit
            && (cx.settings.is_pinned() || cx.threads_for(terms * 8) == 1);
        suits.then(|| {
            let faster = conjugates::modulo(modulus).map(AnyCoding::Conjugates);
            Self { codings: [faster.filter(is_likely_exact), Some(halves)], shape }
        })
    }

    /// The length of the cycle, in terms of the convolution.
    pub fn len(&self) -> usize {
        self.shape.matrix_len()
    }

    /// The scratch in doubles: a matrix for each part of each operand, and room to copy a batch of leaves.
    fn scratch_len(&self) -> usize {
        4 * (self.len() + STAGGER) + self.len().min(BATCH_BYTES / 8)
    }

    /// Fills `out`, of at most [`len`](Self::len) terms, with least residues. Returns `false`
    /// instead if the operands' parts prove too large for an exact result.
    pub fn run(&self, cx: Context, out: TermsMut, operands: [Terms; 2]) -> Result<bool> {
        let Self { shape, codings } = *self;
        let kernel = kernel(&cx.isa).expect("only a back end with a kernel gets a plan");
        let table = table::get(cx, kernel, shape)?;
        let passes = Passes::new(kernel, table.words(), shape);
        cx.with_scratch(self.scratch_len(), |scratch: &mut [f64]| {
            let (matrices, spare) = scratch.split_at_mut(4 * (self.len() + STAGGER));
            let mut matrices = matrices.chunks_mut(self.len() + STAGGER);
            let [a0, a1, b0, b1] =
                std::array::from_fn(|_| &mut matrices.next().unwrap_or_default()[STAGGER..]);
            let Some(coding) = codings.into_iter().flatten().find(|&coding| {
                let a = kernel.import_residues([a0, a1], operands[0], coding, passes.table);
                let b = kernel.import_residues([b0, b1], operands[1], coding, passes.table);
                shape.is_exact_for_residues([a, b], coding)
            }) else {
                return Ok(false);
            };
            cx.part(1, 6).done()?;
            let results = if let AnyCoding::Halves(_) = coding { 4 } else { 2 };
            passes.walk(
                [&mut *a0, a1, b0, b1],
                results,
                1,
                shape.levels,
                &mut |leaves, _, entries| {
                    self.multiply_leaves(kernel, coding, leaves, spare, entries)
                },
            );
            cx.part(4, 6).done()?;
            kernel.export_residues([a0, a1, b0, b1], out, (coding, shape.scale()), passes.table);
            cx.part(1, 6).done().map(|()| true)
        })
    }

    /// Leaves `a0 b0` in `a0` and `a1 b1` in `a1`. For `Halves`, it also leaves `a1 b0` in `b0` and
    /// `a0 b1` in `b1`.
    fn multiply_leaves(
        &self,
        kernel: &dyn FourierKernel,
        coding: AnyCoding,
        [a0, a1, b0, b1]: [&mut [f64]; 4],
        spare: &mut [f64],
        entries: &[f64],
    ) {
        let multiply = |data: &mut [f64], other: &[f64]| {
            kernel.multiply_leaves(data, Some(other), self.shape.leaf, entries)
        };
        if let AnyCoding::Conjugates(_) = coding {
            multiply(a0, b0);
            return multiply(a1, b1);
        }
        let copy_of_a0 = &mut spare[..a0.len()];
        copy_of_a0.copy_from_slice(a0);
        multiply(a0, b0);
        multiply(b0, a1);
        multiply(a1, b1);
        multiply(b1, copy_of_a0);
    }
}

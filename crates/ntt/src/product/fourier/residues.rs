//! Convolutions of residues, on one thread. A whole residue is too wide for an exact product in doubles, so
//! there are two ways:
//!
//! | Way | Moduli | Transforms | Yields |
//! |---|---|--:|---|
//! | By [`Conjugates`]: two parts of about 16 bits | primes of up to 32 bits | 6 | the result |
//! | An *approximation*, of the centred residues as they are | any | 3 | each term, to within about `2^-45 ‖a‖ ‖b‖` |
//!
//! An approximation spares a convolution one of its primes, and takes less time than that prime would.

use super::passes::Passes;
use super::{Shape, table};
use crate::error::Result;
use crate::kernel::fourier::{Conjugates, Parts, kernel};
use crate::kernel::{Centring, Terms, TermsMut};
use crate::product::Second;
use crate::runtime::Context;

/// The doubles that are left between two matrices, lest they compete for the same cache sets.
const STAGGER: usize = 128;

/// How residues become real numbers.
#[derive(Clone, Copy)]
pub(crate) enum AnyCoding {
    Conjugates(Conjugates),
    /// For an approximation. Its words are the bits of doubles.
    Centred(Centring),
}

/// A planned convolution modulo `x^len + 1`.
#[derive(Clone, Copy)]
pub(crate) struct ResidueProduct {
    pub shape: Shape,
    coding: AnyCoding,
    second: Second,
}

impl ResidueProduct {
    /// Plans the shortest cycle of at least `len` terms. Returns `None` if the target has no kernel.
    pub fn plan(cx: Context, coding: AnyCoding, len: usize, second: Second) -> Option<Self> {
        Some(Self { shape: Shape::holding(kernel(&cx.isa)?.streams(), len), coding, second })
    }

    /// The length of the cycle, in terms of the convolution.
    pub fn len(&self) -> usize {
        self.shape.matrix_len()
    }

    /// The scratch: a matrix for each part of each operand that is transformed.
    pub fn scratch_bytes(&self) -> usize {
        let operands = if self.second == Second::Same { 1 } else { 2 };
        (self.len() + STAGGER).saturating_mul(operands * self.parts() * size_of::<f64>())
    }

    /// The parts of a residue.
    pub fn parts(&self) -> usize {
        if let AnyCoding::Conjugates(_) = self.coding { 2 } else { 1 }
    }

    /// Splits the `operands`, and shows `accept` the sum of the squares of each one's parts, which bound the
    /// errors. If that returns something, this fills `out`, of at most [`len`](Self::len) terms, and returns it too.
    pub fn run<R>(
        &self,
        cx: Context,
        out: TermsMut,
        operands: [Terms; 2],
        accept: &dyn Fn([f64; 2]) -> Option<R>,
    ) -> Result<Option<R>> {
        let kernel = kernel(&cx.isa).expect("only a back end with a kernel gets a plan");
        let table = table::get(cx, kernel, self.shape)?;
        let (passes, stride) =
            (Passes::new(kernel, table.words(), self.shape), self.len() + STAGGER);
        cx.with_scratch(self.scratch_bytes() / size_of::<f64>(), |scratch: &mut [f64]| {
            let (first, second) = scratch.split_at_mut(self.parts() * stride);
            let import = |matrices: &mut [f64], terms: Terms| {
                kernel.import_residues(self.parts_in(matrices), terms, passes.table)
            };
            let of_first = import(first, operands[0]);
            let of_second =
                if self.second == Second::Same { of_first } else { import(second, operands[1]) };
            let Some(accepted) = accept([of_first, of_second]) else { return Ok(None) };
            cx.part(1, 6).done()?;
            let mut others = second.chunks_mut(stride).map(|matrix| &mut matrix[STAGGER..]);
            for matrix in first.chunks_mut(stride) {
                self.multiply(passes, &mut matrix[STAGGER..], others.next());
                cx.part(4, 6 * self.parts()).done()?;
            }
            kernel.export_residues(self.parts_in(first), out, self.shape.scale(), passes.table);
            cx.part(1, 6).done().map(|()| Some(accepted))
        })
    }

    /// One operand's `matrices`, without the room between them.
    fn parts_in<'a>(&self, matrices: &'a mut [f64]) -> Parts<'a> {
        let mut matrices = matrices.chunks_mut(self.len() + STAGGER);
        let mut next = || &mut matrices.next().unwrap_or_default()[STAGGER..];
        match self.coding {
            AnyCoding::Conjugates(coding) => Parts::Conjugates(coding, [next(), next()]),
            AnyCoding::Centred(coding) => Parts::Centred(coding, [next()]),
        }
    }

    /// Takes `matrix` to its leaves, multiplies those by the `other` matrix's or squares them, and takes it back.
    fn multiply(&self, passes: Passes, matrix: &mut [f64], other: Option<&mut [f64]>) {
        let (Shape { leaf, levels, .. }, kernel) = (self.shape, passes.kernel);
        match other {
            Some(other) => passes.walk([matrix, other], 1, 1, levels, &mut |[a, b], _, entries| {
                kernel.multiply_leaves(a, Some(b), leaf, entries)
            }),
            None => passes.walk([matrix], 1, 1, levels, &mut |[a], _, entries| {
                kernel.multiply_leaves(a, None, leaf, entries)
            }),
        }
    }
}

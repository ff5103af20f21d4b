//! Convolutions modulo a number of up to 32 bits, on one thread.
//!
//! Each residue is two parts. So there are four transforms down and two or four back, and those are
//! still faster than the six of two primes.

use super::tree::Tree;
use super::{Shape, small_root, table};
use crate::error::Result;
use crate::kernel::fourier::{FourierKernel, Halves, Split, kernel};
use crate::runtime::{Context, InstructionSet};
use crate::tuning::{
    BATCH_BYTES, FOURIER_RESIDUES_MAX_RATIO, FOURIER_RESIDUES_MAX_TERMS_ON_IFMA,
    FOURIER_RESIDUES_MIN_TERMS_PER_STREAM, FOURIER_RESIDUES_SMALL_PART, FOURIER_SQUARES_MARGIN,
    fourier_matrix_fits,
};

/// Doubles between the matrices, lest they compete for the same cache sets.
const STAGGER: usize = 128;

/// A convolution modulo `x^len + 1`.
pub(crate) struct ResidueProduct {
    isa: InstructionSet,
    shape: Shape,
    /// The ways that are exact for likely operands, the faster first.
    pub splits: [Option<Split>; 2],
}

impl ResidueProduct {
    /// For operands of `lens` terms, the longer first. The length may be a little less than the
    /// result's. Nothing unless this is likely to be exact, fits the memory, and is the faster way.
    pub fn plan(cx: Context, modulus: u64, lens: [usize; 2]) -> Result<Option<Self>> {
        let (isa, terms) = (cx.settings.isa()?, lens[0] + lens[1] - 1);
        let (Some(kernel), Some(halves)) = (kernel(&isa), Halves::new(modulus)) else {
            return Ok(None);
        };
        let shortest = lens[0].max(terms - terms / FOURIER_RESIDUES_SMALL_PART);
        let shape = Shape::holding(kernel.streams(), shortest);
        let product = Self { isa, shape, splits: [None; 2] };
        let is_likely = |&split: &Split| {
            let square = FOURIER_SQUARES_MARGIN * split.mean_square();
            shape.is_exact_for_residues(lens.map(|len| [len as f64 * square; 2]), split)
        };
        // The four matrices count as two. Two primes on two threads are as fast.
        let suits = !cx.settings.is_pinned()
            && terms >= FOURIER_RESIDUES_MIN_TERMS_PER_STREAM * shape.streams
            && (terms <= FOURIER_RESIDUES_MAX_TERMS_ON_IFMA || !isa.has_ifma())
            && lens[0] / FOURIER_RESIDUES_MAX_RATIO <= lens[1]
            && is_likely(&Split::Halves(halves))
            && fourier_matrix_fits(product.scratch_len() * 4)
            && product.scratch_len() <= cx.settings.memory_limit / 8
            && cx.threads_for(terms * 8) == 1;
        Ok(suits.then(|| {
            let faster = small_root::conjugates(modulus).map(Split::Conjugates);
            Self { splits: [faster.filter(is_likely), Some(Split::Halves(halves))], ..product }
        }))
    }

    pub fn len(&self) -> usize {
        self.shape.matrix_len()
    }

    /// Four matrices, and a copy of a batch.
    fn scratch_len(&self) -> usize {
        4 * (self.len() + STAGGER) + self.len().min(BATCH_BYTES / 8)
    }

    /// Fills `out`, of at most [`len`](Self::len) terms, with least residues. Returns `false`
    /// instead if the operands' parts prove too large for an exact result.
    pub fn run(&self, cx: Context, out: &mut [u32], operands: [&[u32]; 2]) -> Result<bool> {
        let Self { ref isa, shape, splits } = *self;
        let kernel = kernel(isa).expect("only a back end with a kernel gets a plan");
        let table = table::get(cx, kernel, shape)?;
        let tree = Tree::new(kernel, table.words(), shape);
        cx.with_scratch(self.scratch_len(), |scratch: &mut [f64]| {
            let (matrices, spare) = scratch.split_at_mut(4 * (self.len() + STAGGER));
            let mut matrices = matrices.chunks_mut(self.len() + STAGGER);
            let [a0, a1, b0, b1] =
                std::array::from_fn(|_| &mut matrices.next().unwrap_or_default()[STAGGER..]);
            let Some(split) = splits.into_iter().flatten().find(|&split| {
                let a = kernel.import_residues([a0, a1], operands[0], split, tree.table);
                let b = kernel.import_residues([b0, b1], operands[1], split, tree.table);
                shape.is_exact_for_residues([a, b], split)
            }) else {
                return Ok(false);
            };
            cx.part(1, 6).done()?;
            let results = if let Split::Halves(_) = split { 4 } else { 2 };
            tree.walk(
                [&mut *a0, a1, b0, b1],
                results,
                1,
                shape.levels,
                &mut |leaves, _, entries| {
                    self.multiply_leaves(kernel, split, leaves, spare, entries)
                },
            );
            cx.part(4, 6).done()?;
            kernel.export_residues([a0, a1, b0, b1], out, (split, shape.scale()), tree.table);
            cx.part(1, 6).done().map(|()| true)
        })
    }

    /// Leaves the products of like parts in the first two of these, and for halves, the other two
    /// products in the rest.
    fn multiply_leaves(
        &self,
        kernel: &dyn FourierKernel,
        split: Split,
        [a0, a1, b0, b1]: [&mut [f64]; 4],
        spare: &mut [f64],
        entries: &[f64],
    ) {
        let multiply = |data: &mut [f64], other: &[f64]| {
            kernel.multiply_leaves(data, Some(other), self.shape.leaf, entries)
        };
        if let Split::Conjugates(_) = split {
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

//! Plonky3's [`TwoAdicSubgroupDft`] on [`ntt`], for BabyBear, KoalaBear and Goldilocks.
//!
//! Change one type alias. The instruction set is picked at run time, so the transforms need no `RUSTFLAGS`,
//! and they run on the current rayon pool.
//!
//! ```
//! use p3_baby_bear::BabyBear;
//! use p3_dft::{Radix2DitParallel, TwoAdicSubgroupDft};
//!
//! type Dft = ntt_plonky3::Dft<BabyBear>; // in place of Radix2DitParallel<BabyBear>
//!
//! let terms = BabyBear::new_array([1, 2, 3, 4]).to_vec();
//! assert_eq!(Dft::default().dft(terms.clone()), Radix2DitParallel::default().dft(terms));
//! ```
//!
//! Nothing here is constant-time.

mod plans;
mod words;

use ntt::{Engine, Plan};
use p3_dft::{Layout, TwoAdicSubgroupDft};
use p3_matrix::Matrix;
use p3_matrix::bitrev::{BitReversedMatrixView, BitReversibleMatrix};
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixViewMut};
use plans::Plans;
use std::fmt;
use std::sync::Arc;
pub use words::NttField;

#[cfg(doctest)]
#[doc = include_str!("../provers.md")]
struct Manual;

/// Transforms over the field `F`. It keeps the plans that it has used, and its clones share them.
///
/// # Panics
///
/// The trait has no way to return an error. So as with Plonky3's own transforms, a method panics if a height
/// is no power of two or is beyond the field's roots, or if it must divide by a shift of zero. It also panics
/// if memory runs out, or if the engine's observer cancels it.
#[derive(Clone)]
pub struct Dft<F: NttField> {
    plans: Arc<Plans<F>>,
}

impl<F: NttField> Dft<F> {
    /// Transforms that run on `engine`, to pin a back end or to limit the threads.
    pub fn new(engine: Engine) -> Self {
        Self { plans: Arc::new(Plans::new(engine)) }
    }

    /// Runs `transform` on the words of `matrix`, with the plan of its height on the coset of `shift`.
    fn apply(
        &self,
        matrix: RowMajorMatrix<F>,
        shift: F,
        transform: impl FnOnce(&Plan<F::Word>, &mut Vec<F::Word>) -> ntt::Result<()>,
    ) -> RowMajorMatrix<F> {
        let (height, width) = (matrix.height(), matrix.width());
        let mut words = words::to_words(matrix.values);
        let outcome = self.plans.get(height, shift).and_then(|plan| transform(&plan, &mut words));
        outcome.unwrap_or_else(|error| panic!("cannot transform {height} rows: {error}"));
        RowMajorMatrix::new(words::from_residues(words), width)
    }
}

impl<F: NttField> Default for Dft<F> {
    fn default() -> Self {
        Self::new(Engine::new())
    }
}

impl<F: NttField> fmt::Debug for Dft<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Dft").finish_non_exhaustive()
    }
}

/// The trait's other methods come down to these.
impl<F: NttField> TwoAdicSubgroupDft<F> for Dft<F> {
    type Evaluations = BitReversedMatrixView<RowMajorMatrix<F>>;

    fn dft_batch(&self, matrix: RowMajorMatrix<F>) -> Self::Evaluations {
        self.coset_dft_batch(matrix, F::ONE)
    }

    fn coset_dft_batch(&self, mut matrix: RowMajorMatrix<F>, shift: F) -> Self::Evaluations {
        // Every point is then 0, where a polynomial has the value of its constant term.
        if shift.is_zero() {
            matrix.values[matrix.width..].fill(F::ZERO);
            return self.dft_batch(matrix);
        }
        self.apply(matrix, shift, |plan, words| plan.forward_bitrev_columns(words))
            .bit_reverse_rows()
    }

    fn idft_batch(&self, matrix: RowMajorMatrix<F>) -> RowMajorMatrix<F> {
        self.coset_idft_batch(matrix, F::ONE)
    }

    fn coset_idft_batch(&self, matrix: RowMajorMatrix<F>, shift: F) -> RowMajorMatrix<F> {
        self.apply(matrix, shift, |plan, words| plan.inverse_columns(words))
    }

    fn coset_lde_batch(
        &self,
        matrix: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
    ) -> Self::Evaluations {
        if shift.is_zero() {
            return self.coset_lde_batch_with_transform(matrix, added_bits, shift, |_, _| ());
        }
        let height = extended_height::<F>(matrix.height(), added_bits);
        let extend = |plan: &Plan<_>, words: &mut _| {
            plan.extend_columns(words, &self.plans.get(height, shift)?)
        };
        self.apply(matrix, F::ONE, extend).bit_reverse_rows()
    }

    fn coset_lde_batch_with_transform<T>(
        &self,
        matrix: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
        transform: T,
    ) -> Self::Evaluations
    where
        T: FnOnce(&mut RowMajorMatrixViewMut<'_, F>, Layout),
    {
        let height = extended_height::<F>(matrix.height(), added_bits);
        let mut coefficients = self.idft_batch(matrix);
        transform(&mut coefficients.as_view_mut(), Layout::Natural);
        coefficients.pad_to_height(height, F::ZERO);
        self.coset_dft_batch(coefficients, shift)
    }
}

/// `height * 2^added_bits`, which the field must have the roots for.
fn extended_height<F: NttField>(height: usize, added_bits: usize) -> usize {
    let bits = added_bits.saturating_add(height.max(1).ilog2() as usize);
    assert!(
        bits <= F::TWO_ADICITY.min(usize::BITS as usize - 1),
        "cannot extend {height} rows by {added_bits} bits: the field has roots for 2^{} rows",
        F::TWO_ADICITY
    );
    height << added_bits
}

//! Every method of the trait against Plonky3's own transform, on every back end.

use fastrand::Rng;
use ntt::{Backend, Engine};
use ntt_plonky3::{Dft, NttField};
use p3_baby_bear::BabyBear;
use p3_dft::{Layout, Radix2Dit, TwoAdicSubgroupDft};
use p3_field::extension::BinomialExtensionField;
use p3_field::{BasedVectorSpace, PrimeCharacteristicRing};
use p3_goldilocks::Goldilocks;
use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixView, RowMajorMatrixViewMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The results of all methods, on a matrix of `V`, on its coordinates in `F`, and on a column of each.
fn results<F, V, D>(dft: &D, wide: &RowMajorMatrix<V>, bits: usize, shift: F) -> Vec<Vec<F>>
where
    F: NttField,
    V: BasedVectorSpace<F> + Copy + Send + Sync,
    D: TwoAdicSubgroupDft<F>,
{
    let width = wide.width() * V::DIMENSION - wide.width() % 3;
    let flat = V::flatten_to_base(wide.values.clone());
    let matrix = || RowMajorMatrix::new(flat[..width * wide.height()].to_vec(), width);
    let (column, wide_column) =
        (|| flat[..wide.height()].to_vec(), || wide.values[..wide.height()].to_vec());
    let drop_constants =
        |terms: &mut RowMajorMatrixViewMut<F>, _: Layout| terms.row_mut(0).fill(F::ZERO);
    let rows_seen = AtomicUsize::new(0);
    let count_rows =
        |_| |_, block: RowMajorMatrixView<F>| _ = rows_seen.fetch_add(block.height(), Relaxed);
    let in_base = [
        dft.dft(column()),
        dft.coset_dft(column(), shift),
        dft.idft(column()),
        dft.coset_idft(column(), shift),
        dft.lde(column(), bits),
        dft.coset_lde(column(), bits, shift),
        dft.dft_batch(matrix()).to_row_major_matrix().values,
        dft.coset_dft_batch(matrix(), shift).to_row_major_matrix().values,
        dft.coset_dft_batch(matrix(), F::ZERO).to_row_major_matrix().values,
        dft.idft_batch(matrix()).values,
        dft.coset_idft_batch(matrix(), shift).values,
        dft.lde_batch(matrix(), bits).to_row_major_matrix().values,
        dft.coset_lde_batch(matrix(), bits, shift).to_row_major_matrix().values,
        dft.coset_lde_batch(matrix(), bits, F::ZERO).to_row_major_matrix().values,
        dft.coset_lde_batch_with_transform(matrix(), bits, shift, drop_constants)
            .to_row_major_matrix()
            .values,
        dft.coset_lde_batch_with_blocks(matrix(), bits, shift, drop_constants, count_rows)
            .inner
            .values,
    ];
    assert_eq!(rows_seen.into_inner(), wide.height() << bits);
    let in_extension = [
        dft.dft_algebra(wide_column()),
        dft.coset_dft_algebra(wide_column(), shift),
        dft.idft_algebra(wide_column()),
        dft.coset_idft_algebra(wide_column(), shift),
        dft.lde_algebra(wide_column(), bits),
        dft.coset_lde_algebra(wide_column(), bits, shift),
        dft.dft_algebra_batch(wide.clone()).values,
        dft.coset_dft_algebra_batch(wide.clone(), shift).values,
        dft.idft_algebra_batch(wide.clone()).values,
        dft.coset_idft_algebra_batch(wide.clone(), shift).values,
        dft.lde_algebra_batch(wide.clone(), bits).values,
        dft.coset_lde_algebra_batch(wide.clone(), bits, shift).values,
    ];
    in_base.into_iter().chain(in_extension.map(V::flatten_to_base)).collect()
}

fn check<F: NttField, V: BasedVectorSpace<F> + Copy + Send + Sync>(
    element: impl Fn(&mut Rng) -> F,
) {
    let rng = &mut Rng::with_seed(1);
    let ours = Vec::from_iter(
        Backend::available()
            .map(|backend| (backend, Dft::<F>::new(Engine::new().with_backend(backend).unwrap()))),
    );
    for (index, log_height) in (0..=11).cycle().take(36).enumerate() {
        let (width, bits, shift) = (
            [1, 2, 3, 5, 9][index % 5],
            (index + index / 12) % 4,
            F::GENERATOR.exp_u64(rng.u64(1..9)),
        );
        let values =
            (0..width << log_height).map(|_| V::from_basis_coefficients_fn(|_| element(rng)));
        let matrix = RowMajorMatrix::new(values.collect(), width);
        let expected = results(&Radix2Dit::default(), &matrix, bits, shift);
        for (backend, dft) in &ours {
            let wrong = results(dft, &matrix, bits, shift)
                .iter()
                .zip(&expected)
                .position(|(ours, theirs)| ours != theirs);
            assert_eq!(wrong, None, "2^{log_height} x {width}, plus {bits} bits, on {backend}");
        }
    }
}

#[test]
fn baby_bear() {
    check::<_, BinomialExtensionField<BabyBear, 4>>(|rng| {
        [BabyBear::NEG_ONE, BabyBear::new(rng.u32(..))][rng.usize(..2)]
    });
}

#[test]
fn koala_bear() {
    check::<_, BinomialExtensionField<KoalaBear, 4>>(|rng| {
        [KoalaBear::NEG_ONE, KoalaBear::new(rng.u32(..))][rng.usize(..2)]
    });
}

/// Half of the elements are stored as words above the prime.
#[test]
fn goldilocks() {
    check::<_, BinomialExtensionField<Goldilocks, 2>>(|rng| {
        Goldilocks::new(rng.u64(..) | if rng.bool() { u64::MAX << 32 } else { 0 })
    });
}

#[test]
#[should_panic = "cannot transform 3 rows: the height must be a power of two"]
fn a_height_must_be_a_power_of_two() {
    Dft::default().dft(vec![BabyBear::ONE; 3]);
}

#[test]
#[should_panic = "cannot extend 2 rows by 24 bits: the field has roots for 2^24 rows"]
fn an_extension_must_have_its_roots() {
    Dft::default().lde(vec![KoalaBear::ONE; 2], 24);
}

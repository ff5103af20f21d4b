//! A STARK from Plonky3's crates, over any transform.
//!
//! The statement: a ring of cells starts as 1, 2, 3 and so on, and in each step every cell becomes its cube
//! plus its right neighbour. The public value is the first cell of the last row.

use p3_air::{Air, AirBuilder, BaseAir, WindowAccess};
use p3_baby_bear::{BabyBear, Poseidon2BabyBear, default_babybear_poseidon2_16};
use p3_challenger::DuplexChallenger;
use p3_commit::ExtensionMmcs;
use p3_dft::TwoAdicSubgroupDft;
use p3_field::extension::BinomialExtensionField;
use p3_field::{Field, PrimeCharacteristicRing};
use p3_fri::{FriParameters, TwoAdicFriPcs};
use p3_matrix::Matrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_merkle_tree::MerkleTreeMmcs;
use p3_symmetric::{PaddingFreeSponge, TruncatedPermutation};
use p3_uni_stark::{Proof, StarkConfig};

pub const LOG_BLOWUP: usize = 1;

pub type Val = BabyBear;
type Packed = <Val as Field>::Packing;
type Challenge = BinomialExtensionField<Val, 4>;
type Poseidon = Poseidon2BabyBear<16>;
type Merkle = MerkleTreeMmcs<
    Packed,
    Packed,
    PaddingFreeSponge<Poseidon, 16, 8, 8>,
    TruncatedPermutation<Poseidon, 2, 8, 16>,
    2,
    8,
>;
type Commitments<D> = TwoAdicFriPcs<Val, D, Merkle, ExtensionMmcs<Val, Challenge, Merkle>>;
pub type Config<D> = StarkConfig<Commitments<D>, Challenge, DuplexChallenger<Val, Poseidon, 16, 8>>;

struct RingOfCubes {
    width: usize,
}

impl<F> BaseAir<F> for RingOfCubes {
    fn width(&self) -> usize {
        self.width
    }

    fn num_public_values(&self) -> usize {
        1
    }
}

impl<B: AirBuilder> Air<B> for RingOfCubes {
    fn eval(&self, builder: &mut B) {
        let (rows, result) = (builder.main(), builder.public_values()[0]);
        let (now, next) = (rows.current_slice(), rows.next_slice());
        for (index, (&cell, &successor)) in now.iter().zip(next).enumerate() {
            builder.when_first_row().assert_eq(cell, B::Expr::from_usize(index + 1));
            builder
                .when_transition()
                .assert_eq(successor, cell.into().cube() + now[(index + 1) % self.width]);
        }
        builder.when_last_row().assert_eq(now[0], result);
    }
}

/// The rows of the computation, and its public value.
pub fn trace(log_rows: usize, width: usize) -> (RowMajorMatrix<Val>, Val) {
    let mut cells = Vec::from_iter((1..=width).map(Val::from_usize));
    for above in 0..(width << log_rows) - width {
        let neighbour = above / width * width + (above + 1) % width;
        cells.push(cells[above].cube() + cells[neighbour]);
    }
    let result = cells[cells.len() - width];
    (RowMajorMatrix::new(cells, width), result)
}

pub fn config<D: TwoAdicSubgroupDft<Val>>(dft: D) -> Config<D> {
    let poseidon = default_babybear_poseidon2_16();
    let merkle = Merkle::new(
        PaddingFreeSponge::new(poseidon.clone()),
        TruncatedPermutation::new(poseidon.clone()),
        0,
    );
    let testing = FriParameters::new_testing(ExtensionMmcs::new(merkle.clone()), 0);
    let fri = FriParameters { log_blowup: LOG_BLOWUP, num_queries: 100, ..testing };
    StarkConfig::new(TwoAdicFriPcs::new(dft, merkle, fri), DuplexChallenger::new(poseidon))
}

pub fn prove<D: TwoAdicSubgroupDft<Val> + Sync>(
    config: &Config<D>,
    trace: RowMajorMatrix<Val>,
    result: Val,
) -> Proof<Config<D>> {
    p3_uni_stark::prove(config, &RingOfCubes { width: trace.width() }, trace, &[result])
        .expect("a proof")
}

pub fn verify<D: TwoAdicSubgroupDft<Val> + Sync>(
    config: &Config<D>,
    proof: &Proof<Config<D>>,
    width: usize,
    result: Val,
) -> Result<(), String> {
    p3_uni_stark::verify(config, &RingOfCubes { width }, proof, &[result])
        .map_err(|error| format!("{error:?}"))
}

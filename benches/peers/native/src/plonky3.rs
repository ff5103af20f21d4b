//! Plonky3's transforms as contestants, and any other that implements its trait.

use std::time::Instant;

use bench_harness::Contestant;
pub use p3_baby_bear::BabyBear;
use p3_dft::{Radix2DFTSmallBatch, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::{PrimeField64, TwoAdicField};
pub use p3_goldilocks::Goldilocks;
pub use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::bitrev::BitReversibleMatrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_monty_31::dft::RecursiveDft;
use rayon::ThreadPool;

/// One call of a prover.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The matrix has this many rows...
    pub height: usize,
    /// ...and this many columns.
    pub width: usize,
    /// Whether to extend by one bit onto a coset, or only to transform.
    pub extends: bool,
    /// The clock runs inside this pool.
    pub pool: &'a ThreadPool,
}

/// Times `dft` up to a dense matrix in bit-reversed order, which is what a prover commits to. A plain
/// transform may leave its rows in either order. Each call gets a copy of the input, off the clock.
pub fn contestant<'a, F, D>(name: &'static str, dft: D, call: Call<'a>) -> Contestant<'a>
where
    F: PrimeField64 + TwoAdicField,
    D: TwoAdicSubgroupDft<F> + Sync + 'a,
{
    let Call { height, width, extends, pool } = call;
    // The result stays only as a checksum, so that the contestants' matrices do not fill the memory.
    let time = move |checksum: &mut Option<u64>, calls: u32| {
        let mut seconds = 0.0;
        for _ in 0..calls {
            let values = (0..(height * width) as u32)
                .map(|index| F::from_u32(index.wrapping_mul(0x9E37_79B9)));
            let input = RowMajorMatrix::new(values.collect(), width);
            seconds += pool.install(|| {
                let start = Instant::now();
                if extends {
                    let extended = dft.coset_lde_batch(input, 1, F::GENERATOR);
                    stop(start, extended.bit_reverse_rows().to_row_major_matrix(), checksum)
                } else {
                    stop(start, dft.dft_batch(input), checksum)
                }
            });
        }
        seconds / f64::from(calls)
    };
    Contestant::self_timed(name, None, time, |checksum| *checksum)
}

/// The seconds since `start`. Then it takes the `checksum` of the `result`, if there is none yet.
fn stop<F: PrimeField64>(
    start: Instant,
    result: impl Matrix<F>,
    checksum: &mut Option<u64>,
) -> f64 {
    let seconds = start.elapsed().as_secs_f64();
    let add = |sum: u64, element: F| {
        sum.wrapping_mul(0x1_0000_01B3).wrapping_add(element.as_canonical_u64())
    };
    checksum.get_or_insert_with(|| result.rows().flatten().fold(0, add));
    seconds
}

macro_rules! peers {
    ($name:ident, $field:ty $(, $recursive:ident)?) => {
        /// Each of Plonky3's fast transforms over that field.
        pub fn $name(call: Call<'_>) -> Vec<Contestant<'_>> {
            vec![
                contestant("Radix2DitParallel", Radix2DitParallel::<$field>::default(), call),
                contestant("Radix2DFTSmallBatch", Radix2DFTSmallBatch::<$field>::default(), call),
                $(contestant("RecursiveDft", $recursive::<$field>::default(), call),)?
            ]
        }
    };
}

peers!(baby_bear, BabyBear, RecursiveDft);
peers!(koala_bear, KoalaBear, RecursiveDft);
peers!(goldilocks, Goldilocks);

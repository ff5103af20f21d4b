//! Sums of two products, as a product by a 2 x 2 matrix has them.

use super::by_primes::ByPrimes;
use super::choice::{Choice, choose};
use super::{MulRequest, mul_into};
use crate::error::total_len;
use crate::kernel::limbs::{add_assign, trim, trimmed};
use crate::product::{Second, TwoByTwo};
use crate::runtime::{Context, memory};
use crate::tuning::MATRIX_MAX_RATIO;
use crate::{Error, Result};

/// `[x m[0][0] + y m[1][0], x m[0][1] + y m[1][1]]` for each row `[x, y]`, without high zero limbs.
///
/// Where a transform is used, each operand is transformed once, and each sum is transformed back once.
pub(crate) fn rows_times_matrix<const ROWS: usize>(
    cx: Context,
    rows: [[&[u64]; 2]; ROWS],
    m: TwoByTwo<&[u64]>,
) -> Result<[[Vec<u64>; 2]; ROWS]> {
    let mut sums = [const { [Vec::new(), Vec::new()] }; ROWS];
    fill(cx, &mut sums, &rows.map(|row| row.map(trimmed)), m.map(|row| row.map(trimmed)))?;
    sums.as_flattened_mut().iter_mut().for_each(trim);
    Ok(sums)
}

fn fill(
    cx: Context,
    sums: &mut [[Vec<u64>; 2]],
    rows: &[[&[u64]; 2]],
    m: TwoByTwo<&[u64]>,
) -> Result<()> {
    let operands = [rows.as_flattened(), m.as_flattened()];
    let lens = operands.map(|all| all.iter().map(|limbs| limbs.len()).max().unwrap_or(0));
    for sum in sums.as_flattened_mut() {
        *sum = memory::zeroed(total_len(lens[0], lens[1])? + 1)?;
    }
    // All share one length of transform, so a short operand is cheaper in a product of its own.
    let is_long = |limbs: &&[u64]| limbs.len() * MATRIX_MAX_RATIO > lens[0].max(lens[1]);
    if !operands.iter().all(|all| all.iter().all(is_long)) {
        return one_by_one(cx, sums, rows, m);
    }
    let request = MulRequest::whole(lens, Second::Entry);
    match choose(cx, &request) {
        Choice::BaseCase => one_by_one(cx, sums, rows, m),
        Choice::Fourier(product) => product.rows_times_matrix(cx, sums, rows, m),
        Choice::Primes => match ByPrimes::plan(cx, &request) {
            Ok(product) if product.takes_matrix(cx) => product.rows_times_matrix(cx, sums, rows, m),
            // Single products need a fraction of the memory, and can be split further.
            Ok(_) | Err(Error::MemoryLimit { .. }) => one_by_one(cx, sums, rows, m),
            Err(error) => Err(error),
        },
    }
}

/// Fills the `sums`, which are zero and long enough, with a whole product for each of their terms.
fn one_by_one(
    cx: Context,
    sums: &mut [[Vec<u64>; 2]],
    rows: &[[&[u64]; 2]],
    m: TwoByTwo<&[u64]>,
) -> Result<()> {
    let (each, mut room) = (cx.part(1, 4 * rows.len()), memory::zeroed(sums[0][0].len())?);
    for (sums, &[x, y]) in sums.iter_mut().zip(rows) {
        for (j, sum) in sums.iter_mut().enumerate() {
            let product = &mut room[..y.len() + m[1][j].len()];
            mul_into(each, &mut sum[..x.len() + m[0][j].len()], x, m[0][j])?;
            mul_into(each, product, y, m[1][j])?;
            add_assign(sum, product);
        }
    }
    Ok(())
}

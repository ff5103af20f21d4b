//! Six-step on a matrix that is not in the caller's RAM, as one in a file would be.

use super::*;
use crate::kernel::{KernelWord, Region};
use crate::runtime::Workers;
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::{Grid, Input, NttPrime, Output, Transform};
use crate::transform::{RowWork, six_step::Discard};
use crate::{Error, Result};
use modmath_core::{LongModulus, primes};
use std::ops::Range;
use std::sync::Mutex;

const LEN: usize = 1 << 15;
const PRIME: u64 = 998_244_353;

/// Words that can only be copied in and out, and only so many times.
struct Store {
    words: Vec<u32>,
    transfers_left: usize,
}

struct Copied<'a> {
    store: &'a Mutex<Store>,
    stride: usize,
    rows: Range<usize>,
    columns: Range<usize>,
}

fn take(range: &mut Range<usize>, count: usize) -> Range<usize> {
    let taken = range.start..range.end.min(range.start + count);
    range.start = taken.end;
    taken
}

impl Matrix<u32> for Copied<'_> {
    fn take_columns(&mut self, count: usize) -> Self {
        Self { columns: take(&mut self.columns, count), rows: self.rows.clone(), ..*self }
    }

    fn take_rows(&mut self, count: usize) -> Self {
        Self { rows: take(&mut self.rows, count), columns: self.columns.clone(), ..*self }
    }

    fn lend(
        &mut self,
        access: Access,
        work: impl FnOnce(Submatrix<u32>) -> Result<()>,
    ) -> Result<()> {
        let places = || {
            self.rows.clone().flat_map(|row| self.columns.clone().map(move |column| (row, column)))
        };
        let mut store = self.store.lock().unwrap();
        store.transfers_left = store.transfers_left.checked_sub(1).ok_or(Error::Cancelled)?;
        let mut copy =
            Vec::from_iter(places().map(|(row, column)| store.words[row * self.stride + column]));
        drop(store);
        work(Submatrix::new(&mut copy, self.columns.len()))?;
        if access != Access::Read {
            let mut store = self.store.lock().unwrap();
            for ((row, column), word) in places().zip(copy) {
                store.words[row * self.stride + column] = word;
            }
        }
        Ok(())
    }

    fn region(&self, _rows: usize, _columns: usize) -> Region {
        Region::EMPTY
    }
}

/// The cyclic product, by three column passes and one row pass on three threads.
fn cyclic_product(operands: [&[u32]; 2], transfers: usize) -> Result<Vec<u32>> {
    let engine = Engine::new();
    let kernel = u32::kernel(engine.settings.isa()?, Multiplier::Auto, PRIME)?;
    let excess = (LEN / kernel.leaf()) as u64;
    let scale = mul_mod(
        pow_mod(excess, PRIME - 2, PRIME),
        pow_mod(2, kernel.montgomery_bits().into(), PRIME),
        PRIME,
    );
    let output = Output::Scaled {
        scale: kernel.factor(scale),
        scale_over_top_twiddle: kernel.factor(scale),
    };
    let root = primes::root_of_unity(PRIME, LEN as u64)?;
    let prime = [NttPrime::new(kernel, LongModulus::new(PRIME)?, root, LEN.ilog2(), LEN / 2)?];
    let grid = Grid::six_step(LEN, 128, 4, 3);
    let transform = Transform { prime: &prime[0], grid, root_node: 0 };

    let stores = operands
        .map(|words| Mutex::new(Store { words: words.to_vec(), transfers_left: transfers }));
    let matrix = |k: usize| Copied {
        store: &stores[k],
        stride: grid.stride,
        rows: 0..grid.rows,
        columns: 0..grid.row_len,
    };
    let workers = || Workers::without_scratch(3);
    on_threads(3, || {
        engine.call(|cx| {
            transform.forward_columns(cx, Input::InPlace, matrix(0), workers())?;
            transform.forward_columns(cx, Input::InPlace, matrix(1), workers())?;
            transform.each_row(cx, RowWork::Multiply(matrix(1)), matrix(0), workers())?;
            transform.stacked(&prime, grid.rows).inverse_columns(
                cx,
                output,
                matrix(0),
                workers(),
                |_| Discard,
            )
        })
    })?;
    let [product, _] = stores;
    Ok(product.into_inner().unwrap().words)
}

#[test]
fn six_step_runs_on_any_matrix_and_stops_at_its_errors() {
    let rng = &mut Rng::with_seed(1);
    let (a, mut b) = (Vec::from_iter((0..LEN).map(|_| rng.u32(..))), vec![0; LEN]);
    (b[0], b[LEN - 777]) = (1, 5);
    let term = |k: usize| ((u64::from(a[k]) + 5 * u64::from(a[(k + 777) % LEN])) % PRIME) as u32;
    assert!(cyclic_product([&a, &b], usize::MAX).unwrap().into_iter().eq((0..LEN).map(term)));
    for transfers in [0, 1, 30, 67] {
        assert_eq!(cyclic_product([&a, &b], transfers), Err(Error::Cancelled));
    }
}

//! Six-step in three stages, for a matrix that no one memory holds. [`disk`](crate::disk) and the
//! crate `ntt-mpi` move the data between them. This is not part of the API, and may change.
//!
//! | Stage | Works on | From | To |
//! |---|---|---|---|
//! | [`columns_forward`](Stages::columns_forward) | a band, modulo one prime | an operand's pieces | tiles |
//! | [`multiply_row`](Stages::multiply_row) | a row, modulo one prime | both operands' tiles | the product's tiles |
//! | [`columns_back`](Stages::columns_back) | a band, modulo all primes | the product's tiles | its pieces, and a carry per row |
//!
//! A *band* is some neighbouring columns. Its part of one row is a *piece* as an integer's words, and
//! a *tile* as packed residues.
//!
//! Between the stages, a row is a polynomial's remainder: its coefficients in order, canonical and
//! with no scale factor. So the bytes follow from the [`MatrixRecipe`] alone, whatever the kernels do.

mod columns;
mod fingerprint;
mod recipe;
mod rows;

pub use crate::storage::packed::packed_bytes;
pub use columns::Band;
pub use fingerprint::Fingerprint;
pub use recipe::{Digit, MIN_ROW_LEN, MatrixRecipe, PRIMES, Size};

use crate::crt::Basis;
use crate::runtime::memory::{Buffer, ScratchPool};
use crate::runtime::{Context, Settings, Workers, threads};
use crate::storage::packed::STRIP_PADDING;
use crate::transform::{Grid, subtree_words};
use crate::{Algorithm, Engine, Method, Multiplier, Result};

/// A recipe with its tables and its memory.
pub struct Stages {
    engine: Engine,
    recipe: MatrixRecipe,
    basis: Basis<u64>,
    footprint: Footprint,
    scratch: Buffer,
    strips: ScratchPool,
}

impl Stages {
    /// Takes as many of the engine's threads as fit in `memory` bytes, and at least one.
    pub fn new(engine: &Engine, recipe: &MatrixRecipe, memory: usize) -> Result<Self> {
        let engine = engine.for_stages();
        let (footprint, basis) = engine.quiet_call(|cx| {
            let most = cx.threads_for(8 * recipe.row_len.saturating_mul(recipe.rows));
            let footprints = (2..=most).map(|threads| Footprint::new(recipe, threads));
            let footprint = { footprints }.rfind(|footprint| footprint.bytes() <= memory);
            let footprint = footprint.unwrap_or_else(|| Footprint::new(recipe, 1));
            Ok((
                footprint,
                Basis::new(cx, recipe.primes, Some(recipe.roots), footprint.table_entries)?,
            ))
        })?;
        let scratch = Buffer::new::<u64>(footprint.scratch_words())?;
        Ok(Self { engine, recipe: *recipe, basis, footprint, scratch, strips: ScratchPool::new() })
    }

    /// The memory that they need on one thread, whatever the back end.
    pub fn least_memory(recipe: &MatrixRecipe) -> usize {
        Footprint::new(recipe, 1).bytes()
    }

    /// Runs one stage on the pool.
    fn run(&mut self, stage: impl FnOnce(Stage, Workers<u64>) -> Result<()> + Send) -> Result<()> {
        let Self { engine, recipe, basis, footprint, scratch, strips } = self;
        let workers = Workers { threads: footprint.threads, scratch: scratch.words_mut() };
        engine.quiet_call(|cx| {
            let shared = Stage { cx, recipe, basis, row_grid: footprint.row_grid, strips };
            threads::enter(workers.threads, || stage(shared, workers))
        })
    }
}

/// What a running stage has at hand.
#[derive(Clone, Copy)]
struct Stage<'a> {
    cx: Context<'a>,
    recipe: &'a MatrixRecipe,
    basis: &'a Basis<u64>,
    row_grid: Grid,
    strips: &'a ScratchPool,
}

/// How memory is used by some number of threads. Nothing here shows in the results.
#[derive(Clone, Copy)]
struct Footprint {
    threads: usize,
    /// A row is long enough to be a six-step transform of its own.
    row_grid: Grid,
    /// The unpacked rows of the operands.
    row_words: usize,
    /// A thread's scratch in either kind of pass.
    own_words: usize,
    /// A thread's unpacked strip.
    strip_words: usize,
    table_entries: usize,
}

impl Footprint {
    /// Leaves of one term need the most twiddles, so it counts on those.
    fn new(recipe: &MatrixRecipe, threads: usize) -> Self {
        let grid = Grid::six_step(recipe.row_len, MIN_ROW_LEN / 2, 8, threads);
        let row_grid = Grid { stride: grid.row_len + grid.strip_width, ..grid };
        let widest = Grid::band(recipe.row_len, recipe.rows, threads);
        Self {
            threads,
            row_grid,
            row_words: recipe.operands() * row_grid.rows * row_grid.stride,
            own_words: widest.strip_scratch().max(subtree_words(row_grid.row_len)),
            strip_words: PRIMES * recipe.rows * (widest.strip_width + STRIP_PADDING),
            table_entries: (widest.height() * row_grid.rows).max(row_grid.row_len) / 2,
        }
    }

    fn scratch_words(&self) -> usize {
        self.row_words + self.threads * self.own_words
    }

    fn bytes(&self) -> usize {
        // A value and a quotient in each direction.
        let tables = PRIMES * 4 * self.table_entries;
        (self.scratch_words() + self.threads * self.strip_words + tables).saturating_mul(8)
    }
}

impl Engine {
    /// The same back end and threads, with memory of its own and no observer. A recipe names its
    /// primes and its algorithm, so pins that rule those out are dropped.
    pub(crate) fn for_stages(&self) -> Self {
        let multiplier = match self.settings.multiplier {
            Multiplier::Double => Multiplier::Double,
            _ => Multiplier::Auto,
        };
        let mut engine = Self::new();
        engine.settings = Settings {
            method: Method::Auto,
            multiplier,
            algorithm: Algorithm::Auto,
            observer: None,
            ..self.settings.clone()
        };
        engine
    }
}

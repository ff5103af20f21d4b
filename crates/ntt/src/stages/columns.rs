//! The first and the last stage: six-step's column passes, on one band.

use super::{PRIMES, Stage, Stages};
use crate::Result;
use crate::crt::Garner;
use crate::kernel::Region;
use crate::product::operand::Excerpt;
use crate::product::{Operand, Sink};
use crate::runtime::memory;
use crate::storage::packed::{PackedMatrix, Packing};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::six_step::Drain;
use crate::transform::{Grid, Input, NttPrime, Output, Transform};
use bytemuck::cast_slice_mut;
use modmath_core::Modulus;

/// The shape of a band in memory. Where it lies in the matrix makes no difference to its transforms.
#[derive(Clone, Copy)]
pub struct Band {
    /// Its columns: a multiple of 64, and not 0.
    pub width: usize,
    /// The bytes from one row's tile to the next.
    pub stride: usize,
}

impl Stages {
    /// Fills a tile for each row, modulo prime number `prime`. `pieces` has an operand's piece of
    /// each row in turn, and continues with zeros.
    pub fn columns_forward(
        &mut self,
        prime: usize,
        band: Band,
        pieces: &[u64],
        tiles: &mut [u8],
    ) -> Result<()> {
        self.run(|Stage { cx, recipe, basis, strips, .. }, workers| {
            let (isa, prime) = (cx.settings.isa()?, &basis.primes[prime]);
            let kernels = &[&*prime.kernel];
            let packing = Packing { isa, kernels, rows_per_prime: recipe.rows, strips };
            let terms = Excerpt::whole(isa, Operand::integer(pieces, recipe.digit.stored_bits()));
            let grid = Grid::band(band.width, recipe.rows, workers.threads);
            Transform { prime, grid, root: 0 }.forward_columns(
                cx,
                Input::Source(&terms),
                PackedMatrix::new(&packing, tiles, band.stride, band.width),
                workers,
            )
        })
    }

    /// Fills the product's piece of each row, from the `tiles` of each prime in turn. `carries` has
    /// the carry into each piece, and gets the carry out of it.
    pub fn columns_back(
        &mut self,
        band: Band,
        tiles: &mut [u8],
        pieces: &mut [u64],
        carries: &mut [u128],
    ) -> Result<()> {
        self.run(|Stage { cx, recipe, basis, strips, .. }, workers| {
            let (isa, rows, digit) = (cx.settings.isa()?, recipe.rows, recipe.digit);
            let kernels = &std::array::from_fn::<_, PRIMES, _>(|k| &*basis.primes[k].kernel);
            let packing = Packing { isa, kernels, rows_per_prime: rows, strips };
            let grid = Grid::band(band.width, rows, workers.threads);
            let garner = &Garner::scaled(isa, basis, |prime| column_scale(prime, grid.height()));
            let sink = &*recipe.sink(isa)?;

            let shares = Vec::from_iter(grid.column_shares(workers.threads));
            let mut own_carries = memory::zeroed::<u128>(shares.len() * rows)?;
            let mut each_tasks = own_carries.chunks_mut(rows);
            let mut out = Submatrix::new(&mut *pieces, digit.words(band.width));
            let transform = Transform { prime: &basis.primes[0], grid, root: 0 };
            transform.stacked(&basis.primes, rows).inverse_columns(
                cx,
                Output::Unscaled,
                PackedMatrix::new(&packing, tiles, band.stride, band.width),
                workers,
                |columns| ToPieces {
                    garner,
                    sink,
                    strip_words: digit.words(grid.strip_width),
                    out: out.take_columns(digit.words(columns.len())),
                    carries: each_tasks.next().unwrap_or_default(),
                },
            )?;

            // Each task began with no carries, so it is owed those of the one before.
            for (columns, own_carries) in shares.iter().zip(own_carries.chunks(rows)) {
                let words = digit.words(columns.start)..digit.words(columns.end);
                let pieces = pieces.chunks_mut(digit.words(band.width));
                for ((piece, carry), own) in pieces.zip(&mut *carries).zip(own_carries) {
                    *carry =
                        sink.add_carry(cast_slice_mut(&mut piece[words.clone()]), *carry) + own;
                }
            }
            Ok(())
        })
    }
}

/// Undoes the factor of two from each level of a column, and the Montgomery radix that Garner's
/// method puts back, which stored residues have already.
fn column_scale(prime: &NttPrime<u64>, height: usize) -> u64 {
    let half = prime.ring.modulus().div_ceil(2);
    prime.ring.pow(half, (height.ilog2() + prime.kernel.montgomery_bits()).into())
}

/// One task's columns of the pieces.
struct ToPieces<'a> {
    garner: &'a Garner<'a, u64>,
    sink: &'a dyn Sink,
    strip_words: usize,
    out: Submatrix<'a, u64>,
    /// One for each row.
    carries: &'a mut [u128],
}

impl Drain<u64> for ToPieces<'_> {
    const ACCESS: Access = Access::Read;

    fn destination(&self) -> Region {
        self.out.region(self.carries.len(), self.strip_words)
    }

    fn take(&mut self, _column: usize, mut strip: Submatrix<u64>) -> Result<()> {
        let (mut out, rows) = (self.out.take_columns(self.strip_words), self.carries.len());
        for (row, carry) in self.carries.iter_mut().enumerate() {
            // In 64-bit words, the digits of all terms come at once.
            self.garner.digits(strip.rows(row, rows), |_, digits| {
                *carry = self.sink.write(cast_slice_mut(out.row(row)), digits, 0, *carry);
            });
        }
        Ok(())
    }
}

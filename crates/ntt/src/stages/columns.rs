//! The first and the last stage: six-step's column passes, on one band.

use super::{PRIMES, Stage, Stages};
use crate::Result;
use crate::crt::Garner;
use crate::product::primes::{Excerpt, Recombiner, ResultRows, Sequence};
use crate::runtime::memory;
use crate::storage::packed::{PackedMatrix, Packing};
use crate::transform::{Grid, Input, NttPrime, Transform};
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
            let (isa, prime) = (cx.isa, &basis.primes[prime]);
            let kernels = &[&*prime.kernel];
            let packing = Packing { isa, kernels, rows_per_prime: recipe.rows, strips };
            let terms = Excerpt::whole(isa, Sequence::integer(pieces, recipe.digit.stored_bits()));
            let grid = Grid::band(band.width, recipe.rows, workers.threads);
            Transform { prime, grid, root_node: 0 }.forward_columns(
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
            let (isa, rows, digit) = (cx.isa, recipe.rows, recipe.digit);
            let kernels = &std::array::from_fn::<_, PRIMES, _>(|k| &*basis.primes[k].kernel);
            let packing = Packing { isa, kernels, rows_per_prime: rows, strips };
            let grid = Grid::band(band.width, rows, workers.threads);
            let garner = Garner::scaled(isa, basis, |prime| column_scale(prime, grid.height()));
            let sink = &*recipe.sink(isa)?;

            let shares = Vec::from_iter(grid.column_shares(workers.threads));
            let mut own_carries = memory::zeroed::<u128>(shares.len() * rows)?;
            let transform = Transform { prime: &basis.primes[0], grid, root_node: 0 };
            let matrices = PackedMatrix::new(&packing, tiles, band.stride, band.width);
            Recombiner::new(garner, sink, 0).write_strips(
                cx,
                (transform.stacked(&basis.primes, rows), matrices),
                ResultRows { bytes: cast_slice_mut(pieces), count: rows, skipped: 0 },
                &mut own_carries,
                workers,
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

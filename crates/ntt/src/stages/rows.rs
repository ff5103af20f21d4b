//! The middle stage: the product of one row of each operand, by a six-step transform in RAM whose
//! root is that row's node.

use super::{Stage, Stages};
use crate::Result;
use crate::kernel::{Region, Terms};
use crate::runtime::{InstructionSet, Workers};
use crate::storage::packed::{pack, packed_bytes, unpack};
use crate::transform::RowWork;
use crate::transform::{Grid, Input, NttPrime, Output, Source, Transform};
use modmath_core::Modulus;

/// Terms that are scaled and packed together, on the stack.
const STAGED_TERMS: usize = 512;
/// Terms that a thread packs before it asks for more.
const TASK_TERMS: usize = 32 * STAGED_TERMS;

impl Stages {
    /// Fills the `product`'s tiles of `row`, modulo prime number `prime`, from those of the
    /// `operands`. Each tile has `width` columns, but the last may have fewer. A square needs none
    /// of the second operand.
    pub fn multiply_row(
        &mut self,
        prime: usize,
        row: usize,
        width: usize,
        operands: [&[&[u8]]; 2],
        product: &mut [&mut [u8]],
    ) -> Result<()> {
        self.run(|Stage { cx, recipe, basis, row_grid: grid, .. }, workers| {
            let (isa, prime, len) = (cx.isa, &basis.primes[prime], recipe.row_len);
            let [first, second] = operands.map(|tiles| PackedRow { isa, tiles, width, len });
            let words = grid.rows * grid.stride;
            let (matrix, rest) = workers.scratch.split_at_mut(words);
            let (spare, scratch) = rest.split_at_mut(if recipe.is_square { 0 } else { words });
            let mut workers = Workers { scratch, ..workers };

            let transform = Transform { prime, grid, root_node: row };
            transform.forward_top(cx, Input::Source(&first), matrix, workers.reborrow())?;
            let work = if recipe.is_square {
                RowWork::Square
            } else {
                transform.forward_top(cx, Input::Source(&second), spare, workers.reborrow())?;
                RowWork::Multiply(spare)
            };
            transform.rows(cx, work, matrix, workers.reborrow())?;
            transform.inverse_top(cx, Output::Unscaled, matrix, workers.reborrow())?;

            let result = UnscaledRow { isa, prime, grid, matrix, scale: row_scale(prime, len) };
            let tasks =
                product.iter_mut().zip((0..len).step_by(width)).flat_map(|(tile, start)| {
                    let tile = &mut tile[..packed_bytes(width.min(len - start))];
                    tile.chunks_mut(packed_bytes(TASK_TERMS)).zip((start..).step_by(TASK_TERMS))
                });
            workers.for_each(0, tasks, |(bytes, start), _| {
                result.pack(bytes, start);
                Ok(())
            })
        })
    }
}

/// What undoes the factors that a product of `len` terms leaves: two from each level above its
/// leaves, over the Montgomery radix.
fn row_scale(prime: &NttPrime<u64>, len: usize) -> [u64; 2] {
    let NttPrime { kernel, ring, .. } = prime;
    let levels = len.ilog2() - kernel.leaf().ilog2();
    let halves = ring.pow(ring.modulus().div_ceil(2), levels.into());
    kernel.factor(ring.mul(halves, ring.pow(2, kernel.montgomery_bits().into())))
}

/// A row's product as the inverse transform leaves it.
struct UnscaledRow<'a> {
    isa: InstructionSet,
    prime: &'a NttPrime<u64>,
    grid: Grid,
    matrix: &'a [u64],
    scale: [u64; 2],
}

impl UnscaledRow<'_> {
    /// Fills `bytes` with the terms from `start` on.
    fn pack(&self, mut bytes: &mut [u8], mut start: usize) {
        let (Grid { row_len, stride, .. }, mut staged) = (self.grid, [0; STAGED_TERMS]);
        while !bytes.is_empty() {
            let (column, left) = (start % row_len, bytes.len() / packed_bytes(64) * 64);
            let staged = &mut staged[..left.min(STAGED_TERMS).min(row_len - column)];
            let words = &self.matrix[start / row_len * stride + column..][..staged.len()];
            self.prime.kernel.only_digit(staged, words, self.scale);
            pack(self.isa, bytes, staged);
            (bytes, start) = (&mut bytes[packed_bytes(staged.len())..], start + staged.len());
        }
    }
}

/// An operand's row, in tiles of `width` columns.
struct PackedRow<'a> {
    isa: InstructionSet,
    tiles: &'a [&'a [u8]],
    width: usize,
    len: usize,
}

impl PackedRow<'_> {
    /// The rest of the tile that has term `start`.
    fn from(&self, start: usize) -> &[u8] {
        &self.tiles[start / self.width][packed_bytes(start % self.width)..]
    }
}

impl Source for PackedRow<'_> {
    fn filled(&self) -> usize {
        self.len
    }

    fn in_place(&self) -> Option<Terms<'_>> {
        None
    }

    fn convert(&self, _prime: u64, mut start: usize, mut words: &mut [u64]) -> Result<()> {
        while !words.is_empty() {
            let len = words.len().min(self.width - start % self.width);
            unpack(self.isa, &mut words[..len], self.from(start));
            (words, start) = (&mut words[len..], start + len);
        }
        Ok(())
    }

    /// Right as far as the tiles lie evenly apart; elsewhere it only fetches in vain.
    fn region(&self, start: usize, len: usize, stride: usize) -> Region {
        if start >= stride {
            return Region::EMPTY;
        }
        let [first, second] = [start, start + stride].map(|term| self.from(term).as_ptr());
        let apart = second.addr().saturating_sub(first.addr());
        Region::new(first, self.len / stride, packed_bytes(len), apart)
    }
}

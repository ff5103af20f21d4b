//! Between bit-reversed and natural order, in place: the six-step transform's last transpose.

use crate::error::Result;
use crate::runtime::{Context, Workers};
use crate::storage::Submatrix;
use modmath_core::isa::Word;

const TILE_BITS: u32 = 5;
/// The side of the square that moves at once: whole cache lines each way.
const TILE: usize = 1 << TILE_BITS;

type Tile<W> = [[W; TILE]; TILE];

fn reverse(index: usize, bits: u32) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - bits)
}

/// Swaps each word with the one at its reversed index. The length is a power of two.
pub(crate) fn permute<W: Word>(cx: Context, data: &mut [W], threads: usize) -> Result<()> {
    let bits = data.len().ilog2();
    let Some(middle_bits) = bits.checked_sub(2 * TILE_BITS) else {
        for index in 0..data.len() {
            if index < reverse(index, bits) {
                data.swap(index, reverse(index, bits));
            }
        }
        return Ok(());
    };
    // Index (row, middle, column) goes to (column, middle, row), each part reversed.
    let pairs = Submatrix::new(data, TILE << middle_bits).reversed_pairs(middle_bits);
    Workers::<W>::without_scratch(threads).for_each(0, pairs, |(mut first, second), _| {
        let tile = read(&mut first);
        let moved = 1 + usize::from(second.is_some());
        match second {
            Some(mut second) => {
                write_transposed(&mut first, &read(&mut second));
                write_transposed(&mut second, &tile);
            }
            None => write_transposed(&mut first, &tile),
        }
        cx.part(moved, 1 << middle_bits).done()
    })
}

/// The rows come in reversed order.
fn read<W: Word>(square: &mut Submatrix<W>) -> Tile<W> {
    std::array::from_fn(|row| {
        let words = square.row(reverse(row, TILE_BITS));
        std::array::from_fn(|column| words[..TILE][column])
    })
}

fn write_transposed<W: Word>(square: &mut Submatrix<W>, tile: &Tile<W>) {
    for column in 0..TILE {
        for (slot, row) in square.row(reverse(column, TILE_BITS))[..TILE].iter_mut().zip(tile) {
            *slot = row[column];
        }
    }
}

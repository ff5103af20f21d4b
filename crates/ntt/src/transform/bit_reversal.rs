//! Between bit-reversed and natural order, in place: the six-step transform's last transpose.

use crate::error::Result;
use crate::runtime::memory::CACHE_LINE;
use crate::runtime::{Context, Workers};
use crate::storage::Submatrix;
use modmath_core::isa::{Word, prefetch};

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

/// [`permute`] for the rows of a row-major `matrix`, of which there are at least 2^8.
pub(crate) fn permute_rows<W: Word>(
    cx: Context,
    matrix: &mut [W],
    width: usize,
    threads: usize,
) -> Result<()> {
    // A constant width lets short rows move without a call.
    match width {
        1 => permute(cx, matrix, threads),
        2 => swap_rows(cx, matrix, 2, threads, |a, b| a[..2].swap_with_slice(&mut b[..2])),
        3 => swap_rows(cx, matrix, 3, threads, |a, b| a[..3].swap_with_slice(&mut b[..3])),
        4 => swap_rows(cx, matrix, 4, threads, |a, b| a[..4].swap_with_slice(&mut b[..4])),
        _ => swap_rows(cx, matrix, width, threads, |a, b| {
            a[..width].swap_with_slice(&mut b[..width])
        }),
    }
}

/// As in [`permute`], with a row for each word, and squares of 16. `swap` exchanges the rows at the start of
/// two slices.
fn swap_rows<W: Word>(
    cx: Context,
    matrix: &mut [W],
    width: usize,
    threads: usize,
    swap: impl Fn(&mut [W], &mut [W]) + Sync,
) -> Result<()> {
    const BITS: u32 = 4;
    let middle_bits = (matrix.len() / width).ilog2() - 2 * BITS;
    let pairs = Submatrix::new(matrix, width << BITS << middle_bits).reversed_pairs(middle_bits);
    Workers::<W>::without_scratch(threads).for_each(0, pairs, |(mut first, mut second), _| {
        let moved = 1 + usize::from(second.is_some());
        let mut own = in_reversed_order(&mut first);
        // With the runs in reversed order, row `j` of run `i` trades with row `i` of run `j`.
        if let Some(other) = second.as_mut().map(in_reversed_order).as_mut() {
            for (i, run) in own.iter_mut().enumerate() {
                other
                    .iter_mut()
                    .enumerate()
                    .for_each(|(j, other)| swap(&mut run[j * width..], &mut other[i * width..]));
            }
        } else {
            for i in 1..1 << BITS {
                let (earlier, rest) = own.split_at_mut(i);
                earlier.iter_mut().enumerate().for_each(|(j, other)| {
                    swap(&mut rest[0][j * width..], &mut other[i * width..])
                });
            }
        }
        cx.part(moved, 1 << middle_bits).done()
    })
}

/// The 16 runs of a square.
fn in_reversed_order<'a, W>(square: &'a mut Submatrix<W>) -> [&'a mut [W]; 16] {
    let mut runs: [&mut [W]; 16] = Default::default();
    square.rows(0, 1).take(16).enumerate().for_each(|(index, run)| runs[reverse(index, 4)] = run);
    runs
}

/// Fills `rows` with the rows of `source` in bit-reversed order, from number `first` of that order on.
pub(crate) fn gather_rows<W: Word>(rows: &mut [W], source: &[W], width: usize, first: usize) {
    // The CPU cannot guess the next rows, but follows a long one once it has begun.
    const ROWS_AHEAD: usize = 8;
    const LINES_AHEAD: usize = 8;
    let bits = (source.len() / width).ilog2();
    let row = |index: usize| &source[reverse(index, bits) * width..][..width];
    for (index, slot) in (first..).zip(rows.chunks_mut(width)) {
        let lines = row(index + ROWS_AHEAD).chunks(CACHE_LINE / size_of::<W>());
        lines.take(LINES_AHEAD).for_each(|line| prefetch(line.as_ptr()));
        slot.copy_from_slice(row(index));
    }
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

//! Between some rows of a row-major matrix and their columns, each as a run of words: a square of vectors
//! at a time.

use crate::runtime::InstructionSet;
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use modmath_core::isa::{Lanes, Scalar, Word};

/// Some neighbouring columns of a row-major matrix, and where their words lie once they are apart.
#[derive(Clone, Copy)]
pub(crate) struct Tile {
    /// The words in a row of the matrix.
    pub width: usize,
    /// The first of the columns.
    pub first: usize,
    /// Their number: [`tile_columns`], or all if the matrix has fewer.
    pub count: usize,
    /// The words from the start of one column to that of the next, at least the matrix's height.
    pub stride: usize,
}

/// Evaluates `$work` inside the instruction set, with `$lanes` bound to it.
macro_rules! on_lanes {
    ($isa:expr, |$lanes:ident| $work:expr) => {{
        macro_rules! enter {
            ($value:expr) => {{
                let $lanes = $value;
                modmath_core::isa::Isa::enter(
                    $lanes,
                    #[inline(always)]
                    move || $work,
                )
            }};
        }
        match $isa {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(lanes) => enter!(lanes),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(lanes) => enter!(lanes),
            #[cfg(neon)]
            InstructionSet::Neon(lanes) => enter!(lanes),
            #[cfg(test)]
            InstructionSet::Emulated(lanes) => enter!(lanes),
            InstructionSet::Scalar => enter!(Scalar),
        }
    }};
}

/// The columns that move together: a cache line of each row.
pub(crate) const fn tile_columns<W>() -> usize {
    64 / size_of::<W>()
}

impl Tile {
    /// The tiles that cover a matrix of `height` rows. The last may overlap the one before, so each comes
    /// with how many of its first columns an earlier tile has had.
    pub fn cover<W>(width: usize, height: usize) -> impl Iterator<Item = (Self, usize)> {
        let (count, stride) = (width.min(tile_columns::<W>()), Self::stride::<W>(height));
        (0..width).step_by(count).map(move |next| {
            let first = next.min(width - count);
            (Self { width, first, count, stride }, next - first)
        })
    }

    /// The room that the columns of any of those tiles take.
    pub fn words<W>(width: usize, height: usize) -> usize {
        width.min(tile_columns::<W>()) * Self::stride::<W>(height)
    }

    /// Whole cache lines, and one more, lest the columns compete for the same cache sets.
    fn stride<W>(height: usize) -> usize {
        (height + 1).next_multiple_of(tile_columns::<W>())
    }
}

/// Copies the `tile` of the `matrix` to `columns`.
pub(crate) fn to_columns<W: Word>(
    isa: InstructionSet,
    tile: Tile,
    matrix: &[W],
    columns: &mut [W],
) {
    if W::BITS == 32 {
        on_lanes!(isa, |lanes| gather::<_, u32>(
            lanes,
            tile,
            cast_slice(matrix),
            cast_slice_mut(columns)
        ))
    } else {
        on_lanes!(isa, |lanes| gather::<_, u64>(
            lanes,
            tile,
            cast_slice(matrix),
            cast_slice_mut(columns)
        ))
    }
}

/// Undoes [`to_columns`].
pub(crate) fn to_rows<W: Word>(isa: InstructionSet, tile: Tile, columns: &[W], matrix: &mut [W]) {
    if W::BITS == 32 {
        on_lanes!(isa, |lanes| scatter::<_, u32>(
            lanes,
            tile,
            cast_slice(columns),
            cast_slice_mut(matrix)
        ))
    } else {
        on_lanes!(isa, |lanes| scatter::<_, u64>(
            lanes,
            tile,
            cast_slice(columns),
            cast_slice_mut(matrix)
        ))
    }
}

/// The first columns of the squares that cover a tile. The last may overlap the one before.
#[inline(always)]
fn squares(count: usize, side: usize) -> impl Iterator<Item = usize> {
    (0..count).step_by(side).map(move |column| column.min(count.saturating_sub(side)))
}

/// The rows that go by whole squares. In a matrix that is narrower than a vector, each row's vector runs on
/// into the next rows, and none may run past the end.
#[inline(always)]
fn rows_in_squares(words: usize, width: usize, side: usize) -> usize {
    words.saturating_sub(side.saturating_sub(width)) / width / side * side
}

#[inline(always)]
fn gather<L: Lanes<W>, W: Word>(lanes: L, tile: Tile, matrix: &[W], columns: &mut [W]) {
    let Tile { width, first, count, stride } = tile;
    let whole = rows_in_squares(matrix.len(), width, L::COUNT);
    for row in (0..whole).step_by(L::COUNT) {
        for column in squares(count, L::COUNT) {
            let (words, mut square) =
                (&matrix[row * width + first + column..], [L::Vector::zeroed(); 16]);
            unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < L::COUNT, {
                square[i] = lanes.load(&cast_slice(&words[i * width..][..L::COUNT])[0]);
            });
            let (square, words) = (lanes.transpose(square), &mut columns[column * stride + row..]);
            unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < L::COUNT, {
                if i < count {
                    lanes.store(&mut cast_slice_mut(&mut words[i * stride..][..L::COUNT])[0], square[i]);
                }
            });
        }
    }
    for (row, words) in matrix.chunks(width).enumerate().skip(whole) {
        (0..count).for_each(|column| columns[column * stride + row] = words[first + column]);
    }
}

/// Rows are written in order, so what a vector spills into later rows is overwritten.
#[inline(always)]
fn scatter<L: Lanes<W>, W: Word>(lanes: L, tile: Tile, columns: &[W], matrix: &mut [W]) {
    let Tile { width, first, count, stride } = tile;
    let whole = rows_in_squares(matrix.len(), width, L::COUNT);
    for row in (0..whole).step_by(L::COUNT) {
        for column in squares(count, L::COUNT) {
            let (words, mut square) =
                (&columns[column * stride + row..], [L::Vector::zeroed(); 16]);
            unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < L::COUNT, {
                if i < count {
                    square[i] = lanes.load(&cast_slice(&words[i * stride..][..L::COUNT])[0]);
                }
            });
            let (square, words) =
                (lanes.transpose(square), &mut matrix[row * width + first + column..]);
            unrolled!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] < L::COUNT, {
                lanes.store(&mut cast_slice_mut(&mut words[i * width..][..L::COUNT])[0], square[i]);
            });
        }
    }
    for (row, words) in matrix.chunks_mut(width).enumerate().skip(whole) {
        (0..count).for_each(|column| words[first + column] = columns[column * stride + row]);
    }
}

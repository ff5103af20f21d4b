//! Which rank has which part of the matrix, and so what goes where in each exchange.
//!
//! A rank has one *band* of neighbouring columns in the column stages, and some neighbouring rows in
//! between. A band's part of one row is a *piece* as limbs, and a *tile* as packed residues.

use crate::exchange::Parcels;
use ntt::stages::{Band, MIN_ROW_LEN, MatrixRecipe, Size, packed_bytes};
use std::ops::Range;

/// Over half of the rows are kept, so each rank has eight or more, and the shares are nearly even.
const HEIGHT_PER_RANK: usize = 16;
/// With fewer, rows would be longer than they need to be, and take more memory.
const MIN_HEIGHT: usize = 128;

pub(crate) struct Layout {
    pub recipe: MatrixRecipe,
    ranks: usize,
    /// The columns of each band but the last ones, which have fewer or none.
    pub width: usize,
}

/// Some limbs of a piece, which lie in one block.
pub(crate) struct Overlap {
    pub row: usize,
    /// Where they lie among the band's pieces, which follow each other row by row.
    pub in_band: Range<usize>,
    pub in_block: Range<usize>,
    /// Whether the piece ends with them, so that its carry follows.
    pub ends_piece: bool,
}

impl Layout {
    pub fn new(limbs: [usize; 2], is_square: bool, ranks: usize) -> ntt::Result<Self> {
        let height = (HEIGHT_PER_RANK * ranks).max(MIN_HEIGHT).next_power_of_two();
        let recipe =
            MatrixRecipe::new(Size::Limbs(limbs.map(|len| len as u64)), is_square, height)?;
        let width = recipe.row_len.div_ceil(ranks).next_multiple_of(MIN_ROW_LEN);
        Ok(Self { recipe, ranks, width })
    }

    pub fn columns(&self, rank: usize) -> Range<usize> {
        let edge = |rank: usize| self.recipe.row_len.min(rank * self.width);
        edge(rank)..edge(rank + 1)
    }

    pub fn rows(&self, rank: usize) -> Range<usize> {
        self.share(self.recipe.rows, rank)
    }

    /// The product's limbs, before its high zeros are cut off.
    pub fn product_blocks(&self) -> Vec<Range<usize>> {
        (0..self.ranks).map(|rank| self.share(self.recipe.words.iter().sum(), rank)).collect()
    }

    /// Nothing if the rank has no columns.
    pub fn band(&self, rank: usize) -> Option<Band> {
        let width = self.columns(rank).len();
        (width > 0).then(|| Band { width, stride: self.tile_bytes(rank) })
    }

    pub fn piece_limbs(&self, rank: usize) -> usize {
        self.recipe.digit.words(self.columns(rank).len())
    }

    pub fn tile_bytes(&self, rank: usize) -> usize {
        packed_bytes(self.columns(rank).len())
    }

    /// Of a rank's band, the bytes in each rank's rows.
    pub fn band_by_rows(&self, rank: usize) -> Parcels<Range<usize>> {
        let bytes = |rows: Range<usize>| {
            rows.start * self.tile_bytes(rank)..rows.end * self.tile_bytes(rank)
        };
        (0..self.ranks).map(|other| vec![bytes(self.rows(other))]).collect()
    }

    /// Of a rank's rows, the bytes in each rank's band. They are kept band by band, as they arrive.
    pub fn rows_by_band(&self, rank: usize) -> Parcels<Range<usize>> {
        let edge = |column: usize| self.rows(rank).len() * packed_bytes(column);
        let bytes = |columns: Range<usize>| edge(columns.start)..edge(columns.end);
        (0..self.ranks).map(|other| vec![bytes(self.columns(other))]).collect()
    }

    /// What the band of `rank` and a block have in common, from the lowest limb up.
    fn overlaps(&self, rank: usize, block: &Range<usize>) -> impl Iterator<Item = Overlap> {
        let (row_limbs, len) = (self.recipe.row_words(), self.piece_limbs(rank));
        let offset = self.recipe.digit.words(self.columns(rank).start);
        (block.start / row_limbs..block.end.div_ceil(row_limbs)).filter_map(move |row| {
            let piece = row * row_limbs + offset;
            let (start, end) = (piece.max(block.start), block.end.min(piece + len));
            (start < end).then(|| Overlap {
                row,
                in_band: row * len + start - piece..row * len + end - piece,
                in_block: start - block.start..end - block.start,
                ends_piece: end == piece + len,
            })
        })
    }

    /// For each rank, what its band has of `block`.
    pub fn block_by_band(&self, block: &Range<usize>) -> Parcels<Overlap> {
        (0..self.ranks).map(|rank| self.overlaps(rank, block).collect()).collect()
    }

    /// For each of the `blocks`, what it has of the band of `rank`.
    pub fn band_by_block(&self, rank: usize, blocks: &[Range<usize>]) -> Parcels<Overlap> {
        blocks.iter().map(|block| self.overlaps(rank, block).collect()).collect()
    }

    fn share(&self, count: usize, rank: usize) -> Range<usize> {
        let edge = |rank: usize| (count as u128 * rank as u128 / self.ranks as u128) as usize;
        edge(rank)..edge(rank + 1)
    }
}

/// The `range` of each overlap that has one.
pub(crate) fn ranges(
    overlaps: &Parcels<Overlap>,
    mut range: impl FnMut(&Overlap) -> Option<Range<usize>>,
) -> Parcels<Range<usize>> {
    overlaps.iter().map(|overlaps| overlaps.iter().filter_map(&mut range).collect()).collect()
}

pub(crate) fn in_band(overlap: &Overlap) -> Option<Range<usize>> {
    Some(overlap.in_band.clone())
}

pub(crate) fn in_block(overlap: &Overlap) -> Option<Range<usize>> {
    Some(overlap.in_block.clone())
}

//! The file of residues: rows of tiles, each with a checksum.
//!
//! The product's matrices for the three primes come first. While a prime is in hand, the first
//! operand's matrix lies where the product's will, but [a few rows](DiskPlan::spare_rows) further on. The
//! second operand's follows all these.

use super::checkpoint::job_words;
use super::overlap::Io;
use super::plan::DiskPlan;
use crate::stages::{Fingerprint, PRIMES, packed_bytes};
use crate::storage::file::File;
use crate::{Error, Result};
use bytemuck::cast_slice_mut;

/// The number of the product among the integers; the operands are 0 and 1.
pub(super) const PRODUCT: usize = 2;

/// Names the matrix of one integer modulo one prime.
#[derive(Clone, Copy)]
pub(super) struct MatrixId {
    pub integer: usize,
    pub prime: usize,
}

pub(super) struct Tiles<'a> {
    pub file: &'a File,
    io: Io,
    plan: &'a DiskPlan,
    /// The bytes of a tile's residues.
    payload: usize,
    /// A checksum that has been fed the plan and the operands' residues. Each tile's checksum continues it.
    job: crc32fast::Hasher,
}

impl<'a> Tiles<'a> {
    pub fn new(file: &'a File, io: Io, plan: &'a DiskPlan, operands: [Fingerprint; 2]) -> Self {
        let mut job = crc32fast::Hasher::new();
        job_words(plan, operands).iter().for_each(|word| job.update(&word.to_le_bytes()));
        Self { file, io, plan, payload: packed_bytes(plan.recipe.row_len / plan.parts()), job }
    }

    pub fn read_row(&self, matrix: MatrixId, row: usize, tiles: &mut [u64]) -> Result<()> {
        self.file.read(cast_slice_mut(tiles), self.position(matrix, row, 0))?;
        let mut tiles = tiles.chunks_mut(self.plan.tile_words()).enumerate();
        tiles.try_for_each(|(band, tile)| self.check(matrix, row, band, cast_slice_mut(tile)))?;
        self.file.evict()
    }

    pub fn write_row(&self, matrix: MatrixId, row: usize, tiles: &mut [u64]) -> Result<()> {
        for (band, tile) in tiles.chunks_mut(self.plan.tile_words()).enumerate() {
            self.seal(matrix, row, band, cast_slice_mut(tile));
        }
        self.file.write(cast_slice_mut(tiles), self.position(matrix, row, 0))?;
        self.file.evict()
    }

    /// Reads one band of the product's matrix modulo each prime in turn, and checks its tiles.
    pub fn read_band(&self, band: usize, tiles: &mut [u64]) -> Result<()> {
        let rows = self.plan.recipe.rows;
        self.io.scatter(tiles, self.plan.tile_words(), &|index, tile| {
            let (matrix, row) = (MatrixId { integer: PRODUCT, prime: index / rows }, index % rows);
            self.file.read(cast_slice_mut(tile), self.position(matrix, row, band))?;
            self.check(matrix, row, band, cast_slice_mut(tile))
        })?;
        self.file.evict()
    }

    pub fn write_band(&self, matrix: MatrixId, band: usize, tiles: &mut [u64]) -> Result<()> {
        self.io.scatter(tiles, self.plan.tile_words(), &|row, tile| {
            self.seal(matrix, row, band, cast_slice_mut(tile));
            self.file.write(cast_slice_mut(tile), self.position(matrix, row, band))
        })?;
        self.file.evict()
    }

    /// The prime of the product's matrix that has the byte at `position`.
    pub fn prime_at(&self, position: u64) -> usize {
        (position / self.position(MatrixId { integer: PRODUCT, prime: 1 }, 0, 0)) as usize
    }

    fn position(&self, MatrixId { integer, prime }: MatrixId, row: usize, band: usize) -> u64 {
        let (plan, rows) = (self.plan, self.plan.recipe.rows);
        let first_row = match integer {
            PRODUCT => prime * rows,
            0 => prime * rows + plan.spare_rows(),
            _ => PRIMES * rows + plan.spare_rows(),
        };
        ((first_row + row) as u64 * plan.parts() as u64 + band as u64)
            * 8
            * plan.tile_words() as u64
    }

    /// The checksum of a tile. It covers the job and the tile's place too, so a tile that is left from another
    /// product or lies in the wrong place fails as well.
    fn checksum(&self, matrix: MatrixId, row: usize, band: usize, tile: &[u8]) -> [u8; 4] {
        let mut hasher = self.job.clone();
        let name =
            [matrix.integer, matrix.prime, row, band].map(|word| (word as u64).to_le_bytes());
        hasher.update(name.as_flattened());
        hasher.update(&tile[..self.payload]);
        hasher.finalize().to_le_bytes()
    }

    fn seal(&self, matrix: MatrixId, row: usize, band: usize, tile: &mut [u8]) {
        let checksum = self.checksum(matrix, row, band, tile);
        tile[self.payload..].fill(0);
        tile[self.payload..][..checksum.len()].copy_from_slice(&checksum);
    }

    fn check(&self, matrix: MatrixId, row: usize, band: usize, tile: &[u8]) -> Result<()> {
        if tile[self.payload..].starts_with(&self.checksum(matrix, row, band, tile)) {
            return Ok(());
        }
        let position = self.position(matrix, row, band);
        Err(Error::DamagedScratch { path: self.file.path.clone(), position })
    }
}

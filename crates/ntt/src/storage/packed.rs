//! Residues as they are stored or sent: canonical, and 49 bits each.
//!
//! A group of 64 takes 392 bytes. Residues `j`, `j + 8`, ..., `j + 56` make one number of 392 bits,
//! lowest first. Its six whole words are the group's little-endian words `j`, `j + 8`, ..., `j + 40`,
//! and its top byte is the group's byte `384 + j`. So vectors pack and unpack without shuffles.

use super::{Access, Matrix, Submatrix};
use crate::error::Result;
use crate::kernel::{Kernel, Region};
use crate::runtime::InstructionSet;
use crate::runtime::memory::{CACHE_LINE, ScratchPool};
use crate::tuning::KEPT_SCRATCH_BYTES;
use std::ops::Range;

const BITS: usize = 49;
const GROUP: usize = 64;
const GROUP_BYTES: usize = GROUP * BITS / 8;

/// Words between the rows of an unpacked strip, lest they compete for the same cache sets.
pub(crate) const STRIP_PADDING: usize = CACHE_LINE / 8;

/// The bytes of that many residues, a multiple of 64.
pub const fn packed_bytes(residues: usize) -> usize {
    residues / GROUP * GROUP_BYTES
}

/// Packs whole groups of canonical `residues` into the start of `bytes`.
pub(crate) fn pack(isa: InstructionSet, bytes: &mut [u8], residues: &[u64]) {
    let groups = bytes.as_chunks_mut::<GROUP_BYTES>().0.iter_mut().zip(residues.as_chunks().0);
    isa.vectorize(
        #[inline(always)]
        move || {
            for (bytes, residues) in groups {
                pack_group(bytes, residues);
            }
        },
    );
}

/// Fills whole groups of `residues` from the start of `bytes`.
pub(crate) fn unpack(isa: InstructionSet, residues: &mut [u64], bytes: &[u8]) {
    let groups = residues.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks::<GROUP_BYTES>().0);
    isa.vectorize(
        #[inline(always)]
        move || {
            for (residues, bytes) in groups {
                unpack_group(residues, bytes);
            }
        },
    );
}

#[inline(always)]
fn pack_group(bytes: &mut [u8; GROUP_BYTES], residues: &[u64; GROUP]) {
    // The compiler vectorises a word of all lanes at a time, from a copy that no store can alias.
    let residues = *residues;
    macro_rules! word {
        ($index:literal, |$r:ident| $value:expr) => {
            for lane in 0..8 {
                let $r = |index: usize| residues[8 * index + lane];
                bytes.as_chunks_mut().0[8 * $index + lane] = u64::to_le_bytes($value);
            }
        };
    }
    word!(0, |r| r(0) | r(1) << 49);
    word!(1, |r| r(1) >> 15 | r(2) << 34);
    word!(2, |r| r(2) >> 30 | r(3) << 19);
    word!(3, |r| r(3) >> 45 | r(4) << 4 | r(5) << 53);
    word!(4, |r| r(5) >> 11 | r(6) << 38);
    word!(5, |r| r(6) >> 26 | r(7) << 23);
    for lane in 0..8 {
        bytes[384 + lane] = (residues[56 + lane] >> 41) as u8;
    }
}

#[inline(always)]
fn unpack_group(residues: &mut [u64; GROUP], bytes: &[u8; GROUP_BYTES]) {
    for lane in 0..8 {
        let w: [u64; 6] =
            std::array::from_fn(|index| u64::from_le_bytes(bytes.as_chunks().0[8 * index + lane]));
        let unmasked = [
            w[0],
            w[0] >> 49 | w[1] << 15,
            w[1] >> 34 | w[2] << 30,
            w[2] >> 19 | w[3] << 45,
            w[3] >> 4,
            w[3] >> 53 | w[4] << 11,
            w[4] >> 38 | w[5] << 26,
            w[5] >> 23 | u64::from(bytes[384 + lane]) << 41,
        ];
        for (index, residue) in unmasked.into_iter().enumerate() {
            residues[8 * index + lane] = residue & ((1 << BITS) - 1);
        }
    }
}

/// What the rectangles of one [`PackedMatrix`] share.
pub(crate) struct Packing<'a> {
    pub isa: InstructionSet,
    /// One for each prime, whose matrices lie one below the other.
    pub kernels: &'a [&'a dyn Kernel<u64>],
    pub rows_per_prime: usize,
    /// Where a rectangle is unpacked while it is lent.
    pub strips: &'a ScratchPool,
}

/// A matrix for column passes. It lends partly reduced words, which an inverse pass takes, and
/// takes back unreduced ones, which a forward pass leaves.
pub(crate) struct PackedMatrix<'a> {
    packing: &'a Packing<'a>,
    bytes: Submatrix<'a, u8>,
    rows: Range<usize>,
    columns: usize,
}

impl<'a> PackedMatrix<'a> {
    /// Each row has `columns` residues, and starts `stride` bytes after the one before.
    pub fn new(packing: &'a Packing, bytes: &'a mut [u8], stride: usize, columns: usize) -> Self {
        let rows = 0..packing.kernels.len() * packing.rows_per_prime;
        let bytes = Submatrix::new(bytes, stride).take_columns(packed_bytes(columns));
        Self { packing, bytes, rows, columns }
    }
}

impl Matrix<u64> for PackedMatrix<'_> {
    fn take_columns(&mut self, count: usize) -> Self {
        let columns = count.min(self.columns);
        self.columns -= columns;
        let bytes = self.bytes.take_columns(packed_bytes(columns));
        Self { packing: self.packing, bytes, rows: self.rows.clone(), columns }
    }

    fn take_rows(&mut self, count: usize) -> Self {
        let rows = self.rows.start..self.rows.start + count.min(self.rows.len());
        self.rows.start = rows.end;
        Self { bytes: self.bytes.take_rows(rows.len()), rows, ..*self }
    }

    fn lend(
        &mut self,
        access: Access,
        work: impl FnOnce(Submatrix<u64>) -> Result<()>,
    ) -> Result<()> {
        let Packing { isa, kernels, rows_per_prime, strips } = *self.packing;
        let stride = self.columns + STRIP_PADDING;
        strips.lend(self.rows.len() * stride, KEPT_SCRATCH_BYTES, false, |words| {
            let mut words = Submatrix::new(words, stride).take_columns(self.columns);
            let kernels = self.rows.clone().map(|row| kernels[row / rows_per_prime]).enumerate();
            if access != Access::Write {
                for (row, kernel) in kernels.clone() {
                    unpack(isa, words.row(row), self.bytes.row(row));
                    kernel.import_canonical(words.row(row));
                }
            }
            work(words.reborrow())?;
            if access != Access::Read {
                for (row, kernel) in kernels {
                    kernel.export(words.row(row));
                    pack(isa, self.bytes.row(row), words.row(row));
                }
            }
            Ok(())
        })
    }

    /// The rows of every prime, as they are unpacked together.
    fn region(&self, _rows: usize, columns: usize) -> Region {
        self.bytes.region(self.rows.len(), packed_bytes(columns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Backend;

    #[test]
    fn each_bit_lies_where_the_format_says() {
        for isa in Backend::available().map(|backend| InstructionSet::of(backend).unwrap()) {
            for (index, bit) in (0..GROUP).flat_map(|index| (0..BITS).map(move |bit| (index, bit)))
            {
                let (mut residues, mut expected) = ([0; GROUP], [0; GROUP_BYTES]);
                residues[index] = 1 << bit;
                let (lane, place) = (index % 8, index / 8 * BITS + bit);
                let byte = if place < 384 {
                    place / 64 * 64 + lane * 8 + place % 64 / 8
                } else {
                    384 + lane
                };
                expected[byte] = 1 << (place % 8);

                let (mut bytes, mut unpacked) = ([0xff; GROUP_BYTES], [u64::MAX; GROUP]);
                pack(isa, &mut bytes, &residues);
                unpack(isa, &mut unpacked, &bytes);
                assert_eq!((bytes, unpacked), (expected, residues));
            }
        }
    }
}

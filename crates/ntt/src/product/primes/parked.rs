//! *Parking* the first prime of a huge product, to save memory.
//!
//! Its transform is undone as soon as its rows are multiplied, and its terms become the first digits of
//! CRT. Packed at 49 bits, those take three quarters of a matrix, and the next prime has the matrix. They
//! lie in the order in which the output step wants them: strip by strip, and within a strip row by row.

use crate::crt::Garner;
use crate::error::Result;
use crate::kernel::{Region, prefetch_after};
use crate::runtime::memory::Aligned;
use crate::runtime::{Context, InstructionSet, Workers};
use crate::storage::packed::{pack, packed_bytes, unpack};
use crate::storage::{Access, Matrix, Submatrix};
use crate::transform::six_step::Drain;
use crate::transform::{Output, Transform};
use crate::tuning::MAX_PARKED_STRIP_WIDTH;
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::isa::Word;

/// Undoes the column pass on the `matrix` of the first prime, and fills `parked`.
pub(super) fn park<W: Word>(
    cx: Context,
    garner: &Garner<W>,
    (transform, matrix): (&Transform<W>, &mut [W]),
    mut parked: &mut [u8],
    workers: Workers<W>,
) -> Result<()> {
    cx.touch_pages(parked)?;
    let grid = transform.grid;
    let stacked = transform.stacked(std::slice::from_ref(transform.prime), grid.rows);
    stacked.inverse_columns(
        cx,
        Output::Unscaled,
        Submatrix::new(matrix, grid.stride),
        workers,
        |columns| Parker {
            isa: cx.isa,
            garner,
            rows: grid.rows,
            strip_bytes: grid.rows * packed_bytes(grid.strip_width),
            parked: parked
                .split_off_mut(..grid.rows * packed_bytes(columns.len()))
                .unwrap_or_default(),
        },
    )
}

/// Writes the digits of one task's strips.
struct Parker<'a, W> {
    isa: InstructionSet,
    garner: &'a Garner<'a, W>,
    rows: usize,
    strip_bytes: usize,
    /// What is yet to be written.
    parked: &'a mut [u8],
}

impl<W: Word> Drain<W> for Parker<'_, W> {
    const ACCESS: Access = Access::Read;

    fn destination(&self) -> Region {
        Region::of(&self.parked[..self.strip_bytes])
    }

    fn take(&mut self, _column: usize, mut strip: Submatrix<W>) -> Result<()> {
        for row in strip.take_rows(self.rows).rows(0, 1).take(self.rows) {
            self.garner.first_digit(row);
            let bytes = self.parked.split_off_mut(..packed_bytes(row.len())).unwrap_or_default();
            pack(self.isa, bytes, cast_slice(row));
        }
        Ok(())
    }
}

/// The parked digits of a whole product.
#[derive(Clone, Copy)]
pub(super) struct Parked<'a> {
    pub isa: InstructionSet,
    pub bytes: &'a [u8],
    pub rows: usize,
}

/// Room for the digits that a strip has of one row.
pub(super) type Unpacked = Aligned<[u64; MAX_PARKED_STRIP_WIDTH]>;

impl Parked<'_> {
    /// The digits of `row` in the strip of `width` columns that starts at `column`.
    pub fn digits<'r, W: Word>(
        &self,
        room: &'r mut Unpacked,
        row: usize,
        column: usize,
        width: usize,
    ) -> &'r mut [W] {
        let digits = &mut room.0[..width];
        let bytes = &self.bytes[packed_bytes(self.rows * column + row * width)..];
        prefetch_after(&bytes[..packed_bytes(width)], packed_bytes(width));
        unpack(self.isa, digits, bytes);
        cast_slice_mut(digits)
    }
}

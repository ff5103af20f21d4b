//! Rows of two integers times a 2 x 2 matrix of integers. Each is transformed once, and each sum of two
//! products is added up in the leaves, so `r` rows take `4 + 4 r` transforms in place of `12 r`.

use super::FourierTransform;
use super::transform::block_of;
use crate::error::Result;
use crate::kernel::fourier::{LEAF_TERMS, MAX_STREAMS};
use crate::product::TwoByTwo;
use crate::runtime::memory::Aligned;
use crate::runtime::{Context, Workers, threads};

/// The most doubles in the four leaves that share an entry of the table.
const FOUR_LEAVES: usize = 4 * *LEAF_TERMS.end() * MAX_STREAMS;

impl FourierTransform<'_> {
    /// Fills `out[i][j]` with `x m[0][j] + y m[1][j]`, where `[x, y]` is `rows[i]`. The shape is
    /// [exact for such sums](super::Shape::is_exact_for_sum), and its cycle is longer than each result.
    ///
    /// The scratch holds the transforms of the four entries and of one row, and then the partition's carries.
    pub fn rows_times_matrix(
        &self,
        cx: Context,
        out: &mut [[Vec<u64>; 2]],
        rows: &[[&[u64]; 2]],
        m: TwoByTwo<&[u64]>,
        Workers { threads, scratch }: Workers<f64>,
    ) -> Result<()> {
        let len = self.partition.shape.matrix_len();
        let (spectra, scratch) = scratch.split_at_mut(4 * len);
        let (x, scratch) = scratch.split_at_mut(len);
        let (y, carries) = scratch.split_at_mut(len);
        let each = cx.part(1, 4 + 4 * rows.len());
        threads::enter(threads, move || {
            for (spectrum, limbs) in spectra.chunks_mut(len).zip(m.as_flattened()) {
                self.spectrum(each, spectrum, limbs, threads)?;
            }
            for (sums, row) in out.iter_mut().zip(rows) {
                self.forward_columns(each, [(x, row[0]), (y, row[1])], threads)?;
                self.rows(each, [x, y], 2, threads, &|[x, y], block, entries| {
                    let of_entry = |index: usize| block_of(&spectra[index * len..], block, x.len());
                    let m = [[of_entry(0), of_entry(1)], [of_entry(2), of_entry(3)]];
                    self.leaves_times_matrix(cx, [x, y], m, entries)
                })?;
                for (sum, matrix) in sums.iter_mut().zip([&mut *x, &mut *y]) {
                    let carries = bytemuck::cast_slice_mut(carries);
                    self.inverse_columns(each, sum, matrix, carries, threads)?;
                }
            }
            Ok(())
        })
    }

    /// `[x, y] = [x, y] m`, leaf by leaf. `entries` is the table from their first entry on.
    fn leaves_times_matrix(
        &self,
        cx: Context,
        [x, y]: [&mut [f64]; 2],
        m: TwoByTwo<&[f64]>,
        entries: &[f64],
    ) {
        let shape = self.partition.shape;
        let (len, mut room) =
            (4 * shape.leaf * shape.streams, [const { Aligned([0.0; FOUR_LEAVES]) }; 2]);
        let [x_again, y_again] = room.each_mut().map(|room| &mut room.0[..len]);
        for (index, (x, y)) in x.chunks_mut(len).zip(y.chunks_mut(len)).enumerate() {
            let multiply = |leaves: &mut [f64], by: &[f64]| {
                let entry = &entries[index * self.kernel.entry_len()..];
                self.kernel.multiply_leaves(
                    leaves,
                    Some(&by[index * len..][..len]),
                    shape.leaf,
                    entry,
                )
            };
            x_again.copy_from_slice(x);
            y_again.copy_from_slice(y);
            multiply(x, m[0][0]);
            multiply(x_again, m[0][1]);
            multiply(y_again, m[1][0]);
            multiply(y, m[1][1]);
            for (sum, more) in [(x, &*y_again), (y, &*x_again)] {
                cx.isa.vectorize(
                    #[inline(always)]
                    move || sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more),
                );
            }
        }
    }
}

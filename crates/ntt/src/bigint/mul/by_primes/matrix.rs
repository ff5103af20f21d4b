//! Rows of two integers times a 2 x 2 matrix of integers. Each is transformed once, and each sum of two products is
//! transformed back once, so `r` rows take `4 + 4 r` transforms in place of `12 r`.

use super::ByPrimes;
use crate::Result;
use crate::product::TwoByTwo;
use crate::product::primes::Split;
use crate::runtime::Context;

/// The spectra that are held at once: those of the four entries, and of one row.
const SPECTRA: usize = 6;

impl ByPrimes {
    /// Whether a plan for [`Second::Entry`](crate::product::Second::Entry) can run. It cannot if the memory limit is
    /// too low for its spectra and two sums at once, or if a pinned multiplier's primes have too few roots.
    pub fn takes_matrix(&self, cx: Context) -> bool {
        let recipe = &self.product.recipe;
        let spectra = self.product.spectrum_bytes().saturating_mul(SPECTRA);
        let sums = recipe.scratch_bytes(recipe.threads(cx)).saturating_mul(2);
        recipe.split == Split::OneSegment
            && spectra.saturating_add(sums) <= cx.settings.memory_limit
    }

    /// Fills `out[i][j]` with `x m[0][j] + y m[1][j]`, where `[x, y]` is `rows[i]`.
    pub fn rows_times_matrix(
        mut self,
        cx: Context,
        out: &mut [[Vec<u64>; 2]],
        rows: &[[&[u64]; 2]],
        m: TwoByTwo<&[u64]>,
    ) -> Result<()> {
        self.product.build_tables(cx)?;
        let (bytes, sink) = (self.product.spectrum_bytes(), self.sink(cx));
        let (each, is_large) =
            (cx.part(1, 4 + 4 * rows.len()), self.product.recipe.threads(cx) > 1);
        let transform_row = |row: [&[u64]; 2], spectra: &mut [u8]| {
            let ([x, y], (for_x, for_y)) = (self.digits(row), spectra.split_at_mut(bytes));
            let (first, second) = each.join(
                is_large,
                |cx| self.product.transform(cx, x, for_x),
                |cx| self.product.transform(cx, y, for_y),
            );
            first.and(second)
        };
        cx.with_scratch(SPECTRA * bytes, |spectra: &mut [u8]| {
            let (entries, of_row) = spectra.split_at_mut(4 * bytes);
            m.into_iter()
                .zip(entries.chunks_mut(2 * bytes))
                .try_for_each(|(row, spectra)| transform_row(row, spectra))?;
            for (&row, [left, right]) in rows.iter().zip(out) {
                transform_row(row, of_row)?;
                let sum = |cx: Context, j: usize, out: &mut [u64]| {
                    let pairs =
                        [0, 1].map(|i| [&of_row[i * bytes..], &entries[(2 * i + j) * bytes..]]);
                    self.product.sum_of_products(
                        cx,
                        &pairs,
                        0,
                        &sink,
                        bytemuck::cast_slice_mut(out),
                    )
                };
                let (first, second) =
                    each.join(is_large, |cx| sum(cx, 0, left), |cx| sum(cx, 1, right));
                first.and(second)?;
            }
            Ok(())
        })
    }
}

//! From a window's residues to the result: the last inverse pass, CRT and carries.

use super::residues::Window;
use super::{GROUP, Product, Sink};
use crate::Algorithm;
use crate::kernel::Select;
use crate::memory::bands;
use crate::parallel::Crew;
use crate::transform::six_step::prefetch_words;
use crate::tuning::{CRT_TERMS, PREFETCH_ROWS};

impl<W: Select> Product<W> {
    /// Fills `out` from `carry` and the matrices at the start of the scratch; returns the carry out.
    pub(super) fn write<S: Sink<W>>(
        &self,
        window: &Window,
        crew: Crew<W>,
        carries: &mut [u128],
        sink: &S,
        out: &mut [S::Item],
        carry: u128,
    ) -> u128 {
        if self.recipe.algorithm == Algorithm::SixStep {
            let own = self.write_by_strips(window, crew, carries, sink, out);
            return sink.add_carry(out, carry) + own;
        }
        let garner = self.basis.garner(window.grid.strip_words());
        let chunks = out.chunks_mut(CRT_TERMS / GROUP * sink.items_per_group());
        chunks.zip((0..window.terms).step_by(CRT_TERMS)).fold(carry, |carry, (out, offset)| {
            let residues = &mut crew.scratch[self.recipe.lead + offset..];
            let terms = garner.digits(
                residues,
                self.recipe.matrix_words(),
                CRT_TERMS.min(window.terms - offset),
            );
            sink.write(out, terms, window.start + offset, carry)
        })
    }

    /// A strip comes back for all primes at once, so that CRT finds it in cache. A task takes a band
    /// of strips from left to right, with a carry for each row; a short serial step adds those in.
    fn write_by_strips<S: Sink<W>>(
        &self,
        window: &Window,
        crew: Crew<W>,
        carries: &mut [u128],
        sink: &S,
        out: &mut [S::Item],
    ) -> u128 {
        let (grid, words) = (&window.grid, self.recipe.matrix_words());
        let items = |terms: usize| terms / GROUP * sink.items_per_group();
        let (first_row, rows) = (self.recipe.lead / grid.row, window.terms.div_ceil(grid.row));
        let band_count = self.recipe.bands(crew.threads);
        let width = grid.row / band_count;
        let garner = self.basis.garner(grid.height() * grid.row);
        let (matrices, scratch) = crew.scratch.split_at_mut(self.recipe.primes * words);

        let carries = &mut carries[..band_count * rows];
        carries.fill(0);
        let tasks =
            bands(out, items(grid.row), items(width)).zip(carries.chunks_mut(rows)).enumerate();
        Crew { scratch, ..crew }.for_each(
            self.recipe.primes * grid.strip_words(),
            tasks,
            |(index, (mut band, carries)), buffers| {
                for offset in (0..width).step_by(grid.strip) {
                    let column = index * width + offset;
                    let per_prime =
                        matrices.chunks(words).zip(buffers.chunks_mut(grid.strip_words()));
                    for (channel, (matrix, buffer)) in self.basis.channels.iter().zip(per_prime) {
                        grid.read_strip(matrix, column, buffer);
                        grid.inverse_strip(&channel.transform.tree(), 0, buffer);
                    }
                    let span = items(offset)..items(offset + grid.strip);
                    for (row, carry) in carries.iter_mut().enumerate() {
                        prefetch_words(clip(band.row(row + PREFETCH_ROWS), &span));
                        let out = clip(band.row(row), &span);
                        if !out.is_empty() {
                            let len = out.len().div_ceil(sink.items_per_group()) * GROUP;
                            let terms = garner.digits(
                                &mut buffers[(first_row + row) * grid.strip..],
                                grid.strip_words(),
                                len,
                            );
                            *carry = sink.write(
                                out,
                                terms,
                                window.start + row * grid.row + column,
                                *carry,
                            );
                        }
                    }
                }
            },
        );

        let ends = (1..=band_count)
            .flat_map(|band| (0..rows).map(move |row| items(row * grid.row + band * width)));
        let len = out.len();
        ends.zip(carries).map(|(end, carry)| sink.add_carry(&mut out[end.min(len)..], *carry)).sum()
    }
}

/// The part of `span` that `items` has.
fn clip<'a, T>(items: &'a mut [T], span: &std::ops::Range<usize>) -> &'a mut [T] {
    let len = items.len();
    &mut items[span.start.min(len)..span.end.min(len)]
}

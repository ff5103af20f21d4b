//! Lopsided products: the long operand streams past the short one's spectrum.

use super::ByFourier;
use crate::Result;
use crate::fourier::{Factor, Transform};
use crate::kernel::limbs::add_assign;
use crate::runtime::{Context, Workers};
use crate::tuning::FOURIER_PIECES_PER_THREAD;

impl ByFourier {
    /// The wrapped products that a first operand of this length takes.
    pub(super) fn pieces(&self, first: usize) -> usize {
        let (shape, second) = (self.layout.shape, self.lens[1]);
        let at_once = !self.is_whole || shape.takes_at_once([first, second]);
        if at_once { 1 } else { first.div_ceil(shape.piece(second)) }
    }

    /// The runs of pieces that go side by side. Threads share each piece unless there are plenty.
    pub(super) fn teams(&self, first: usize, threads: usize) -> usize {
        let pieces = self.pieces(first);
        let is_shared = self.layout.rows > 1 && pieces < FOURIER_PIECES_PER_THREAD * threads;
        if is_shared { 1 } else { threads.min(pieces) }
    }

    /// Multiplies the first operand piece by piece, and adds each product's top to the next.
    pub(super) fn stream(
        &self,
        cx: Context,
        transform: &Transform,
        out: &mut [u64],
        [first, second]: [&[u64]; 2],
        Workers { threads, mut scratch }: Workers<f64>,
    ) -> Result<()> {
        let (shape, pieces) = (self.layout.shape, self.pieces(first.len()));
        let spectrum = match &self.spectrum {
            Some(spectrum) => spectrum.words(),
            None => {
                let matrix =
                    scratch.split_off_mut(..self.layout.shape.matrix_len()).unwrap_or_default();
                transform.spectrum(cx.part(0, 1), matrix, second, shape.threads(cx, 1))?;
                matrix
            }
        };
        let (teams, piece_len) = (self.teams(first.len(), threads), shape.piece(second.len()));
        let (run_len, team_len) = (pieces.div_ceil(teams) * piece_len, scratch.len() / teams);
        let runs = first.chunks(run_len).zip(out.chunks_mut(run_len));
        let tasks = runs.zip(scratch.chunks_mut(team_len));
        Workers::<f64>::without_scratch(teams).for_each(0, tasks, |((run, out), scratch), _| {
            let (limbs, scratch) = scratch.split_at_mut(2 * shape.cycle());
            let (top, product) = bytemuck::cast_slice_mut(limbs).split_at_mut(shape.cycle());
            let top = &mut top[..second.len()];
            top.fill(0);
            for (piece, out) in run.chunks(piece_len).zip(out.chunks_mut(piece_len)) {
                let product = &mut product[..piece.len() + second.len()];
                let workers = Workers { threads: threads / teams, scratch: &mut *scratch };
                transform.multiply(
                    cx.part(1, pieces),
                    product,
                    piece,
                    Factor::Spectrum(spectrum),
                    workers,
                )?;
                add_assign(product, top);
                out[..piece.len()].copy_from_slice(&product[..piece.len()]);
                top.copy_from_slice(&product[piece.len()..]);
            }
            Ok(())
        })?;
        out[first.len()..].fill(0);
        for (start, scratch) in (0..first.len()).step_by(run_len).zip(scratch.chunks(team_len)) {
            let top = bytemuck::cast_slice(&scratch[..second.len()]);
            add_assign(&mut out[first.len().min(start + run_len)..], top);
        }
        Ok(())
    }
}

//! Lopsided products. The short operand is transformed once, and the long one is cut into *pieces* so
//! short that their products do not wrap round.
//!
//! A *team* of threads multiplies a *run* of neighbouring pieces in turn. Either all threads form one
//! team and share each transform, or each thread is a team of its own.

use super::ByFourier;
use crate::Result;
use crate::kernel::limbs::add_assign;
use crate::product::fourier::{FourierTransform, SecondOperand};
use crate::runtime::{Context, Workers};
use crate::tuning::FOURIER_PIECES_PER_THREAD;

impl ByFourier {
    /// How many pieces a first operand of `first_len` limbs is cut into.
    pub(super) fn pieces(&self, first_len: usize) -> usize {
        let (shape, second_len) = (self.partition.shape, self.lens[1]);
        let at_once = !self.is_whole || shape.takes_at_once([first_len, second_len]);
        if at_once { 1 } else { first_len.div_ceil(shape.piece_len(second_len)) }
    }

    /// How many teams the `threads` form. They share each transform unless there are plenty of pieces.
    pub(super) fn teams(&self, first_len: usize, threads: usize) -> usize {
        let pieces = self.pieces(first_len);
        let is_shared = self.partition.rows > 1 && pieces < FOURIER_PIECES_PER_THREAD * threads;
        if is_shared { 1 } else { threads.min(pieces) }
    }

    /// Fills `out` with the whole product. A piece's product is `second.len()` limbs longer than the
    /// piece, and that *top* is added to the next one's.
    pub(super) fn run_in_pieces(
        &self,
        cx: Context,
        transform: &FourierTransform,
        out: &mut [u64],
        [first, second]: [&[u64]; 2],
        Workers { threads, mut scratch }: Workers<f64>,
    ) -> Result<()> {
        let (shape, pieces) = (self.partition.shape, self.pieces(first.len()));
        let spectrum = match &self.spectrum {
            Some(spectrum) => spectrum.words(),
            None => {
                let matrix =
                    scratch.split_off_mut(..self.partition.shape.matrix_len()).unwrap_or_default();
                transform.spectrum(cx.part(0, 1), matrix, second, shape.threads(cx, 1))?;
                matrix
            }
        };
        let (teams, piece_len) = (self.teams(first.len(), threads), shape.piece_len(second.len()));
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
                    SecondOperand::Spectrum(spectrum),
                    workers,
                )?;
                add_assign(product, top);
                out[..piece.len()].copy_from_slice(&product[..piece.len()]);
                top.copy_from_slice(&product[piece.len()..]);
            }
            Ok(())
        })?;
        // The top of each run's last piece is still at the start of its team's scratch.
        out[first.len()..].fill(0);
        for (start, scratch) in (0..first.len()).step_by(run_len).zip(scratch.chunks(team_len)) {
            let top = bytemuck::cast_slice(&scratch[..second.len()]);
            add_assign(&mut out[first.len().min(start + run_len)..], top);
        }
        Ok(())
    }
}

//! Six-step on disk. Each prime in turn takes a sweep over the operands' bands and one over the rows,
//! so only one prime's operands are stored at a time. A last sweep writes the product.
//!
//! No step overwrites what a step after the last checkpoint reads, so any can be done again.

use super::checkpoint::{Phase, Position};
use super::overlap::{Notes, Steps};
use super::run::Run;
use super::tiles::{MatrixId, PRODUCT, Tiles};
use super::{carries, scratch};
use crate::stages::{Band, PRIMES, Stages};
use crate::storage::file::File;
use crate::{Error, Result};
use bytemuck::{cast_slice, cast_slice_mut};

pub(super) struct Sweeps<'a> {
    pub run: Run<'a>,
    pub stages: Stages,
    pub arena: &'a mut [u64],
    /// The columns of a band.
    pub width: usize,
}

impl Sweeps<'_> {
    /// Runs from `position` to the end. Returns the file of residues and the product's file.
    pub fn finish(&mut self, mut position: Position) -> Result<[File; 2]> {
        let Run { io, plan, fingerprints, scratch, .. } = self.run;
        let len = plan.residue_bytes(position.phase.is_past_rows());
        let residues = scratch.open(scratch::RESIDUES, len)?;
        let tiles = Tiles::new(&residues, io, plan, fingerprints);
        loop {
            let next = match position.phase {
                Phase::Forward(prime) => self.forward(&tiles, prime, position.step),
                Phase::Rows(prime) => self.rows(&tiles, prime, position.step),
                _ => break,
            };
            let next = next.or_else(|error| self.fall_back(&tiles, position.phase, error))?;
            position = self.run.save(&residues, Position::start_of(next))?;
        }
        // The product takes the room of the second operand's residues.
        residues.resize(plan.residue_bytes(true))?;
        let product = scratch.open(scratch::PRODUCT, plan.product_bytes())?;
        let sink = &*plan.recipe.sink(self.run.cx.isa)?;
        if position.phase == Phase::Back {
            let owed = self.back(&tiles, &product, &position);
            let owed = owed.or_else(|error| self.fall_back(&tiles, Phase::Back, error))?;
            let notes = carries::patches(&product, &plan.recipe, sink, &owed)?;
            position = self.run.save(&product, Position { phase: Phase::Join, step: 0, notes })?;
        }
        carries::apply(&product, &plan.recipe, &position.notes)?;
        self.run.save(&product, Position::start_of(Phase::Done))?;
        Ok([residues, product])
    }

    /// Passes on `error`. If it is a damaged tile, this first records a checkpoint from which the next run
    /// does that tile's prime again.
    fn fall_back<T>(&self, tiles: &Tiles, phase: Phase, error: Error) -> Result<T> {
        if let Error::DamagedScratch { position, .. } = error {
            let prime =
                if let Phase::Rows(prime) = phase { prime } else { tiles.prime_at(position) };
            self.run.save(tiles.file, Position::start_of(Phase::Forward(prime)))?;
            self.run.scratch.remove(scratch::PRODUCT)?;
        }
        Err(error)
    }

    fn band(&self) -> Band {
        Band { width: self.width, stride: 8 * self.run.plan.tile_words() }
    }

    /// Transforms the columns of both operands, from step `first` on. A step is one band of one operand.
    /// Returns the next phase.
    fn forward(&mut self, tiles: &Tiles, prime: usize, first: usize) -> Result<Phase> {
        let (run, band, phase) = (self.run, self.band(), Phase::Forward(prime));
        let (recipe, bands, piece) = (&run.plan.recipe, run.plan.parts(), run.plan.piece_words());
        let filled = |step: usize| recipe.operand_rows(step / bands) * piece;
        let steps = Steps {
            range: first..run.plan.steps(phase),
            lens: run.plan.buffer_lens(phase),
            read: &|step, pieces| {
                run.io.scatter(&mut pieces[..filled(step)], piece, &|row, words| {
                    run.read_operand(step / bands, words, (row * bands + step % bands) * piece)
                })
            },
            compute: &mut |step, pieces, out| {
                self.stages.columns_forward(
                    prime,
                    band,
                    &pieces[..filled(step)],
                    cast_slice_mut(out),
                )?;
                run.share(phase, step).done().map(|()| Notes::new())
            },
            write: &|step, out, notes| {
                tiles.write_band(MatrixId { integer: step / bands, prime }, step % bands, out)?;
                run.after_step(tiles.file, phase, step, notes)
            },
        };
        run.io.run(steps, self.arena).map(|()| Phase::Rows(prime))
    }

    /// Multiplies the rows, from row `first` on. A step is one row. Returns the next phase.
    fn rows(&mut self, tiles: &Tiles, prime: usize, first: usize) -> Result<Phase> {
        let (run, Band { width, stride }, phase) = (self.run, self.band(), Phase::Rows(prime));
        let lens = run.plan.buffer_lens(phase);
        let steps = Steps {
            range: first..run.plan.steps(phase),
            lens,
            read: &|row, input| {
                run.io.scatter(input, lens.output, &|integer, words| {
                    tiles.read_row(MatrixId { integer, prime }, row, words)
                })
            },
            compute: &mut |row, input, out| {
                let input = Vec::from_iter(cast_slice::<_, u8>(input).chunks(stride));
                let mut out = Vec::from_iter(cast_slice_mut::<_, u8>(out).chunks_mut(stride));
                self.stages.multiply_row(
                    prime,
                    row,
                    width,
                    input.split_at(out.len()).into(),
                    &mut out,
                )?;
                run.share(phase, row).done().map(|()| Notes::new())
            },
            write: &|row, out, notes| {
                tiles.write_row(MatrixId { integer: PRODUCT, prime }, row, out)?;
                run.after_step(tiles.file, phase, row, notes)
            },
        };
        let next = if prime + 1 < PRIMES { Phase::Forward(prime + 1) } else { Phase::Back };
        run.io.run(steps, self.arena).map(|()| next)
    }

    /// Transforms the columns back and writes the product's words. A step is one band. Returns the carry
    /// out of each row.
    fn back(&mut self, tiles: &Tiles, product: &File, from: &Position) -> Result<Vec<u128>> {
        let (run, band) = (self.run, self.band());
        let (bands, piece) = (run.plan.parts(), run.plan.piece_words());
        let saved =
            from.notes.chunks(2).map(|pair| u128::from(pair[1]) << 64 | u128::from(pair[0]));
        let mut carries = Vec::from_iter(saved);
        carries.resize(run.plan.recipe.rows, 0);
        let steps = Steps {
            range: from.step..bands,
            lens: run.plan.buffer_lens(Phase::Back),
            read: &|step, input| tiles.read_band(step, input),
            compute: &mut |step, input, pieces| {
                self.stages.columns_back(band, cast_slice_mut(input), pieces, &mut carries)?;
                run.share(Phase::Back, step).done()?;
                Ok(carries.iter().flat_map(|&carry| [carry as u64, (carry >> 64) as u64]).collect())
            },
            write: &|step, pieces, notes| {
                run.io.scatter(pieces, piece, &|row, words| {
                    product.write_words(words, (row * bands + step) * piece)
                })?;
                product.evict()?;
                run.after_step(product, Phase::Back, step, notes)
            },
        };
        run.io.run(steps, self.arena)?;
        Ok(carries)
    }
}

//! A product under way: what its phases share, and how each records its progress.

use super::checkpoint::{ALL_WORK, Phase, Position};
use super::overlap::{Io, Notes};
use super::plan::DiskPlan;
use super::scratch::ScratchFolder;
use super::{Format, Operand};
use crate::Result;
use crate::runtime::Context;
use crate::stages::Fingerprint;
use crate::storage::file::File;

#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub cx: Context<'a>,
    pub io: Io,
    pub plan: &'a DiskPlan,
    pub format: Format,
    pub operands: &'a [Operand; 2],
    pub fingerprints: [Fingerprint; 2],
    pub scratch: &'a ScratchFolder,
    /// The work that earlier runs have done, out of [`ALL_WORK`].
    pub earlier_work: usize,
}

impl<'a> Run<'a> {
    pub fn read_operand(&self, operand: usize, words: &mut [u64], first: usize) -> Result<()> {
        self.operands[operand].read(self.format, self.plan.recipe.digit, words, first)
    }

    /// The context of one step, with that step's share of this run's progress.
    pub fn share(&self, phase: Phase, step: usize) -> Context<'a> {
        let work = self.plan.work_before(phase, step + 1) - self.plan.work_before(phase, step);
        self.cx.part(work, ALL_WORK - self.earlier_work)
    }

    /// Saves a checkpoint if one is due now that `step` is written to `file`. The last step's is left
    /// to the caller, who knows what comes next.
    pub fn after_step(&self, file: &File, phase: Phase, step: usize, notes: Notes) -> Result<()> {
        let (step, steps) = (step + 1, self.plan.steps(phase));
        if step < steps && step.is_multiple_of(self.plan.interval(steps)) {
            self.save(file, Position { phase, step, notes })?;
        }
        Ok(())
    }

    /// Syncs `file`, which has all that comes before `position`, and then saves a checkpoint. Returns `position`.
    pub fn save(&self, file: &File, position: Position) -> Result<Position> {
        file.sync()?;
        self.scratch.save(self.plan, self.fingerprints, position.clone())?;
        Ok(position)
    }
}

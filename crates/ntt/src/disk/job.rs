//! A product on disk, from its plan to its check.

use super::checkpoint::{ALL_WORK, Checkpoint, Phase, Position};
use super::overlap::{Arena, Io};
use super::plan::{DiskPlan, PAGE_WORDS, Scheme};
use super::run::Run;
use super::scan::{self, scan};
use super::scratch::{self, ScratchFolder};
use super::sweeps::Sweeps;
use super::{Format, Operand, Verified, blocks};
use crate::stages::{Digit, Fingerprint, MatrixRecipe, Stages};
use crate::storage::file::{self, Action, File, Traffic};
use crate::{Engine, Error, Result, Strategy};
use std::fmt;
use std::path::Path;

/// The limit of an engine that has none.
const DEFAULT_MEMORY: usize = 1 << 30;

/// Where a [`Job`] starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// The beginning: the scratch folder has no checkpoint.
    Fresh,
    /// A checkpoint, by which this fraction of the work is done.
    Resumed(f64),
    /// The beginning: the checkpoint is for other operands, and running discards it.
    OtherOperands,
    /// The beginning: the checkpoint is damaged, or a file that it needs is missing or cut short.
    Damaged,
}

/// A product that is planned, has its scratch folder to itself, and is ready to run.
///
/// ```
/// use ntt::disk::{Format, Job, Operand, Start};
///
/// let folder = tempfile::tempdir()?;
/// let nines = folder.path().join("nines");
/// std::fs::write(&nines, "9".repeat(20))?;
///
/// let operands = [Operand::open(&nines)?, Operand::open(&nines)?];
/// let job = Job::open(&ntt::Engine::new(), Format::Decimal, operands, folder.path())?;
/// assert_eq!(job.start(), Start::Fresh);
///
/// let (product, mut text) = (job.run()?, Vec::new());
/// product.write_to(&mut text, "the buffer")?;
/// product.remove()?;
/// assert_eq!(text, b"9999999999999999999800000000000000000001");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Job {
    pub(super) engine: Engine,
    format: Format,
    operands: [Operand; 2],
    scratch: ScratchFolder,
    plan: DiskPlan,
    fingerprints: [Fingerprint; 2],
    position: Position,
    start: Start,
}

impl Job {
    /// The most disk that a scratch folder needs for operands of these many bytes, the product in it
    /// included.
    ///
    /// # Errors
    ///
    /// [`MemoryLimit`](Error::MemoryLimit) or [`TooLong`](Error::TooLong), if the product would
    /// fail so.
    pub fn disk_bytes(engine: &Engine, format: Format, operand_bytes: [u64; 2]) -> Result<u64> {
        let (size, limit) = (format.size(operand_bytes), memory_limit(engine));
        let plan = DiskPlan::new(size, false, limit)?;
        // A square has room for other rows, which may round up further.
        let [first, second] = plan.recipe.words;
        Ok(DiskPlan::new(size, first == second, limit)?
            .disk_bytes(false)
            .max(plan.disk_bytes(false)))
    }

    /// Locks the folder `scratch`, reads the operands once, and looks for their checkpoint. Nothing
    /// that is in the folder changes yet.
    ///
    /// # Errors
    ///
    /// - [`Io`](Error::Io), which is of the kind `InvalidData` if an operand is not in `format`.
    /// - [`DiskSpace`](Error::DiskSpace), [`ScratchInUse`](Error::ScratchInUse),
    ///   [`CheckpointVersion`](Error::CheckpointVersion) or [`TooLong`](Error::TooLong).
    /// - [`MemoryLimit`](Error::MemoryLimit), also for a checkpoint that was made with more memory.
    pub fn open(
        engine: &Engine,
        format: Format,
        operands: [Operand; 2],
        scratch: &Path,
    ) -> Result<Self> {
        let size = format.size(operands.each_ref().map(Operand::len));
        Self::open_with(engine, format, operands, scratch, &|is_square| {
            DiskPlan::new(size, is_square, memory_limit(engine))
        })
    }

    /// [`open`](Self::open) with the plan that `plan_for` makes, given whether the product is a square.
    pub(super) fn open_with(
        engine: &Engine,
        format: Format,
        operands: [Operand; 2],
        scratch: &Path,
        plan_for: &dyn Fn(bool) -> Result<DiskPlan>,
    ) -> Result<Self> {
        engine.settings.isa()?;
        operands.iter().try_for_each(|operand| operand.check_len(format))?;
        let bytes = operands.each_ref().map(Operand::len);
        let MatrixRecipe { digit, words, .. } = MatrixRecipe::new(format.size(bytes), false, 64)?;
        let scratch = ScratchFolder::lock(scratch, &operands)?;
        let (checkpoint, is_used) = scratch.load()?;
        let has_lens = |Checkpoint { plan: DiskPlan { recipe, .. }, .. }: &Checkpoint| {
            let width = format.word_bytes(recipe.digit) as u64;
            matches!(recipe.digit, Digit::Decimal(_)) == (format == Format::Decimal)
                && bytes.map(|bytes| bytes.div_ceil(width)) == recipe.words.map(|len| len as u64)
        };
        if !checkpoint.as_ref().is_some_and(has_lens) {
            // Reading the operands takes long, so first refuse what would not fit even as a square.
            scratch.check_room(plan_for(words[0] == words[1])?.disk_bytes(false))?;
        }

        let mut arena =
            Arena::new((memory_limit(engine) / 32).clamp(4 * PAGE_WORDS, scan::ARENA_WORDS))?;
        let found = engine.call(|cx| {
            scan(cx, Io::new(engine), arena.words(), (format, digit), operands.each_ref())
        })?;
        let fingerprints = found.map(|summary| summary.fingerprint);
        let is_square = words[0] == words[1] && !found[1].differs;
        let is_ours = |checkpoint: &Checkpoint| {
            has_lens(checkpoint)
                && (checkpoint.operands, checkpoint.plan.recipe.is_square)
                    == (fingerprints, is_square)
        };

        let (start, checkpoint) = match checkpoint {
            Some(checkpoint) if !is_ours(&checkpoint) => (Start::OtherOperands, None),
            Some(Checkpoint { plan, position, .. }) if scratch.has_files_for(&plan, &position) => {
                let done = plan.work_before(position.phase, position.step);
                (Start::Resumed(done as f64 / ALL_WORK as f64), Some((plan, position)))
            }
            _ => (if is_used { Start::Damaged } else { Start::Fresh }, None),
        };
        let fresh =
            || plan_for(is_square).map(|plan| (plan, Position::start_of(plan.first_phase())));
        let (plan, position) = checkpoint.map_or_else(fresh, Ok)?;
        if plan.memory() > memory_limit(engine) {
            return Err(Error::MemoryLimit { needed: plan.memory(), limit: memory_limit(engine) });
        }
        if position.phase != Phase::Done {
            scratch.check_room(plan.disk_bytes(position.phase.is_past_rows()))?;
        }
        let engine = engine.clone();
        Ok(Self { engine, format, operands, scratch, plan, fingerprints, position, start })
    }

    /// Where [`run`](Self::run) will start from.
    pub fn start(&self) -> Start {
        self.start
    }

    /// Whether the scratch folder is locked. It is not on a file system that has no `flock`, as some
    /// Lustre and NFS mounts, and the caller may want to warn of that: two products that run there at
    /// once spoil each other's files. Either then fails its check; neither hands over a wrong product.
    pub fn is_locked(&self) -> bool {
        self.scratch.is_locked
    }

    /// The primes and the length of the job's transforms. Its scratch bytes are all the memory that the
    /// job needs. If the shorter operand stays in RAM, this is the strategy for one block of the other.
    ///
    /// # Errors
    ///
    /// [`OutOfMemory`](Error::OutOfMemory).
    pub fn strategy(&self) -> Result<Strategy> {
        self.plan.strategy(&self.engine)
    }

    /// Finds out now whether the product could be [saved](Verified::save) as `path`.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io) or [`DiskSpace`](Error::DiskSpace).
    pub fn check_output(&self, path: &Path) -> Result<()> {
        let destination = self.scratch.destination(path)?;
        let trial = self.scratch.draft(&destination).and_then(|draft| draft.try_out());
        trial.map_err(|cause| file::failure(&Action::Rename, path, &cause))?;
        let bytes = self.operands[0].len() + self.operands[1].len();
        let is_copied = self.format.is_text() || !self.is_locked();
        match (self.scratch.shares_disk_with(destination.folder()), is_copied) {
            (true, false) => Ok(()),
            // The residues are gone by then.
            (true, true) => self.scratch.check_room(self.plan.product_bytes() + bytes),
            (false, _) => scratch::check_room(destination.folder(), bytes, 0),
        }
    }

    /// Multiplies, and checks the product. The observer hears the fraction of this run's work.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io), [`Cancelled`](Error::Cancelled), [`OutOfMemory`](Error::OutOfMemory),
    /// [`DamagedScratch`](Error::DamagedScratch) or [`FailedCheck`](Error::FailedCheck). After each,
    /// the same job can be opened and run again, and does again what it must.
    pub fn run(self) -> Result<Verified> {
        let Self { engine, format, operands, scratch, plan, fingerprints, position, .. } = &self;
        if let Start::Resumed(_) = self.start { scratch.sync() } else { scratch.reset() }?;
        let (io, mut arena) = (Io::new(engine), Arena::new(plan.arena_words())?);
        let (product, summary, residues) = engine.call(|cx| {
            let earlier_work = plan.work_before(position.phase, position.step);
            let (format, fingerprints) = (*format, *fingerprints);
            let run = Run { cx, io, plan, format, operands, fingerprints, scratch, earlier_work };
            let (product, residues) = self.multiply(run, arena.words())?;
            product.evict_all()?;
            let len = product.len()?;
            let product = Operand::new(product, 0..len);
            // Whatever the digits, the words lie in the file as limbs would.
            let (cx, form) = (run.share(Phase::Done, 0), (Format::Limbs, plan.recipe.digit));
            let [summary] = scan(cx, io, arena.words(), form, [&product])?;
            Ok((product.file, summary, residues))
        })?;
        if summary.fingerprint != fingerprints[0] * fingerprints[1] {
            scratch.reset()?;
            return Err(Error::FailedCheck);
        }
        scratch.remove(scratch::RESIDUES)?;
        let traffic = residues + operands[0].file.traffic() + operands[1].file.traffic();
        let (format, digit, words) = (*format, plan.recipe.digit, arena.words().len());
        Verified::new(self.scratch, product, (format, digit), summary, traffic, words)
    }

    /// Returns the product's file, and the traffic of the residues.
    fn multiply(&self, run: Run, arena: &mut [u64]) -> Result<(File, Traffic)> {
        let position = self.position.clone();
        match self.plan.scheme {
            _ if position.phase == Phase::Done => {
                Ok((File::own(self.scratch.folder.join(scratch::PRODUCT))?, Traffic::default()))
            }
            Scheme::Blocks { .. } => Ok((
                blocks::finish(run, &self.plan.block_engine(&self.engine), arena, position)?,
                Traffic::default(),
            )),
            Scheme::Sweeps { width } => {
                let memory = memory_limit(&self.engine) - self.plan.fixed_memory();
                let stages = Stages::new(&self.engine, &self.plan.recipe, memory)?;
                let [residues, product] = Sweeps { run, stages, arena, width }.finish(position)?;
                Ok((product, residues.traffic()))
            }
        }
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut job = formatter.debug_struct("Job");
        job.field("operands", &self.operands).field("start", &self.start).finish_non_exhaustive()
    }
}

fn memory_limit(engine: &Engine) -> usize {
    engine.memory_limit().unwrap_or(DEFAULT_MEMORY)
}

//! Products that do not fit in memory: the calls into `ntt::disk`.

mod folder;
mod spool;
pub mod text;
mod tmpfs;

use std::cmp::Reverse;
use std::fs::File;
use std::ops::Range;
use std::path::Path;

use ntt::Engine;
use ntt::disk::{Format, Job, Operand, Start, Verified};

use crate::args::Args;
use crate::budget::{Budget, explain};
use crate::error::{Error, Result, escape};
use crate::note;
use crate::output::Output;
use crate::stats::{Stage, Stats};
pub use folder::Folder;
use spool::Spool;

/// The digits or bytes of a factor, in a regular file.
pub struct Factor {
    pub name: String,
    pub file: File,
    pub bytes: Range<u64>,
}

impl Factor {
    pub fn len(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }

    fn operand(&self) -> Result<Operand> {
        let failed = |source| Error::Read { name: self.name.clone(), source };
        Ok(Operand::part_of(self.file.try_clone().map_err(failed)?, self.bytes.clone(), &self.name))
    }
}

pub struct OnDisk<'a> {
    pub args: &'a Args,
    pub budget: Budget,
    /// Limited to the memory that the program leaves.
    pub engine: Engine,
    pub format: Format,
    pub folder: &'a Folder,
}

impl OnDisk<'_> {
    /// Settles the memory for factors of these lengths, and says where the work goes.
    pub fn plan(&mut self, lens: &[u64], stats: &Stats) -> Result<()> {
        if self.folder.is_in_memory {
            let warning = self.make_room_for_scratch(lens)?;
            say(stats, &warning);
        }
        let bytes = Job::disk_bytes(&self.engine, self.format, last_pair(lens)).map_err(explain)?;
        let (size, folder) = (bytes.div_ceil(1 << 20), self.folder.path().display());
        let at_most = if lens.len() > 2 { "about" } else { "up to" };
        say(
            stats,
            &format!(
                "too large for the memory limit: working on disk, with {at_most} {size} MiB in {folder}"
            ),
        );
        Ok(())
    }

    /// Multiplies the two shortest factors until one is left.
    pub fn multiply(
        &self,
        factors: &[Factor],
        stats: &mut Stats,
        output: &Output,
    ) -> Result<Verified> {
        let mut left = Vec::new();
        for factor in factors {
            left.push((factor.len(), factor.operand()?));
        }
        while left.len() < 2 {
            let mut one = self.folder.spool("1")?;
            one.push(if self.format == Format::Bytes { &[1] } else { b"1" })?;
            left.push((1, one.finish()?.operand()?));
        }
        let mut step = 0;
        loop {
            left.sort_by_key(|&(len, _)| Reverse(len));
            let [(_, a), (_, b)] = [(); 2].map(|()| left.pop().expect("two are left"));
            if left.is_empty() {
                return self.run([b, a], self.folder.path(), stats, output.path());
            }
            // It stays in a folder of its own until the end, so that a later run finds it done.
            step += 1;
            let product = self.run([b, a], &self.folder.for_step(step)?, stats, None)?;
            let mut spool = self.folder.spool("a partial product")?;
            product.write_to(&mut spool, self.folder.path())?;
            left.push((product.bytes(), spool.finish()?.operand()?));
        }
    }

    fn run(
        &self,
        operands: [Operand; 2],
        scratch: &Path,
        stats: &mut Stats,
        output: Option<&Path>,
    ) -> Result<Verified> {
        stats.enter(Stage::Read, 1);
        stats.step(1);
        let job = Job::open(&self.engine, self.format, operands, scratch).map_err(explain)?;
        if !job.is_locked() && !self.folder.has_no_locks.replace(true) {
            let folder = self.folder.path().display();
            say(stats, &format!("warning: {folder} cannot be locked: run no other product there"));
        }
        output.map_or(Ok(()), |path| job.check_output(path))?;
        match job.start() {
            Start::Resumed(done) => say(
                stats,
                &format!("going on from a checkpoint, at {:.0}%", (done * 100.0).floor()),
            ),
            Start::OtherOperands => {
                say(stats, "the checkpoint is for other operands: starting afresh")
            }
            Start::Damaged => {
                say(stats, "the scratch files are damaged or incomplete: starting afresh")
            }
            _ => {}
        }
        stats.record_on_disk(job.strategy()?);
        stats.enter(Stage::Multiply, 1);
        stats.step(1);
        Ok(job.run()?)
    }

    /// Writes `product` between a prefix and a suffix, and only then clears the scratch folder.
    pub fn deliver(
        &self,
        product: Verified,
        [prefix, suffix]: [&str; 2],
        mut stats: Stats,
        mut output: Output,
    ) -> Result<()> {
        stats.enter(Stage::Write, 0);
        let is_renamed = product.path().map_or(Ok(false), |path| output.take_over(path))?;
        if !is_renamed {
            output.make_durable(self.folder.locked_path());
            let written = output.write_with(|out, name| {
                let failed = |source| Error::Write { name: name.into(), source };
                out.write_all(prefix.as_bytes()).map_err(failed)?;
                product.write_to(out, name)?;
                out.write_all(suffix.as_bytes()).map_err(failed)
            });
            match written {
                // The reader has all that it wants.
                Err(error) if error.is_closed_pipe() => {}
                written => written.and_then(|()| output.commit())?,
            }
        }
        let (len, (read, written)) = (product.bytes(), product.bytes_moved());
        product.remove()?;
        self.folder.remove_steps()?;

        if self.args.stats {
            let unit = if self.format == Format::Bytes { "bytes" } else { "digits" };
            let rows = [
                ("product", format!("{len} {unit}")),
                ("disk", format!("{read} bytes read, {written} written")),
            ];
            note(&stats.report(&self.engine, &rows)?);
        }
        if self.args.verify {
            note("verified modulo two independent 58-bit primes");
        }
        Ok(())
    }
}

/// The lengths of the last product's operands: exact for two factors, and a guess for more.
pub fn last_pair(lens: &[u64]) -> [u64; 2] {
    let longest = lens.iter().copied().max().unwrap_or(0);
    let total = lens.iter().copied().fold(0, u64::saturating_add);
    [longest.max(total / 2), total - longest.max(total / 2)]
}

fn say(stats: &Stats, message: &str) {
    stats.hide_progress();
    note(&format!("bigmul: {}", escape(message)));
}

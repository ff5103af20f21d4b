//! Planning a product within a limit on memory.

use std::fs;
use std::path::Path;

use ntt::disk::{Format, Job};
use ntt::{Algorithm, Engine, Multiplier};

use crate::args::Args;
use crate::cgroup;
use crate::disk::last_pair;
use crate::error::{Error, Result};
use crate::output::Output;

/// The program, its stacks and the small tables.
pub const BASE_BYTES: u64 = 12 << 20;

/// The step of a product that takes the most memory.
#[derive(Clone, Copy)]
pub enum Work {
    Multiply,
    /// From binary to decimal, which keeps powers of ten and their transforms.
    Print,
    /// Of two raw operands, whose bytes count as digits.
    Raw,
    /// Of more, whose partial products take room too.
    RawTree,
}

/// The bytes that this process may still take.
#[derive(Clone, Copy)]
pub struct Budget {
    /// What the user allows.
    pub asked: Option<u64>,
    /// What the cgroup leaves. The kernel counts the files that we write to a tmpfs against it.
    pub enforced: Option<u64>,
    pub is_output_in_memory: bool,
}

impl Budget {
    pub fn new(args: &Args, output: &Output) -> Self {
        let root = Path::new("/");
        let asked = args.memory.or_else(|| args.scratch.as_ref().and_then(|_| available_ram(root)));
        Self { asked, enforced: cgroup::room(root), is_output_in_memory: output.is_in_memory }
    }

    /// The tighter limit, if there is any.
    pub fn room(self) -> Option<u64> {
        self.room_beside_output(0)
    }

    fn room_beside_output(self, bytes: u64) -> Option<u64> {
        let taken = if self.is_output_in_memory { bytes } else { 0 };
        self.asked.into_iter().chain(self.enforced.map(|room| room.saturating_sub(taken))).min()
    }

    /// `engine`, limited to the scratch that is left by operands of `digits` digits in all.
    pub fn fit(self, engine: &Engine, digits: u64, work: Work) -> Result<Engine> {
        // A hexadecimal digit makes 1.21 decimal ones.
        let growth = if let Work::Print = work { digits / 4 } else { 0 };
        let Some(room) = self.room_beside_output(digits.saturating_add(growth)) else {
            return Ok(engine.clone());
        };
        // Operands, the product, and both again as words, from measured peaks.
        let tenths_per_digit = match (engine.multiplier(), work) {
            (Multiplier::LogTable, _) => 200,
            (_, Work::Raw) => 21,
            (_, Work::Multiply | Work::RawTree) => 30,
            (_, Work::Print) => 80,
        };
        let data = (digits / 10).saturating_mul(tenths_per_digit).saturating_add(BASE_BYTES);
        // With less scratch than this, the blocks are so many that the time is quadratic.
        let least = match work {
            Work::Multiply | Work::Print => digits / 2,
            Work::Raw | Work::RawTree => digits.saturating_mul(2),
        };
        let needed = data.saturating_add(least).saturating_add(1 << 20);
        if needed > room {
            return Err(Error::OverBudget { needed, room });
        }
        // Twiddle tables grow with the scratch, and in radix 2 they outgrow it.
        let spare = room - data;
        let scratch =
            if engine.algorithm() == Algorithm::Radix2 { spare / 4 } else { spare / 4 * 3 };
        Ok(engine.clone().with_memory_limit(scratch.try_into().unwrap_or(usize::MAX)))
    }

    /// `engine`, limited for a product on disk of factors of these many bytes. Nothing if there is no
    /// room for that either, and the `refusal` to work in RAM asks for less.
    pub fn fit_on_disk(
        self,
        engine: &Engine,
        format: Format,
        lens: &[u64],
        refusal: &Error,
    ) -> Result<Option<Engine>> {
        let &Error::OverBudget { needed: in_ram, room } = refusal else { return Ok(None) };
        let limit = room.saturating_sub(BASE_BYTES).try_into().unwrap_or(usize::MAX - 1);
        let engine = engine.clone().with_memory_limit(limit);
        let planned = Job::disk_bytes(&engine, format, last_pair(lens));
        match planned.map_err(explain) {
            Ok(_) => Ok(Some(engine)),
            Err(Error::DiskOverBudget { needed, .. }) if needed >= in_ram => Ok(None),
            Err(Error::DiskOverBudget { needed, .. }) => Err(Error::OverBudget { needed, room }),
            Err(error) => Err(error),
        }
    }
}

/// An error of a product on disk, with any need for memory as `--memory` counts it.
pub fn explain(error: ntt::Error) -> Error {
    let with_base = |bytes: usize| BASE_BYTES.saturating_add(bytes as u64);
    match error {
        ntt::Error::MemoryLimit { needed, limit } => {
            Error::DiskOverBudget { needed: with_base(needed), room: with_base(limit) }
        }
        error => error.into(),
    }
}

/// What Linux says can be taken without swapping. `root` is `/`, except in tests.
fn available_ram(root: &Path) -> Option<u64> {
    let lines = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let line = lines.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    line.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.checked_mul(1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn available_ram_is_read_in_kibibytes() {
        let root = tempfile::tempdir().unwrap();
        assert_eq!(available_ram(root.path()), None);
        fs::create_dir(root.path().join("proc")).unwrap();
        fs::write(root.path().join("proc/meminfo"), "MemFree: 1 kB\nMemAvailable:   30 kB\n")
            .unwrap();
        assert_eq!(available_ram(root.path()), Some(30 << 10));
    }
}

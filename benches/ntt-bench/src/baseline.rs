//! Comparing with an earlier run.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files;
use crate::record::Record;
use crate::sweep::Sweep;

/// Two runs differ by about this much even when each is steady, as memory is laid out differently and the
/// clock drifts. It adds to their spreads.
const NOISE_BETWEEN_RUNS: f64 = 0.03;

pub struct Baseline {
    pub records: Vec<Record>,
}

/// One case, now and then.
pub struct Change {
    /// The time now over the time then.
    pub ratio: f64,
    pub exceeds_noise: bool,
}

impl Baseline {
    /// Fails unless the file has a case of the `sweep`.
    pub fn load(path: &Path, sweep: &Sweep) -> Result<Self> {
        let name = path.display();
        let records =
            files::read(path).with_context(|| format!("cannot read the baseline {name}"))?;
        let baseline = Self { records };
        let mut cases = sweep.races.iter().flatten().map(Record::unmeasured);
        ensure!(
            cases.any(|case| baseline.earlier(&case).is_some()),
            "the baseline {name} has no case of this run: the work, length, prime and order must agree"
        );
        Ok(baseline)
    }

    pub fn change(&self, now: &Record) -> Option<Change> {
        let then = self.earlier(now)?;
        let noise = NOISE_BETWEEN_RUNS + now.spread.unwrap_or(0.0) + then.spread.unwrap_or(0.0);
        let ratio = now.ns / then.ns;
        Some(Change { ratio, exceeds_noise: ratio.max(1.0 / ratio) > 1.0 + noise })
    }

    /// The record of the same problem with the same settings, or else the only record of that problem.
    /// So a run can be compared with one on another back end, or another machine.
    fn earlier(&self, now: &Record) -> Option<&Record> {
        let alike =
            Vec::from_iter(self.records.iter().filter(|then| then.problem() == now.problem()));
        match alike[..] {
            [only] => Some(only),
            _ => alike.into_iter().find(|then| then.settings() == now.settings()),
        }
    }
}

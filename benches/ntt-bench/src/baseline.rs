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
    /// The same for the yardstick, which only the machine's own speed changes.
    pub drift: f64,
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
        // Between two CPUs, a change in the machine's own speed is what the user wants to see.
        let yardsticks = now.yardstick_ns.zip(then.yardstick_ns).filter(|_| now.cpu == then.cpu);
        let drift = yardsticks.map_or(1.0, |(now, then)| now / then);
        // The drift may have touched the case less than the yardstick, so noise spans from none to all of it.
        let within_noise = drift.min(1.0) / (1.0 + noise)..=drift.max(1.0) * (1.0 + noise);
        let ratio = now.ns / then.ns;
        Some(Change { ratio, drift, exceeds_noise: !within_noise.contains(&ratio) })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slower_machine_is_noise_and_slower_code_is_not() {
        let record =
            |ns, yardstick| Record { ns, yardstick_ns: Some(yardstick), ..Record::default() };
        let baseline = Baseline { records: vec![record(100.0, 10.0)] };
        let cases = [(150.0, 15.0), (100.0, 15.0), (150.0, 10.0), (90.0, 15.0), (160.0, 15.0)];
        let verdicts = cases
            .map(|(ns, yardstick)| baseline.change(&record(ns, yardstick)).unwrap().exceeds_noise);
        assert_eq!(verdicts, [false, false, true, true, true]);
    }
}

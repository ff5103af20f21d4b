//! How far the work has come, and how long each stage took.
//!
//! A launcher gives a rank no terminal, and a batch job's output goes to a log. So progress is a
//! line now and then, not a bar.

use std::fs;
use std::time::{Duration, Instant};

use ntt_mpi::Cluster;
use ntt_mpi::mpi::collective::SystemOperation;
use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::{Communicator, CommunicatorCollectives};

use crate::note;

/// A line comes once this much time has passed since the last, and this much more of the work is done.
const LINE_TIME: Duration = Duration::from_secs(1);
const LINE_WORK: f64 = 0.02;

pub type Times = Vec<(String, Duration)>;

pub struct Progress {
    is_shown: bool,
    start: Instant,
    /// The time and the fraction of the last line.
    last_line: (Duration, f64),
    /// In the order in which the stages first came.
    times: Times,
    /// The stage in hand, and since when.
    current: Option<(usize, Instant)>,
}

impl Progress {
    pub fn new(is_shown: bool) -> Self {
        let last_line = (Duration::ZERO, 0.0);
        Self { is_shown, start: Instant::now(), last_line, times: Vec::new(), current: None }
    }

    /// Begins or continues a stage, with this fraction of all the work `done`.
    pub fn enter(&mut self, stage: &str, done: f64) {
        self.lap();
        let index = self.times.iter().position(|(name, _)| name == stage).unwrap_or_else(|| {
            self.times.push((stage.into(), Duration::ZERO));
            self.times.len() - 1
        });
        self.current = Some((index, Instant::now()));
        if let Some(line) = self.line(stage, done, self.start.elapsed()).filter(|_| self.is_shown) {
            note(&line);
        }
    }

    pub fn finish(mut self) -> Times {
        self.lap();
        self.times.push(("total".into(), self.start.elapsed()));
        self.times
    }

    fn lap(&mut self) {
        if let Some((index, since)) = self.current.take() {
            self.times[index].1 += since.elapsed();
        }
    }

    fn line(&mut self, stage: &str, done: f64, elapsed: Duration) -> Option<String> {
        (elapsed >= self.last_line.0 + LINE_TIME && done >= self.last_line.1 + LINE_WORK).then(
            || {
                self.last_line = (elapsed, done);
                let left = (elapsed.as_secs_f64() * (1.0 - done) / done).ceil();
                format!("bigmul-mpi: {:.0}%, {left:.0} s left ({stage})", 100.0 * done)
            },
        )
    }
}

/// Collective. The text of `--stats`. Ranks wait for each other after each stage, so any one's
/// `times` are those of the slowest.
pub fn report(
    world: &SimpleCommunicator,
    cluster: &Cluster,
    threads: usize,
    times: &Times,
) -> String {
    let (own_sent, mut sent, mut peak) = (<[u64; 2]>::from(cluster.sent()), [0u64; 2], 0u64);
    world.all_reduce_into(&own_sent[..], &mut sent[..], SystemOperation::sum());
    world.all_reduce_into(&peak_kibibytes().unwrap_or(0), &mut peak, SystemOperation::max());
    let mut rows = vec![
        ("ranks", world.size().to_string()),
        ("threads", format!("{threads} on rank 0")),
        ("sent", format!("{} bytes in {} messages", sent[0], sent[1])),
    ];
    rows.extend(
        (peak > 0).then(|| ("peak memory", format!("{} MiB on the largest rank", peak >> 10))),
    );
    rows.extend(times.iter().map(|(name, time)| (&**name, format!("{:.3} s", time.as_secs_f64()))));
    let line = |(name, value)| format!("{:<18}{value}", format!("{name}:"));
    Vec::from_iter(rows.into_iter().map(line)).join("\n")
}

/// The largest resident size so far, where Linux tells.
fn peak_kibibytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.trim().strip_suffix(" kB")?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_needs_both_time_and_work_since_the_last() {
        let mut progress = Progress::new(true);
        let mut line = |done, millis| progress.line("rows", done, Duration::from_millis(millis));
        assert_eq!(line(0.1, 900), None);
        assert_eq!(line(0.25, 10_000).unwrap(), "bigmul-mpi: 25%, 30 s left (rows)");
        assert_eq!((line(0.26, 20_000), line(0.5, 10_500)), (None, None));
    }
}

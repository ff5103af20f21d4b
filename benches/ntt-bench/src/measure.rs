//! Running the races, and checking their answers.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use bench_harness::cpu::Cpu;
use bench_harness::{Contestant, Schedule, Timing, race};
use ntt::internal::{Trace, TracedWork, traced};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::args::Args;
use crate::case::{Case, Variant};
use crate::record::Record;
use crate::sweep::Sweep;
use crate::workload::{self, Workload};

const TURN: Duration = Duration::from_millis(5);
const MIN_ROUNDS: u32 = 5;
/// Unless the user named the lengths, a variant stops once a call takes this many seconds. Some
/// settings take quadratic time.
const SLOW_CALL_SECONDS: f64 = 1.5;

/// The outcome of a sweep.
pub struct Run {
    pub records: Vec<Record>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

pub fn run(args: &Args, cpu: &Cpu, Sweep { races, mut notes }: Sweep) -> Result<Run> {
    let (mut records, mut stopped, count) = (Vec::new(), Vec::<Variant>::new(), races.len());
    for (index, mut cases) in races.into_iter().enumerate() {
        cases.retain(|case| !stopped.contains(&case.variant));
        let Some(first) = cases.first() else { continue };
        let _progress = (!args.quiet).then(|| Progress::show(index, count, first.len));
        let entries = cases.iter().map(|case| Entry::new(case).with_context(|| case.to_string()));
        let mut entries = entries.collect::<Result<Vec<_>>>()?;
        let (timings, yardstick) = time(&mut entries, Duration::from_millis(args.budget.into()));
        for ((case, entry), timing) in cases.iter().zip(entries).zip(timings) {
            let plan_seconds = entry.workload.plan_seconds();
            let work = entry.check().with_context(|| case.to_string())?;
            records.push(Record::new(case, cpu, [&timing, &yardstick], plan_seconds, &work));
            let is_default_sweep = args.lengths.is_empty() && args.at_least.is_none();
            if is_default_sweep && timing.best() > SLOW_CALL_SECONDS && index + 1 < count {
                notes.push(format!(
                    "Stopped after {case}, which is slow. Name longer ones by --lengths."
                ));
                stopped.push(case.variant);
            }
        }
    }
    Ok(Run { records, notes })
}

/// Races the entries, for a `budget` each, and the [`yardstick`] with them.
fn time(entries: &mut [Entry], budget: Duration) -> (Vec<Timing>, Timing) {
    let schedule =
        Schedule { turn: TURN, budget: budget * entries.len() as u32, min_rounds: MIN_ROUNDS };
    let contestant = |entry| {
        Contestant::self_timed("", entry, |entry: &mut &mut Entry, calls| entry.time(calls), |_| ())
    };
    let mut field = Vec::from_iter(entries.iter_mut().map(contestant).chain([yardstick()]));
    let mut timings = race(&mut field, schedule, |_, _| true);
    let yardstick = timings.pop().unwrap_or_default();
    (timings, yardstick)
}

/// A fixed loop that calls nothing of `ntt`. It keeps a core's units busy as a transform does, so its time
/// shows how fast the machine itself is just now: a lower clock, or a neighbour on the same core, slows both.
fn yardstick() -> Contestant<'static> {
    let step = |words: &mut [u32; 2048]| {
        let (lower, upper) = words.split_at_mut(1024);
        for (x, y) in lower.iter_mut().zip(upper) {
            (*x, *y) = (x.wrapping_add(*y).rotate_left(7), x.wrapping_sub(*y).rotate_left(13));
        }
    };
    Contestant::new("", [1; 2048], step, |_| ())
}

/// A case in a race.
struct Entry {
    workload: Box<dyn Workload>,
    /// `None` for one thread.
    pool: Option<ThreadPool>,
    trace: Arc<Trace>,
    /// The error of a timed call, which [`check`](Self::check) reports.
    failure: Option<ntt::Error>,
}

impl Entry {
    fn new(case: &Case) -> Result<Self> {
        let (threads, trace) = (case.variant.threads, Arc::<Trace>::default());
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        let pool = pool.transpose().with_context(|| format!("cannot start {threads} threads"))?;
        let engine = traced(case.variant.engine()?, trace.clone());
        // The first call builds tables and takes fresh pages, so it is not timed.
        let workload = inside(pool.as_ref(), || {
            let mut workload = workload::new(case, engine)?;
            workload.call().map(|()| workload)
        })?;
        Ok(Self { workload, pool, trace, failure: None })
    }

    /// The clock runs inside the pool, so entering it is not counted.
    fn time(&mut self, calls: u32) -> f64 {
        let workload = &mut self.workload;
        inside(self.pool.as_ref(), || workload.time(calls)).unwrap_or_else(|error| {
            self.failure = Some(error);
            f64::INFINITY
        })
    }

    /// Checks the answer of one more call, and returns the work that it did.
    fn check(self) -> Result<Vec<TracedWork>> {
        let Self { mut workload, pool, trace, failure } = self;
        failure.map_or(Ok(()), Err)?;
        inside(pool.as_ref(), || {
            workload.reset();
            let (outcome, work) = trace.record(|| workload.call());
            outcome?;
            ensure!(
                workload.is_right()?,
                "the answer is wrong, which is a bug in ntt or a fault of this machine"
            );
            Ok(work)
        })
    }
}

fn inside<T: Send>(pool: Option<&ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// A line on standard error. On a terminal, dropping it wipes it out.
struct Progress {
    width: usize,
}

impl Progress {
    fn show(index: usize, count: usize, len: usize) -> Self {
        let line = format!("[{}/{count}] timing length {len}", index + 1);
        let _ =
            write!(io::stderr(), "{line}{}", if io::stderr().is_terminal() { '\r' } else { '\n' });
        Self { width: line.len() }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "{:1$}\r", "", self.width);
        }
    }
}

//! One way of doing one job.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::Instant;

/// A job with its inputs converted and its output allocated, ready to be timed.
pub struct Contestant<'a> {
    /// The heading of its column.
    pub name: &'a str,
    job: Box<dyn Job + 'a>,
}

impl<'a> Contestant<'a> {
    /// A contestant that is timed on `step`. `answer` reads the result afterwards, off the clock.
    pub fn new<S: 'a, A: Hash>(
        name: &'a str,
        state: S,
        step: impl Fn(&mut S) + 'a,
        answer: impl Fn(&S) -> A + 'a,
    ) -> Self {
        let time = move |state: &mut S, calls| seconds_per_call(calls, || step(black_box(state)));
        Self::self_timed(name, state, time, answer)
    }

    /// A contestant that holds its own stopwatch: `time` is given a suggested number of calls
    /// and returns the seconds that one took.
    pub fn self_timed<S: 'a, A: Hash>(
        name: &'a str,
        state: S,
        time: impl Fn(&mut S, u32) -> f64 + 'a,
        answer: impl Fn(&S) -> A + 'a,
    ) -> Self {
        let job = Box::new((state, time, answer));
        Self { name, job }
    }

    /// Does the job `calls` times and returns the mean time in seconds.
    pub fn time(&mut self, calls: u32) -> f64 {
        self.job.time(calls)
    }

    /// A hash of the latest result.
    pub fn fingerprint(&self) -> u64 {
        self.job.fingerprint()
    }
}

/// The mean time of `calls` calls of `step`.
pub fn seconds_per_call(calls: u32, mut step: impl FnMut()) -> f64 {
    let start = Instant::now();
    for _ in 0..calls {
        step();
    }
    start.elapsed().as_secs_f64() / f64::from(calls)
}

trait Job {
    fn time(&mut self, calls: u32) -> f64;
    fn fingerprint(&self) -> u64;
}

impl<S, A: Hash, T: Fn(&mut S, u32) -> f64, F: Fn(&S) -> A> Job for (S, T, F) {
    fn time(&mut self, calls: u32) -> f64 {
        let (state, time, _) = self;
        time(state, calls)
    }

    fn fingerprint(&self) -> u64 {
        let (state, _, answer) = self;
        let mut hasher = DefaultHasher::new();
        answer(state).hash(&mut hasher);
        hasher.finish()
    }
}

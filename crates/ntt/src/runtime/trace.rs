//! A record of the transforms that a call really ran, for benchmarks to report.

use crate::options::Algorithm;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One kind of work that a call did. The base case is not recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TracedWork {
    /// Transforms of a power of two, modulo `primes` primes, in this `form` of a multiplier.
    PowerOfTwo {
        /// `Radix2` or `SixStep`.
        algorithm: Algorithm,
        /// The multiplier and its form, such as `int/Shoup`.
        form: &'static str,
        /// How many primes.
        primes: usize,
    },
    /// A pass for this odd factor of the length.
    OddRadix(usize),
    /// A transform by way of a convolution.
    Bluestein,
    /// The floating-point transform.
    FloatingPoint,
}

/// Collects what the engines that hold it do during [`record`](Self::record).
#[derive(Debug, Default)]
pub struct Trace {
    is_recording: AtomicBool,
    work: Mutex<Vec<TracedWork>>,
}

impl Trace {
    /// Runs `calls`, and returns each kind of work that they did, in the order of first appearance.
    pub fn record<T>(&self, calls: impl FnOnce() -> T) -> (T, Vec<TracedWork>) {
        self.is_recording.store(true, Relaxed);
        let result = calls();
        self.is_recording.store(false, Relaxed);
        (result, std::mem::take(&mut self.work()))
    }

    #[cold]
    pub(super) fn note(&self, work: TracedWork) {
        if self.is_recording.load(Relaxed) {
            let mut known = self.work();
            if !known.contains(&work) {
                known.push(work);
            }
        }
    }

    fn work(&self) -> MutexGuard<'_, Vec<TracedWork>> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

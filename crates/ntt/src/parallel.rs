//! Everything that touches rayon. Without the `parallel` feature it all runs on the calling thread.

use crate::tuning::PARALLEL_MIN_BYTES;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// No lock here guards anything that a panic could leave half done.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads worth using on transforms of this many bytes in all. Small work gets one, without a
/// look at the pool.
pub(crate) fn threads_for(bytes: usize) -> usize {
    if bytes < PARALLEL_MIN_BYTES {
        1
    } else {
        pool::threads().min(2 * (bytes / PARALLEL_MIN_BYTES))
    }
}

/// Runs both, side by side if `parallel` and there is a pool.
pub(crate) fn join<A: Send, B: Send>(
    parallel: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if parallel && pool::threads() > 1 { pool::join(a, b) } else { (a(), b()) }
}

/// Moves onto the pool once for all of `work`, instead of once for each parallel step in it.
pub(crate) fn enter<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    if threads > 1 { pool::enter(work) } else { work() }
}

/// Divides `0..count` into tasks. They shrink, so that threads mostly work on long runs, and yet
/// end together.
pub(crate) fn shares(count: usize, threads: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let share = move |start: usize| {
        let len = if threads == 1 { count - start } else { (count - start).div_ceil(2 * threads) };
        (len > 0).then_some(start..start + len)
    };
    std::iter::successors(share(0), move |last| share(last.end))
}

/// Cuts `data` into `shares` of units of `unit` items; each comes with the index of its first unit.
pub(crate) fn split<T>(
    mut data: &mut [T],
    unit: usize,
    shares: impl Iterator<Item = Range<usize>>,
) -> impl Iterator<Item = (usize, &mut [T])> {
    shares.map(move |share| {
        (share.start, data.split_off_mut(..data.len().min(share.len() * unit)).unwrap_or_default())
    })
}

/// Threads, and the scratch memory that they divide among themselves.
pub(crate) struct Crew<'a, W> {
    pub threads: usize,
    pub scratch: &'a mut [W],
}

impl<W: Send> Crew<'_, W> {
    pub fn without_scratch(threads: usize) -> Self {
        Self { threads, scratch: &mut [] }
    }

    pub fn reborrow(&mut self) -> Crew<'_, W> {
        Crew { threads: self.threads, scratch: self.scratch }
    }

    /// Runs `work` on each item with `words` of scratch, on as many threads as the scratch allows.
    pub fn for_each<I>(self, words: usize, items: I, work: impl Fn(I::Item, &mut [W]) + Sync)
    where
        I: Iterator + Send,
    {
        let workers = self.threads.min(self.scratch.len().checked_div(words).unwrap_or(usize::MAX));
        if workers <= 1 {
            return items.for_each(|item| work(item, &mut self.scratch[..words]));
        }
        let queue = Mutex::new(items);
        let next = || lock(&queue).next();
        fork(&mut self.scratch[..workers * words], workers, &|scratch| {
            while let Some(item) = next() {
                work(item, scratch);
            }
        });
    }
}

/// Runs `worker` that many times over, each with an equal part of `scratch`.
fn fork<W: Send>(scratch: &mut [W], workers: usize, worker: &(dyn Fn(&mut [W]) + Sync)) {
    if workers == 1 {
        return worker(scratch);
    }
    let half = workers / 2;
    let (left, right) = scratch.split_at_mut(scratch.len() / workers * half);
    pool::join(|| fork(left, half, worker), || fork(right, workers - half, worker));
}

#[cfg(feature = "parallel")]
mod pool {
    use std::error::Error;
    use std::num::NonZeroUsize;
    use std::sync::OnceLock;

    pub use rayon::join;

    /// Address space that a new thread may take: its stack, and glibc's arena for it.
    const BYTES_PER_THREAD: usize = if usize::BITS < 64 { 4 << 20 } else { 72 << 20 };

    pub fn enter<R: Send>(work: impl FnOnce() -> R + Send) -> R {
        rayon::scope(|_| work())
    }

    /// The size of the current pool, or 1 if that is the global pool and it cannot start.
    pub fn threads() -> usize {
        if rayon::current_thread_index().is_some() || global_pool_runs() {
            rayon::current_num_threads()
        } else {
            1
        }
    }

    /// Left to start its global pool itself, rayon panics if it cannot; and a thread that starts
    /// with no memory left aborts the process. So look for room first, and ask for the error.
    fn global_pool_runs() -> bool {
        static RUNS: OnceLock<bool> = OnceLock::new();
        if let Some(&runs) = RUNS.get() {
            return runs;
        }
        // Where there are no threads, only rayon's own start falls back to the current one.
        if cfg!(target_family = "wasm") {
            return true;
        }
        let has_room = |bytes: usize| crate::memory::probe(bytes).is_ok();
        if !has_room(BYTES_PER_THREAD)
            || !has_room(default_threads().saturating_mul(BYTES_PER_THREAD))
        {
            return false;
        }
        *RUNS.get_or_init(|| match rayon::ThreadPoolBuilder::new().build_global() {
            Ok(()) => true,
            // Without a cause, the error says that someone tried before, but not whether that
            // worked.
            Err(error) => {
                error.source().is_none()
                    && std::panic::catch_unwind(rayon::current_num_threads).is_ok()
            }
        })
    }

    /// As rayon documents it.
    fn default_threads() -> usize {
        let asked = std::env::var("RAYON_NUM_THREADS")
            .ok()
            .and_then(|value| value.parse::<NonZeroUsize>().ok());
        asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

#[cfg(not(feature = "parallel"))]
mod pool {
    pub fn join<A, B>(a: impl FnOnce() -> A, b: impl FnOnce() -> B) -> (A, B) {
        (a(), b())
    }

    pub fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    pub fn threads() -> usize {
        1
    }
}

//! Everything that touches rayon. Without the `parallel` feature it all runs on the calling thread.

#[cfg(feature = "parallel")]
pub(super) use on_rayon::{enter, join, threads};
#[cfg(not(feature = "parallel"))]
pub(super) use on_this_thread::{enter, join, threads};

#[cfg(feature = "parallel")]
mod on_rayon {
    use crate::runtime::task::{Task, in_default_floats};
    use crate::runtime::{fork, memory};
    use std::error::Error;
    use std::num::NonZeroUsize;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    /// Address space that a new thread may take: its stack, and glibc's arena for it.
    const BYTES_PER_THREAD: usize = if usize::BITS < 64 { 4 << 20 } else { 72 << 20 };

    /// A pool's threads have the floating-point modes of whoever started them, or set them since.
    pub fn join<A: Send, B: Send>(
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[inline(never)]
        fn run(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
            rayon::join(|| in_default_floats(a), || in_default_floats(b));
        }
        let (mut a, mut b) = (Task::new(a), Task::new(b));
        run(&mut || a.run(), &mut || b.run());
        (a.into_result(), b.into_result())
    }

    pub fn enter<R: Send>(work: impl FnOnce() -> R + Send) -> R {
        #[inline(never)]
        fn run(work: &mut (dyn FnMut() + Send)) {
            rayon::scope(|_| in_default_floats(work));
        }
        let mut task = Task::new(work);
        run(&mut || task.run());
        task.into_result()
    }

    /// The size of the current pool, or 1 if its threads cannot start or were lost in a fork.
    pub fn threads() -> usize {
        let runs = match rayon::current_thread_index() {
            Some(_) => !fork::thread_is_inherited(),
            None => global_pool_runs(),
        };
        if runs { rayon::current_num_threads() } else { 1 }
    }

    /// Left to start its global pool itself, rayon panics if it cannot; and a thread that starts
    /// with no memory left aborts the process. So look for room first, and ask for the error.
    fn global_pool_runs() -> bool {
        const NEVER: usize = usize::MAX;
        // The fork generation in which we first asked for the pool, and that in which it ran.
        static ASKED: AtomicUsize = AtomicUsize::new(NEVER);
        static RUNS: AtomicUsize = AtomicUsize::new(NEVER);
        static FAILED: AtomicUsize = AtomicUsize::new(NEVER);

        let generation = fork::generation();
        // Where there are no threads, only rayon's own start falls back to the current one.
        if RUNS.load(SeqCst) == generation || cfg!(target_family = "wasm") {
            return true;
        }
        let has_room = |bytes: usize| memory::probe(bytes).is_ok();
        if ASKED.load(SeqCst) < generation
            || FAILED.load(SeqCst) == generation
            || !has_room(BYTES_PER_THREAD)
            || !has_room(default_threads().saturating_mul(BYTES_PER_THREAD))
        {
            return false;
        }
        ASKED.store(generation, SeqCst);
        let runs = match rayon::ThreadPoolBuilder::new().build_global() {
            Ok(()) => true,
            // Without a cause, the error says that someone tried before: not whether that worked,
            // nor whether it was before a fork.
            Err(error) => {
                generation == 0
                    && error.source().is_none()
                    && std::panic::catch_unwind(rayon::current_num_threads).is_ok()
            }
        };
        if runs { &RUNS } else { &FAILED }.store(generation, SeqCst);
        runs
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
mod on_this_thread {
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

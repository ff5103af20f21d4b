//! Starting rayon's global pool in a way that cannot bring the process down.

use super::cancellation::HeldCancellation;
use super::{fork, memory};
use std::error::Error;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// Address space that a new thread may take: its stack, and glibc's arena for it.
const BYTES_PER_THREAD: usize = if usize::BITS < 64 { 4 << 20 } else { 72 << 20 };

const NEVER: usize = usize::MAX;
/// The fork generation in which we last asked for the pool.
static ASKED: AtomicUsize = AtomicUsize::new(NEVER);
/// The fork generation in which the pool was found to run.
static RUNS: AtomicUsize = AtomicUsize::new(NEVER);
/// The fork generation in which the pool failed to start.
static FAILED: AtomicUsize = AtomicUsize::new(NEVER);
/// The size of the pool, once it runs.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Starts the pool if need be, and tells whether it has threads in this process.
///
/// Left to start the pool itself, rayon panics if it cannot; and a thread that starts with no memory
/// left aborts the process. So this looks for room first, and asks for the error.
pub(super) fn runs() -> bool {
    let generation = fork::generation();
    // Where there are no threads, only rayon's own start falls back to the current one.
    if RUNS.load(SeqCst) == generation || cfg!(target_family = "wasm") {
        return true;
    }
    let has_room = |bytes: usize| memory::probe(bytes).is_ok();
    if ASKED.load(SeqCst) < generation
        || FAILED.load(SeqCst) == generation
        || !has_room(BYTES_PER_THREAD)
        || !has_room(address_space())
    {
        return false;
    }
    ASKED.store(generation, SeqCst);
    // Rayon counts the CPUs, which reads files.
    let _held = HeldCancellation::new();
    let runs = match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        // Without a cause, the error says that someone tried before: not whether that worked, nor
        // whether it was before a fork.
        Err(error) => {
            generation == 0
                && error.source().is_none()
                && std::panic::catch_unwind(rayon::current_num_threads).is_ok()
        }
    };
    if runs {
        THREADS.store(rayon::current_num_threads(), SeqCst);
    }
    if runs { &RUNS } else { &FAILED }.store(generation, SeqCst);
    runs
}

/// The threads that the pool is known to have in this process. Asking starts none.
pub fn started_threads() -> usize {
    if RUNS.load(SeqCst) == fork::generation() { THREADS.load(SeqCst) } else { 0 }
}

/// The bytes of address space that the pool may take for good, at the size that rayon documents.
pub fn address_space() -> usize {
    // Counting the CPUs reads files.
    let _held = HeldCancellation::new();
    let asked = std::env::var("RAYON_NUM_THREADS").ok();
    let asked = asked.and_then(|value| value.parse::<NonZeroUsize>().ok());
    let threads =
        asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    threads.saturating_mul(BYTES_PER_THREAD)
}

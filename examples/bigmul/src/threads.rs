//! Threads, as many as the system grants.

use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::{env, io, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::error::Result;

/// Sets up the rayon pool that the library runs on: this thread and up to `threads - 1` more.
pub fn start_pool(threads: Option<u16>) -> Result<()> {
    let wanted = threads.map_or_else(default_count, usize::from);
    // The global pool gets one attempt, so the threads start first and it is sized to fit.
    let mut workers: Vec<_> = (1..wanted).map_while(|_| start_worker()).collect();
    ThreadPoolBuilder::new()
        .num_threads(workers.len() + 1)
        .use_current_thread()
        .spawn_handler(|job| {
            let sent = workers.pop().and_then(|worker| worker.send(job).ok());
            sent.ok_or_else(|| io::Error::other("a worker has stopped"))
        })
        .build_global()?;
    Ok(())
}

/// Runs `work` on a new thread. Returns once that is running, or false if it cannot start.
pub fn try_spawn(work: impl FnOnce() + Send + 'static) -> bool {
    let (started, wait) = mpsc::channel();
    let body = move || {
        let _ = started.send(());
        work();
    };
    ntt::internal::has_room_for_a_thread()
        && thread::Builder::new().spawn(body).is_ok()
        && wait.recv().is_ok()
}

fn start_worker() -> Option<mpsc::Sender<ThreadBuilder>> {
    let (worker, job) = mpsc::channel();
    try_spawn(move || job.into_iter().for_each(ThreadBuilder::run)).then_some(worker)
}

fn default_count() -> usize {
    env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok())
        .or_else(|| thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

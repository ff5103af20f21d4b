//! Counts the calls, and tells the user on standard error.

use crate::exports::HOOKS;
use crate::hook::{Hook, is_known};
use crate::loader;
use crate::routines::{Declined, Outcome};
use crate::settings::SETTINGS;
use crate::thresholds::NEVER;
use std::fmt::Arguments;
use std::io::{Cursor, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Counts {
    taken: AtomicUsize,
    failed: AtomicUsize,
    largest: AtomicUsize,
}

impl Counts {
    pub const fn new() -> Self {
        Self {
            taken: AtomicUsize::new(0),
            failed: AtomicUsize::new(0),
            largest: AtomicUsize::new(0),
        }
    }

    pub fn record<T>(&self, limbs: usize, outcome: &Outcome<T>) {
        match outcome {
            Ok(_) => {
                self.taken.fetch_add(1, Relaxed);
                self.largest.fetch_max(limbs, Relaxed);
            }
            Err(Declined::Failed) => _ = self.failed.fetch_add(1, Relaxed),
            Err(Declined::Unsuited) => {}
        }
    }

    fn all(&self) -> [&AtomicUsize; 3] {
        [&self.taken, &self.failed, &self.largest]
    }
}

/// Has each process report its own calls when it exits.
pub fn schedule() {
    // SAFETY: both functions stay mapped, and `reset` only stores to atomics, as a child may.
    unsafe {
        libc::atexit(print);
        libc::pthread_atfork(None, None, Some(reset));
    }
}

extern "C" fn reset() {
    HOOKS.iter().flat_map(|hook| hook.counts.all()).for_each(|count| count.store(0, Relaxed));
}

extern "C" fn print() {
    let Some(called) = HOOKS.iter().find(|hook| hook.min_limbs().is_some()) else {
        return say(format_args!("no call to GMP came this way"));
    };
    let version = loader::gmp_version(called.original());
    let name = version.and_then(|version| version.to_str().ok()).unwrap_or("?");
    if !version.is_some_and(is_known) {
        return say(format_args!("took nothing: GMP {name} is not a version that it knows"));
    }
    let (backend, threads) = (SETTINGS.backend, SETTINGS.threads);
    say(format_args!("GMP {name}, back end {backend}, NTT_GMP_THREADS={threads}"));
    HOOKS.iter().copied().for_each(print_counts);
}

fn print_counts(hook: &Hook) {
    let (name, [taken, failed, largest]) =
        (hook.name(), hook.counts.all().map(|count| count.load(Relaxed)));
    match hook.min_limbs() {
        None => {}
        Some(NEVER) => say(format_args!("{name:<18} is left to GMP at any size")),
        Some(min) => say(format_args!(
            "{name:<18} took {taken}, failed {failed}; limbs: threshold {min}, largest {largest}"
        )),
    }
}

/// Writes a line at once, so that those of several processes do not mix, and without a lock.
pub fn say(message: Arguments) {
    let mut line = Cursor::new([0; 256]);
    let _cut_if_too_long = writeln!(line, "ntt-gmp[{}]: {message}", std::process::id());
    // SAFETY: that many bytes are in the buffer. Unlike `write`, this is no cancellation point.
    unsafe {
        libc::syscall(
            libc::SYS_write,
            libc::STDERR_FILENO,
            line.get_ref().as_ptr(),
            line.position(),
        )
    };
}

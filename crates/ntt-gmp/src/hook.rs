//! What each hook knows: its original, its threshold and its counts.

use crate::exports::HOOKS;
use crate::host::interrupts::uninterrupted;
use crate::host::with_engine;
use crate::loader;
use crate::report::{Counts, say};
use crate::routines::Outcome;
use crate::settings::SETTINGS;
use crate::thresholds::{NEVER, Operation};
use ntt::Engine;
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// Some hooked functions are internal to GMP, so another version may give them another meaning.
const KNOWN_VERSIONS: [&CStr; 3] = [c"6.2.0", c"6.2.1", c"6.3.0"];

pub struct Hook {
    symbol: &'static CStr,
    operation: Operation,
    original: AtomicPtr<c_void>,
    /// The threshold, or 0 until the original is found.
    found_min_limbs: AtomicUsize,
    /// Smaller calls go to the original. It is 0 until this hook's first call, which therefore gets past it.
    min_limbs: AtomicUsize,
    pub counts: Counts,
}

impl Hook {
    pub const fn new(symbol: &'static str, operation: Operation) -> Self {
        let Ok(symbol) = CStr::from_bytes_with_nul(symbol.as_bytes()) else {
            panic!("a symbol ends with a NUL")
        };
        Self {
            symbol,
            operation,
            original: AtomicPtr::new(null_mut()),
            found_min_limbs: AtomicUsize::new(0),
            min_limbs: AtomicUsize::new(0),
            counts: Counts::new(),
        }
    }

    /// The name in GMP's manual.
    pub fn name(&self) -> &'static str {
        self.symbol.to_str().unwrap_or_default().trim_start_matches("__g")
    }

    /// Null until the first call of any hook.
    #[inline(always)]
    pub fn original(&self) -> *mut c_void {
        self.original.load(Relaxed)
    }

    /// The threshold, or `None` until the first call.
    pub fn min_limbs(&self) -> Option<usize> {
        Some(self.min_limbs.load(Acquire)).filter(|&limbs| limbs > 0)
    }

    /// Whether a call of this size is known to be the original's.
    #[inline(always)]
    pub fn leaves(&self, limbs: usize) -> bool {
        limbs < self.min_limbs.load(Acquire)
    }

    /// The result of our `routine`, or `None` if the call is to go to the original.
    #[inline]
    pub fn offer<T: Copy>(
        &self,
        limbs: usize,
        routine: impl FnOnce(&Engine) -> Outcome<T> + Copy,
    ) -> Option<T> {
        if self.min_limbs().is_none() {
            self.start();
        }
        if self.leaves(limbs) {
            return None;
        }
        let outcome = with_engine(limbs, routine);
        if SETTINGS.reports {
            self.counts.record(limbs, &outcome);
        }
        outcome.ok()
    }

    /// Sets the threshold, at the first call.
    ///
    /// The dynamic linker takes locks and calls `malloc`, so signals are blocked while it runs. That could send one to the
    /// wrong thread of a host that has several by then. So the first call of any hook finds the originals of all.
    #[cold]
    fn start(&self) {
        if self.found_min_limbs.load(Acquire) == 0 {
            uninterrupted(|| HOOKS.iter().for_each(|hook| hook.find_original()));
        }
        match self.found_min_limbs.load(Acquire) {
            0 => {
                say(format_args!("{} was called, but there is no libgmp to be found", self.name()));
                // SAFETY: this has no precondition. The dynamic linker would end the process alike.
                unsafe { libc::_exit(127) }
            }
            min_limbs => self.min_limbs.store(min_limbs, Release),
        }
    }

    /// Finds the original, if there is one, and the threshold. Threads that race here each find the same.
    fn find_original(&self) {
        let Some(original) = loader::find(self.symbol) else { return };
        let min_limbs = if loader::gmp_version(original).is_some_and(is_known) {
            SETTINGS.min_limbs.unwrap_or_else(|| self.operation.min_limbs(SETTINGS.backend))
        } else {
            NEVER
        };
        self.original.store(original, Relaxed);
        self.found_min_limbs.store(min_limbs, Release);
    }
}

pub fn is_known(version: &CStr) -> bool {
    KNOWN_VERSIONS.contains(&version)
}

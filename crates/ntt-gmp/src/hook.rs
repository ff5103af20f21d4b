//! What each hook knows: its original, its threshold and its counts.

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
    /// Smaller calls go to the original. It is 0 until that is found, so the first call looks.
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
            min_limbs: AtomicUsize::new(0),
            counts: Counts::new(),
        }
    }

    /// The name in GMP's manual.
    pub fn name(&self) -> &'static str {
        self.symbol.to_str().unwrap_or_default().trim_start_matches("__g")
    }

    /// Null until the first call.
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
            // The dynamic linker takes locks, and calls `malloc`.
            uninterrupted(|| self.find_original());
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

    /// Finds the original and sets the threshold. Threads that race here each find the same.
    #[cold]
    fn find_original(&self) {
        let Some(original) = loader::find(self.symbol) else {
            say(format_args!("{} was called, but there is no libgmp to be found", self.name()));
            // SAFETY: this has no precondition. The dynamic linker would end the process alike.
            unsafe { libc::_exit(127) }
        };
        let min_limbs = if loader::gmp_version(original).is_some_and(is_known) {
            SETTINGS.min_limbs.unwrap_or_else(|| self.operation.min_limbs(SETTINGS.backend))
        } else {
            NEVER
        };
        self.original.store(original, Relaxed);
        self.min_limbs.store(min_limbs, Release);
    }
}

pub fn is_known(version: &CStr) -> bool {
    KNOWN_VERSIONS.contains(&version)
}

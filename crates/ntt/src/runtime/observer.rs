//! Telling the caller how far a call has come, and hearing whether to go on.

use crate::error::{Error, Result};
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

type Listener = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

/// The caller's function. No state of ours depends on it, so it leaves an engine unwind safe.
pub(crate) struct Observer(AssertUnwindSafe<Arc<Listener>>);

impl Observer {
    pub fn new(listener: Arc<Listener>) -> Self {
        Self(AssertUnwindSafe(listener))
    }
}

impl Clone for Observer {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.0))
    }
}

/// The state of one observed call.
pub(super) struct Progress<'a> {
    listener: &'a Listener,
    /// Locked while the listener runs, so that it hears the fractions in order.
    turn: Mutex<()>,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl<'a> Progress<'a> {
    /// The work of the whole call. A fraction of this is exact in `f64`.
    pub const WHOLE: u64 = 1 << 52;

    pub fn new(observer: &'a Observer) -> Self {
        Self {
            listener: &**observer.0,
            turn: Mutex::new(()),
            done: 0.into(),
            cancelled: false.into(),
        }
    }

    pub fn advance(&self, work: u64) -> Result<()> {
        self.done.fetch_add(work, Relaxed);
        // A thread that finds the listener busy goes on working.
        if let Ok(_turn) = self.turn.try_lock()
            && !self.cancelled.load(Relaxed)
        {
            let fraction = self.done.load(Relaxed).min(Self::WHOLE - 1) as f64 / Self::WHOLE as f64;
            self.cancelled.store((self.listener)(fraction).is_break(), Relaxed);
        }
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// The result is there, so it is too late to cancel.
    pub fn finish(&self) {
        let _ = (self.listener)(1.0);
    }
}

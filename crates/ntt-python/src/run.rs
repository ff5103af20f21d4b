//! Runs the engine without the GIL, and stops it on Ctrl-C.
//!
//! Python handles signals only on its main thread, with the GIL held. So long work goes to a
//! thread of its own, while the caller's wakes now and then to let Python look.

use crate::engine::shared_engine;
use ntt::{Engine, Error};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

// The cost of a call is the limbs of a product that takes as long: 20 to 200 ns each.

/// Cheaper calls keep the GIL, as getting it back from a busy thread takes 5 ms.
const DETACHED_MIN_COST: usize = 1 << 11;
/// Cheaper calls end soon enough by themselves, and would feel the start of a thread.
const STOPPABLE_MIN_COST: usize = 1 << 18;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Runs `work` on the engine that all calls share.
pub fn run<T: Send>(
    py: Python,
    cost: usize,
    work: impl FnOnce(&Engine) -> ntt::Result<T> + Send,
) -> PyResult<T> {
    if cost < STOPPABLE_MIN_COST {
        let engine = shared_engine(py);
        return run_to_the_end(py, cost, || work(&engine));
    }
    let stop = Stop::default();
    let engine = stop.engine(py);
    stop.run(py, cost, || work(&engine))
}

fn run_to_the_end<T: Send>(
    py: Python,
    cost: usize,
    work: impl FnOnce() -> ntt::Result<T> + Send,
) -> PyResult<T> {
    if cost < DETACHED_MIN_COST { work() } else { py.detach(work) }.map_err(exception)
}

/// What stops an engine. It serves one call at a time.
#[derive(Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// An engine that this stops. It shares its memory with all the others.
    pub fn engine(&self, py: Python) -> Engine {
        let is_stopped = Arc::clone(&self.0);
        let observer = move |_| if is_stopped.load(Relaxed) { Break(()) } else { Continue(()) };
        shared_engine(py).into_owned().with_observer(observer)
    }

    /// Runs `work`, which uses such an engine, until it ends or a signal's handler raises.
    pub fn run<T: Send>(
        &self,
        py: Python,
        cost: usize,
        work: impl FnOnce() -> ntt::Result<T> + Send,
    ) -> PyResult<T> {
        self.0.store(false, Relaxed);
        let mut work = Some(work);
        let mut once = || work.take().expect("only one of the two runs it")();
        if cost >= STOPPABLE_MIN_COST
            && ntt::internal::has_room_for_a_thread()
            && let Some(result) = self.watch(py, &mut once)
        {
            return result;
        }
        run_to_the_end(py, cost, once)
    }

    /// Nothing if no thread can start.
    fn watch<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> ntt::Result<T> + Send,
    ) -> Option<PyResult<T>> {
        thread::scope(|scope| {
            // The channel carries nothing: it closes when the work ends, however it does.
            let (working, mut ended) = mpsc::channel::<()>();
            let body = move || {
                let _working = working;
                work()
            };
            let worker = thread::Builder::new().spawn_scoped(scope, body).ok()?;
            let mut signals = Ok(());
            while signals.is_ok() {
                let ended = &mut ended;
                match py.detach(move || ended.recv_timeout(SIGNAL_INTERVAL)) {
                    Err(RecvTimeoutError::Timeout) => signals = py.check_signals(),
                    _ => break,
                }
            }
            self.0.store(signals.is_err(), Relaxed);
            let result = py.detach(|| worker.join()).unwrap_or_else(|panic| resume_unwind(panic));
            Some(signals.and_then(|()| result.map_err(exception)))
        })
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::OutOfMemory { .. } | Error::TooLong { .. } => PyMemoryError::new_err(message),
        Error::DivisionByZero | Error::ZeroPolynomial { .. } => {
            PyZeroDivisionError::new_err(message)
        }
        Error::Internal { .. } => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

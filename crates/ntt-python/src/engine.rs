//! The engine that all calls share, and its settings.

use crate::run::exception;
use ntt::Engine;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const UNSET: usize = usize::MAX;
static KEPT_BYTES: AtomicUsize = AtomicUsize::new(UNSET);
/// 0 stands for no cap.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// The shared engine, with the settings that are now in force.
pub fn shared_engine(py: Python<'_>) -> Cow<'_, Engine> {
    static ENGINE: PyOnceLock<Engine> = PyOnceLock::new();
    let engine = ENGINE.get_or_init(py, Engine::new);
    match (kept_memory(), threads()) {
        (None, 0) => Cow::Borrowed(engine),
        (None, threads) => Cow::Owned(engine.clone().with_threads(threads)),
        (Some(bytes), threads) => {
            Cow::Owned(engine.clone().with_threads(threads).with_kept_memory(bytes))
        }
    }
}

#[pyfunction]
pub fn backend(py: Python) -> PyResult<String> {
    // An empty product fails just if `NTT_BACKEND` is invalid.
    let engine = shared_engine(py);
    engine.mul_into(&mut [], &[], &[]).map_err(exception)?;
    Ok(engine.backend().to_string())
}

#[pyfunction]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Relaxed);
}

#[pyfunction]
pub fn threads() -> usize {
    THREADS.load(Relaxed)
}

#[pyfunction]
pub fn set_kept_memory(bytes: Option<usize>) {
    KEPT_BYTES.store(bytes.unwrap_or(UNSET), Relaxed);
}

#[pyfunction]
pub fn kept_memory() -> Option<usize> {
    Some(KEPT_BYTES.load(Relaxed)).filter(|&bytes| bytes != UNSET)
}

#[pyfunction]
pub fn release_memory(py: Python) {
    let engine = shared_engine(py);
    py.detach(|| engine.release_memory());
}

//! The engine that all calls share, and the memory that it keeps.

use ntt::Engine;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const UNSET: usize = usize::MAX;
static KEPT_BYTES: AtomicUsize = AtomicUsize::new(UNSET);

/// The shared engine, with the settings that are now in force.
pub fn shared_engine(py: Python<'_>) -> Cow<'_, Engine> {
    static ENGINE: PyOnceLock<Engine> = PyOnceLock::new();
    let engine = ENGINE.get_or_init(py, Engine::new);
    match kept_memory() {
        None => Cow::Borrowed(engine),
        Some(bytes) => Cow::Owned(engine.clone().with_kept_memory(bytes)),
    }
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

//! The engine that all calls share, and its settings.

use crate::failure::Result;
use ntt::internal::check_headroom;
use ntt::{Backend, Engine};
use once_cell::race::OnceBox;
use std::ffi::c_char;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Set without a lock, which a fork could leave held.
static ENGINE: OnceBox<Engine> = OnceBox::new();
static THREADS: AtomicUsize = AtomicUsize::new(0);
static KEPT_BYTES: AtomicUsize = AtomicUsize::new(KEEP_DEFAULT);

/// The header's `NTT_KEEP_DEFAULT`.
const KEEP_DEFAULT: usize = usize::MAX;

pub fn engine() -> Result<Engine> {
    let shared = ENGINE.get_or_try_init(|| check_headroom().map(|()| Box::new(Engine::new())))?;
    let engine = shared.clone().with_threads(THREADS.load(Relaxed));
    Ok(match KEPT_BYTES.load(Relaxed) {
        KEEP_DEFAULT => engine,
        bytes => engine.with_kept_memory(bytes),
    })
}

#[unsafe(no_mangle)]
extern "C" fn ntt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn ntt_backend() -> *const c_char {
    let name = match Backend::available().last() {
        Some(Backend::Avx512) => c"avx512",
        Some(Backend::Avx2) => c"avx2",
        Some(Backend::Neon) => c"neon",
        _ => c"scalar",
    };
    name.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn ntt_set_threads(threads: usize) {
    THREADS.store(threads, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn ntt_threads() -> usize {
    THREADS.load(Relaxed)
}

#[unsafe(no_mangle)]
extern "C" fn ntt_set_kept_memory(bytes: usize) {
    if KEPT_BYTES.swap(bytes, Relaxed) != bytes {
        ntt_release_memory();
    }
}

#[unsafe(no_mangle)]
extern "C" fn ntt_kept_memory() -> usize {
    KEPT_BYTES.load(Relaxed)
}

#[unsafe(no_mangle)]
extern "C" fn ntt_release_memory() {
    if let Some(engine) = ENGINE.get() {
        engine.release_memory();
    }
}

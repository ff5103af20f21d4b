//! Living through `fork`. The child has only the thread that forked: the pool's threads are gone,
//! and a lock that another thread held stays locked for ever.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

static GENERATION: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static FORKED: Cell<bool> = const { Cell::new(false) };
}

/// The forks between the process that loaded this library and this one.
pub(super) fn generation() -> usize {
    GENERATION.load(Relaxed)
}

/// Whether this thread is older than the process, as the one that forked is.
#[cfg(feature = "parallel")]
pub(super) fn thread_is_inherited() -> bool {
    FORKED.get()
}

/// Locks something that outlives a call, and that the call can do without. A child never waits.
pub(super) fn lock_shared<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    if generation() > 0 {
        return mutex.try_lock().ok();
    }
    // No lock here guards anything that a panic could leave half done.
    Some(mutex.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The handler is registered when the program loads: the host may start rayon and fork before it
/// first calls us.
#[cfg(all(unix, not(miri)))]
#[allow(unsafe_code)]
mod handler {
    use super::{FORKED, GENERATION, Relaxed};

    // SAFETY: the loader calls each entry of this section as a C function, before `main`.
    #[used]
    #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
    #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
    static ON_LOAD: extern "C" fn() = register;

    extern "C" fn register() {
        // SAFETY: the handler only sets two variables, which is allowed between fork and exec.
        unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    }

    extern "C" fn in_child() {
        GENERATION.fetch_add(1, Relaxed);
        FORKED.set(true);
    }
}

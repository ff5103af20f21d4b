//! Whether a call can use the pool's threads without harm to the host.

use crate::settings::SETTINGS;
use std::mem::MaybeUninit;
use std::ptr::null;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The signals that programs interrupt a computation with.
const INTERRUPTS: [libc::c_int; 4] = [libc::SIGINT, libc::SIGALRM, libc::SIGHUP, libc::SIGTERM];

/// The pool's stacks and `malloc` arenas stay for good. Under a cap on address space, they may take
/// one part in this many.
const POOL_SHARE_OF_A_CAP: u64 = 8;

/// Whether blocking this thread's signals only delays them, and never sends one to another thread.
///
/// Linux gives a process's signal to its main thread, and hosts count on that: a handler that jumps
/// in the wrong thread is a crash. But if the main thread blocks the signal, another thread gets it;
/// and a thread that unblocks it takes it, if the main one has not yet been scheduled.
pub fn may_block_signals() -> bool {
    !host_has_other_threads() || !INTERRUPTS.into_iter().any(is_handled_here)
}

/// Without `/proc` there is no telling, and the answer is the safe one.
fn host_has_other_threads() -> bool {
    let mut folder = MaybeUninit::<libc::stat>::uninit();
    // SAFETY: the path is a C string, and a call that succeeds has filled `folder`.
    let links = unsafe {
        if libc::stat(c"/proc/self/task".as_ptr(), folder.as_mut_ptr()) != 0 {
            return true;
        }
        folder.assume_init().st_nlink
    };
    // The folder has a link for each thread, and the two that every folder has.
    links as usize > 2 + 1 + ntt::internal::global_pool::started_threads()
}

/// Whether `signal` has a handler, which may run on this thread.
fn is_handled_here(signal: libc::c_int) -> bool {
    let (mut action, mut mask) = (MaybeUninit::<libc::sigaction>::zeroed(), MaybeUninit::zeroed());
    // SAFETY: these only read the action and the mask, into values for which zeros are valid too.
    let (handler, is_blocked) = unsafe {
        libc::sigaction(signal, null(), action.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_BLOCK, null(), mask.as_mut_ptr());
        (action.assume_init().sa_sigaction, libc::sigismember(mask.as_ptr(), signal) == 1)
    };
    handler != libc::SIG_DFL && handler != libc::SIG_IGN && !is_blocked
}

/// The setting for threads, or 1 if starting them would take too much of a capped address space.
/// This may call `malloc`.
pub fn affordable() -> usize {
    static POOL_BYTES: AtomicU64 = AtomicU64::new(0);
    let Some(cap) =
        ntt::internal::process_cap().filter(|_| ntt::internal::global_pool::started_threads() == 0)
    else {
        return SETTINGS.threads;
    };
    // Counting the CPUs reads files, so it is done once, and only if there is memory for it.
    if POOL_BYTES.load(Relaxed) == 0 && ntt::internal::check_headroom().is_ok() {
        POOL_BYTES.store(ntt::internal::global_pool::address_space() as u64, Relaxed);
    }
    let fits = (1..=cap / POOL_SHARE_OF_A_CAP).contains(&POOL_BYTES.load(Relaxed));
    if fits { SETTINGS.threads } else { 1 }
}

//! Holding back the host's cancellations and signals while some work runs.
//!
//! glibc cancels a thread by unwinding its stack, which aborts the process if it meets a Rust frame
//! with anything to drop or catch. So the frames that are live while cancellation is on hold only
//! `Copy` values, and the work has a frame of its own, which is never inlined into them.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ptr::null_mut;

const PTHREAD_CANCEL_DEFERRED: c_int = 0;

/// A fault raises these in the thread that caused it, and kills the process if they are blocked.
const FAULTS: [c_int; 6] =
    [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS];

unsafe extern "C-unwind" {
    /// Going back to asynchronous cancellation acts on a pending request, and so unwinds.
    fn pthread_setcanceltype(kind: c_int, previous: *mut c_int) -> c_int;
}

/// Runs `work`, and only then lets a cancellation of this thread take effect. It makes no system
/// call. The work must reach no cancellation point, such as `open` or `write`.
#[inline]
pub fn uncancelled<T: Copy>(work: impl FnOnce() -> T + Copy) -> T {
    #[inline(never)]
    fn in_its_own_frame<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    let mut hosts = PTHREAD_CANCEL_DEFERRED;
    // SAFETY: the kind is a valid one, and `hosts` can be written.
    unsafe { pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &mut hosts) };
    let result = in_its_own_frame(work);
    if hosts != PTHREAD_CANCEL_DEFERRED {
        // SAFETY: the kind is the one that the thread had. No frame of ours has anything to drop.
        unsafe { pthread_setcanceltype(hosts, &mut 0) };
    }
    result
}

/// Runs a short piece of `work`, which may take locks and call `malloc`, where no host stops it.
///
/// A process's signals go to its main thread, so only that one blocks them. Any other thread would
/// take a signal that is pending for the main one as it unblocks them again.
pub fn uninterrupted<T: Copy>(work: impl FnOnce() -> T + Copy) -> T {
    // SAFETY: these calls have no precondition.
    let is_main = unsafe { libc::syscall(libc::SYS_gettid) == libc::getpid().into() };
    if is_main { with_signals_blocked(work) } else { uncancelled(work) }
}

/// Runs `work` as [`uncancelled`] does, and with signals blocked. Threads that it starts, which are
/// the pool's, block those signals for good.
pub fn with_signals_blocked<T: Copy>(work: impl FnOnce() -> T + Copy) -> T {
    let (mut blocked, mut hosts) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: `sigfillset` initialises the set that the other calls read.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for &fault in &FAULTS {
            libc::sigdelset(blocked.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), hosts.as_mut_ptr());
    }
    let result = uncancelled(work);
    // SAFETY: the first call filled `hosts`. A handler that now jumps leaves nothing undone.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, hosts.as_ptr(), null_mut()) };
    result
}

//! Living with `pthread_cancel`. glibc cancels a thread by unwinding its stack, at once if the thread
//! asked for that, and otherwise at its next *cancellation point*, such as `open` or `read`. Rust's
//! frames must not be unwound like that, so no call may reach such a point with cancellation on.
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
unsafe extern "C" {
    fn pthread_setcancelstate(state: libc::c_int, previous: *mut libc::c_int) -> libc::c_int;
}

/// While this lives, a request to cancel the thread stays pending. The thread must be in the
/// default, deferred mode, in which the request then waits for the host's next cancellation point.
pub(super) struct HeldCancellation {
    #[cfg(target_os = "linux")]
    previous: libc::c_int,
}

#[cfg(target_os = "linux")]
impl HeldCancellation {
    pub fn new() -> Self {
        const PTHREAD_CANCEL_DISABLE: libc::c_int = 1;
        let mut previous = 0;
        // SAFETY: the state is a valid one, and `previous` can be written.
        unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &mut previous) };
        Self { previous }
    }
}

#[cfg(target_os = "linux")]
impl Drop for HeldCancellation {
    fn drop(&mut self) {
        // SAFETY: the state is the one that the thread had, and the other can be written.
        unsafe { pthread_setcancelstate(self.previous, &mut 0) };
    }
}

#[cfg(not(target_os = "linux"))]
impl HeldCancellation {
    /// The C library and the drop-in, whose hosts cancel threads, exist only for Linux.
    pub fn new() -> Self {
        Self {}
    }
}

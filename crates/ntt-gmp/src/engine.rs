//! Runs our routines so that neither a failure nor an interrupt harms the program.
//!
//! PARI/GP and Sage interrupt GMP by jumping out of a signal handler, and then carry on. So a call
//! takes its thread's engine out, and puts it back at the end: an engine that was abandoned,
//! perhaps with a lock held, is never used again.

use crate::routines::{Declined, Outcome};
use crate::settings::SETTINGS;
use crate::thresholds::PARALLEL_MIN_LIMBS;
use ntt::Engine;
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

thread_local! {
    static ENGINE: Cell<Option<Box<Engine>>> = const { Cell::new(None) };
    /// Whether the thread has had an engine. Unlike `ENGINE`, this allocates nothing on first use.
    static HAS_STARTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `routine` for a call of about `limbs`.
#[inline]
pub fn with_engine<T>(limbs: usize, routine: impl FnOnce(&Engine) -> Outcome<T>) -> Outcome<T> {
    let threads = if limbs < PARALLEL_MIN_LIMBS { 1 } else { SETTINGS.threads };
    // Other threads would go on writing to the operands of an abandoned call.
    let _held = (threads != 1).then(HeldInterrupts::new);
    let attempt = || {
        let engine = take_engine()?;
        let outcome = match threads {
            1 => routine(&engine),
            _ => routine(&engine.clone().with_threads(threads)),
        };
        // After a failure the engine goes, as GMP will need its memory.
        if !matches!(outcome, Err(Declined::Failed)) {
            ENGINE.set(Some(engine));
        }
        outcome
    };
    catch_unwind(AssertUnwindSafe(attempt)).unwrap_or(Err(Declined::Failed))
}

fn take_engine() -> Outcome<Box<Engine>> {
    if !HAS_STARTED.get() {
        ntt::check_headroom()?;
        HAS_STARTED.set(true);
    }
    // A thread that is ending may have lost its variables already.
    match ENGINE.try_with(Cell::take).map_err(|_| Declined::Unsuited)? {
        Some(engine) => Ok(engine),
        None => Ok(ntt::check_headroom().map(|()| Box::new(Engine::new().with_threads(1)))?),
    }
}

/// Holds back the signals that programs interrupt work with. Threads that start meanwhile, which
/// are the pool's, block them for good.
struct HeldInterrupts {
    previous: MaybeUninit<libc::sigset_t>,
}

impl HeldInterrupts {
    fn new() -> Self {
        let (mut held, mut previous) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: `sigemptyset` initialises the set that the other calls read.
        unsafe {
            libc::sigemptyset(held.as_mut_ptr());
            for signal in [libc::SIGINT, libc::SIGALRM, libc::SIGHUP] {
                libc::sigaddset(held.as_mut_ptr(), signal);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, held.as_ptr(), previous.as_mut_ptr());
        }
        Self { previous }
    }
}

impl Drop for HeldInterrupts {
    fn drop(&mut self) {
        // SAFETY: `new` filled the set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, self.previous.as_ptr(), null_mut()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_declines_the_call_and_the_next_one_works() {
        assert_eq!(with_engine::<()>(1, |_| panic!("a bug")), Err(Declined::Failed));
        assert_eq!(with_engine(1, |engine| Ok(engine.mul(&[6], &[7])?)), Ok(vec![42]));
    }
}

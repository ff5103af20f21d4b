//! Runs our routines so that neither a failure nor an interrupt harms the host program.
//!
//! Hosts such as PARI/GP and Sage stop GMP at any instruction, and then carry on. They jump out of a
//! signal handler, or cancel a thread asynchronously. GMP survives that because it holds no lock,
//! and takes memory only from the host's allocator, inside which the host holds interrupts back.
//!
//! | Stop | A call on one thread | A call on several |
//! |---|---|---|
//! | A jump | is *abandoned* at once. It never entered `malloc`, and the thread's next call discards its [`heap`]. | ends first, as its signals are blocked: the other threads would go on using its operands. |
//! | A cancellation | ends first | ends first |

mod allocator;
mod frame;
mod heap;
pub mod interrupts;
mod threads;
mod workspace;

use crate::routines::Outcome;
use crate::settings::SETTINGS;
use crate::thresholds::PARALLEL_MIN_LIMBS;
use interrupts::{uncancelled, with_signals_blocked};
use ntt::Engine;
use workspace::Workspace;

/// Runs `routine` for a call of about `limbs`. The bounds are those of [`uncancelled`].
#[inline]
pub fn with_engine<T: Copy>(
    limbs: usize,
    routine: impl FnOnce(&Engine) -> Outcome<T> + Copy,
) -> Outcome<T> {
    let wants_threads = limbs >= PARALLEL_MIN_LIMBS && SETTINGS.threads != 1;
    if wants_threads && uncancelled(threads::may_block_signals) {
        with_signals_blocked(move || Workspace::of_this_thread()?.run_on_threads(routine))
    } else {
        uncancelled(move || Workspace::of_this_thread()?.run_alone(routine))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routines::Declined;

    fn six_times_seven(engine: &Engine) -> Outcome<u64> {
        Ok(engine.mul(&[6], &[7])?[0])
    }

    #[test]
    fn a_panic_declines_the_call_and_the_next_one_works() {
        assert_eq!(with_engine::<()>(1, |_| panic!("bug {}", line!())), Err(Declined::Failed));
        assert_eq!(with_engine(1, six_times_seven), Ok(42));
    }

    #[test]
    fn a_call_within_a_call_is_left_to_gmp() {
        let outer =
            |engine: &Engine| Ok((with_engine(1, six_times_seven), six_times_seven(engine)));
        assert_eq!(with_engine(1, outer), Ok((Err(Declined::Unsuited), Ok(42))));
    }
}

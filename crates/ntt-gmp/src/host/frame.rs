//! Telling an abandoned call from one that is only interrupted.
//!
//! A thread may enter a call while an earlier one has not returned. Either the host jumped out of the
//! earlier call, or a signal handler is running on top of it and may yet return to it, as gp's break
//! loop does. No one tells us which, so we look for the earlier call's stack frame.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::{null, with_exposed_provenance};

/// A mark in the stack frame of a running call. It is aligned so as to lie within one page.
#[repr(C, align(32))]
pub struct Canary([usize; 4]);

impl Canary {
    pub const BLANK: Self = Self([0; 4]);

    /// Writes the mark, and returns its address.
    #[inline]
    pub fn place(&mut self) -> usize {
        let address = (&raw mut *self).expose_provenance();
        // SAFETY: this is a write through a mutable reference.
        unsafe { (&raw mut self.0).write_volatile([Self::word(address); 4]) };
        address
    }

    /// Each word of the mark at `address`. The constant is arbitrary, and keeps it from being a
    /// pointer, which other frames might hold.
    fn word(address: usize) -> usize {
        address ^ 0x9E37_79B9_7F4A_7C15
    }
}

/// The addresses of the stack that a thread was started on. It is empty if the system does not tell.
pub struct Stack(Range<usize>);

impl Stack {
    /// This calls `malloc`.
    pub fn of_this_thread() -> Self {
        Self(stack_bounds().unwrap_or_default())
    }

    /// Whether the call whose canary is at `earlier` can never resume, given that the one at
    /// `current` is running. It is never wrongly true. It can be wrongly false until the host next
    /// overwrites that part of its stack.
    #[cold]
    pub fn is_abandoned(&self, earlier: usize, current: usize) -> bool {
        // Stacks grow downwards, so a handler on the same stack runs below what it interrupts.
        earlier == current
            || is_overwritten(earlier)
            || earlier < current && self.holds_both(earlier, current)
    }

    fn holds_both(&self, earlier: usize, current: usize) -> bool {
        // A host may have carved its stack for signals out of the thread's own.
        self.0.contains(&earlier) && self.0.contains(&current) && !is_on_signal_stack()
    }
}

/// Whether the canary at `address` is gone. It may have been on a coroutine's stack that has since
/// been unmapped, so the kernel looks first.
fn is_overwritten(address: usize) -> bool {
    let word = Canary::word(address);
    let first_bytes = u32::from_ne_bytes(std::array::from_fn(|index| word.to_ne_bytes()[index]));
    let compare = libc::FUTEX_CMP_REQUEUE | libc::FUTEX_PRIVATE_FLAG;
    // SAFETY: this wakes no thread and moves none, so it only compares four bytes, and fails with
    // `EFAULT` if they are not mapped. If they are, so is the rest of the canary.
    unsafe {
        if libc::syscall(libc::SYS_futex, address, compare, 0, 0usize, address, first_bytes) == 0 {
            return with_exposed_provenance::<[usize; 4]>(address).read_volatile() != [word; 4];
        }
        matches!(*libc::__errno_location(), libc::EAGAIN | libc::EFAULT)
    }
}

fn stack_bounds() -> Option<Range<usize>> {
    let (mut attributes, mut low, mut bytes) = (MaybeUninit::uninit(), std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only if the first call has initialised them.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut bytes);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    Some(low.addr()..low.addr() + bytes)
}

fn is_on_signal_stack() -> bool {
    let mut stack = MaybeUninit::<libc::stack_t>::zeroed();
    // SAFETY: this only reads the setting, into a value for which zeros are valid too.
    unsafe {
        libc::sigaltstack(null(), stack.as_mut_ptr());
        stack.assume_init().ss_flags & libc::SS_ONSTACK != 0
    }
}

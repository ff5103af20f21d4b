//! Running work in the default floating-point modes.
//!
//! Work is handed on as `dyn FnMut()`, so that this code and rayon's are compiled only once.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Work that runs once, and then holds its result.
pub(super) struct Task<F, R> {
    work: Option<F>,
    result: Option<R>,
}

impl<F: FnOnce() -> R, R> Task<F, R> {
    #[inline(always)]
    pub fn new(work: F) -> Self {
        Self { work: Some(work), result: None }
    }

    #[inline(always)]
    pub fn run(&mut self) {
        self.result = self.work.take().map(|work| work());
    }

    #[inline(always)]
    pub fn into_result(self) -> R {
        self.result.expect("the task has run")
    }
}

/// Runs `work` with IEEE's default rounding and no traps, whatever the host program has set on this
/// thread, and then puts the host's state back.
#[inline]
pub(crate) fn with_default_floats<T>(work: impl FnOnce() -> T) -> T {
    let mut task = Task::new(work);
    in_default_floats(&mut || task.run());
    task.into_result()
}

#[inline(never)]
pub(super) fn in_default_floats(work: &mut dyn FnMut()) {
    // A panic, such as an observer's, cannot unwind through the assembly that switches modes.
    modmath_core::isa::with_default_floats(|| catch_unwind(AssertUnwindSafe(work)))
        .unwrap_or_else(|panic| resume_unwind(panic));
}

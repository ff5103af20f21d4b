//! What every layer needs of the process that it runs in: a back end, memory and threads.

mod backend;
mod cache;
#[cfg(feature = "parallel")]
mod cancellation;
mod fork;
#[cfg(feature = "parallel")]
pub mod global_pool;
pub(crate) mod memory;
mod observer;
mod pool;
mod resources;
mod task;
pub(crate) mod threads;
mod trace;

pub(crate) use backend::InstructionSet;
pub(crate) use observer::Observer;
pub use resources::default_kept_bytes;
pub(crate) use resources::{Resources, TableKey};
pub(crate) use task::with_default_floats;
pub(crate) use threads::Workers;
pub use trace::{Trace, TracedWork};

use crate::error::Result;
use crate::options::{Algorithm, Method, Multiplier};
use crate::tuning::PARALLEL_MIN_BYTES;
use crate::tuning::UNREPORTED_BYTES;
use observer::Progress;
use std::sync::Arc;

/// What the caller chose.
#[derive(Clone)]
pub(crate) struct Settings {
    /// `None` stands for the widest that is available.
    pub isa: Option<InstructionSet>,
    pub method: Method,
    pub multiplier: Multiplier,
    pub algorithm: Algorithm,
    pub memory_limit: usize,
    /// The most memory to keep between calls, or `None` for [`default_kept_bytes`].
    pub kept_bytes: Option<usize>,
    pub max_threads: usize,
    pub observer: Option<Observer>,
    pub trace: Option<Arc<Trace>>,
}

impl Settings {
    pub const DEFAULT: Self = Self {
        isa: None,
        method: Method::Auto,
        multiplier: Multiplier::Auto,
        algorithm: Algorithm::Auto,
        memory_limit: usize::MAX,
        kept_bytes: None,
        max_threads: usize::MAX,
        observer: None,
        trace: None,
    };

    /// Fails if `NTT_BACKEND` is invalid.
    #[inline]
    pub fn isa(&self) -> Result<InstructionSet> {
        self.isa.map_or_else(InstructionSet::widest, Ok)
    }

    /// The method that is pinned. A multiplier or an algorithm pins the primes, which they belong to.
    #[inline]
    pub fn pinned_method(&self) -> Method {
        match (self.method, self.multiplier, self.algorithm) {
            (Method::Auto, Multiplier::Auto, Algorithm::Auto) => Method::Auto,
            (Method::Auto, ..) => Method::Primes,
            (pinned, ..) => pinned,
        }
    }

    /// Whether the choice of method is not left to the lengths.
    #[inline]
    pub fn is_pinned(&self) -> bool {
        self.pinned_method() != Method::Auto
    }
}

/// What the layers below the API receive with each piece of work.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub settings: &'a Settings,
    /// The instruction set of the whole call.
    pub isa: InstructionSet,
    resources: &'a Resources,
    /// The threads that this piece may use.
    max_threads: usize,
    /// `None` if no one observes the call.
    progress: Option<&'a Progress<'a>>,
    /// How much of the call this piece is, out of [`Progress::WHOLE`].
    share: u64,
}

impl<'a> Context<'a> {
    /// For work that reports no progress. If it uses floating point, it must be inside
    /// [`with_default_floats`].
    #[inline]
    pub fn unobserved(settings: &'a Settings, resources: &'a Resources) -> Result<Self> {
        let (isa, max_threads) = (settings.isa()?, settings.max_threads);
        Ok(Self { settings, isa, resources, max_threads, progress: None, share: 0 })
    }

    /// Runs one call of the API.
    pub fn call<T>(
        settings: &Settings,
        resources: &Resources,
        work: impl FnOnce(Context) -> Result<T>,
    ) -> Result<T> {
        with_default_floats(|| {
            let progress = settings.observer.as_ref().map(Progress::new);
            let unobserved = Context::unobserved(settings, resources)?;
            let result =
                work(Context { progress: progress.as_ref(), share: Progress::WHOLE, ..unobserved });
            resources.trim(settings);
            result.inspect(|_| progress.iter().for_each(Progress::finish))
        })
    }

    /// The context of a step that takes about `part / whole` of this piece's time. The fractions are
    /// estimates, and serve only the observer's progress: `part(0, 1)` is a step too short to count.
    #[inline]
    pub fn part(self, part: usize, whole: usize) -> Self {
        if self.progress.is_none() {
            return self;
        }
        let share = u128::from(self.share) * part.min(whole) as u128 / whole.max(1) as u128;
        Self { share: share as u64, ..self }
    }

    /// Tells the observer that this piece is done, and fails if the call is cancelled.
    #[inline]
    pub fn done(self) -> Result<()> {
        self.progress.map_or(Ok(()), |progress| progress.advance(self.share))
    }

    /// Lets an observed call be cancelled while the system supplies fresh pages. The first strip of a
    /// matrix touches every row, and would otherwise wait for all of them in one step.
    pub fn touch_pages<T: Copy>(self, memory: &mut [T]) -> Result<()> {
        const PAGE_BYTES: usize = 4096;
        if self.is_observed() && size_of_val(memory) > 8 * UNREPORTED_BYTES {
            for chunk in memory.chunks_mut(UNREPORTED_BYTES / size_of::<T>()) {
                let firsts = chunk.iter_mut().step_by(PAGE_BYTES / size_of::<T>());
                firsts.for_each(|first| *first = std::hint::black_box(*first));
                self.check()?;
            }
        }
        Ok(())
    }

    /// Adds `work` to the engine's [`Trace`], if it has one.
    #[inline]
    pub fn trace(self, work: impl FnOnce() -> TracedWork) {
        if let Some(trace) = &self.settings.trace {
            trace.note(work());
        }
    }

    pub fn is_observed(self) -> bool {
        self.progress.is_some()
    }

    /// For one of several pieces that already have a thread each.
    fn on_one_thread(self) -> Self {
        Self { max_threads: 1, ..self }
    }

    /// Fails if the observer cancels the call, for a step that adds nothing to its progress.
    #[inline]
    pub fn check(self) -> Result<()> {
        self.part(0, 1).done()
    }

    /// The threads worth using on transforms of this many bytes in all. Small work gets one, without
    /// a look at the pool.
    #[inline]
    pub fn threads_for(self, bytes: usize) -> usize {
        if bytes < PARALLEL_MIN_BYTES || self.max_threads == 1 {
            1
        } else {
            pool::threads().min(self.max_threads).min(2 * (bytes / PARALLEL_MIN_BYTES))
        }
    }

    /// Runs both, side by side if that is `worthwhile` and there are threads.
    pub fn join<A: Send, B: Send>(
        self,
        worthwhile: bool,
        a: impl FnOnce(Self) -> A + Send,
        b: impl FnOnce(Self) -> B + Send,
    ) -> (A, B) {
        let available = if worthwhile && self.max_threads > 1 { pool::threads() } else { 1 };
        if available == 1 {
            return (a(self), b(self));
        }
        // Under a cap the two divide the threads; otherwise whichever lasts longer may use all.
        let capped =
            |threads| if self.max_threads < available { threads } else { self.max_threads };
        let first = Self { max_threads: capped(self.max_threads / 2), ..self };
        let second = Self { max_threads: capped(self.max_threads.div_ceil(2)), ..self };
        pool::join(|| a(first), || b(second))
    }
}

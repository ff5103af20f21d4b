//! The settings and the memory that all operations share.

use crate::error::Result;
use crate::options::{Algorithm, Backend, Method, Multiplier};
use crate::runtime::{Context, InstructionSet, Observer, Resources, Settings, with_default_floats};
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Every operation of this crate as a method, with its own settings and scratch memory.
///
/// The free functions use one default engine. An engine may be used from many threads at once, and
/// its clones share its memory. A multiplier and an algorithm belong to the transforms modulo primes,
/// so pinning either also pins [`Method::Primes`], unless another method is pinned.
///
/// ```
/// use ntt::{Algorithm, Engine, Multiplier};
///
/// let engine = Engine::new().with_multiplier(Multiplier::Int).with_algorithm(Algorithm::SixStep);
/// assert_eq!(engine.mul(&[u64::MAX], &[u64::MAX])?, [1, u64::MAX - 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    pub(crate) settings: Settings,
    /// The default engine's are static, so that starting it allocates nothing.
    resources: Option<Arc<Resources>>,
}

static SHARED_RESOURCES: Resources = Resources::new();
static SHARED: Engine = Engine { settings: Settings::DEFAULT, resources: None };

impl Engine {
    /// An engine with the default settings and no memory yet.
    pub fn new() -> Self {
        let settings = Settings { isa: InstructionSet::widest().ok(), ..Settings::DEFAULT };
        Self { settings, resources: Some(Arc::new(Resources::new())) }
    }

    /// Pins the method of products and convolutions, and so of everything that is built on them.
    /// See [`Method`] for where each applies.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Pins the multiplier.
    #[must_use]
    pub fn with_multiplier(mut self, multiplier: Multiplier) -> Self {
        self.settings.multiplier = multiplier;
        self
    }

    /// Pins the algorithm.
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Self {
        self.settings.algorithm = algorithm;
        self
    }

    /// Pins the back end.
    ///
    /// # Errors
    ///
    /// [`UnavailableBackend`](crate::Error::UnavailableBackend) unless it is among
    /// [`Backend::available`].
    pub fn with_backend(mut self, backend: Backend) -> Result<Self> {
        self.settings.isa = Some(InstructionSet::of(backend)?);
        Ok(self)
    }

    /// Limits the scratch memory of each product or convolution to `bytes`.
    ///
    /// Work that needs more is split into blocks: halving the limit then about doubles the time.
    /// Below about 20 KB, or more with more than three primes, it fails with
    /// [`MemoryLimit`](crate::Error::MemoryLimit). Operands,
    /// results, their converted or prepared forms, plans and twiddle tables are not scratch.
    ///
    /// ```
    /// let engine = ntt::Engine::new().with_memory_limit(100_000);
    /// assert!(engine.mul_strategy(10_000, 10_000)?.method_scratch_bytes() <= 100_000);
    /// let a = vec![u64::MAX; 10_000];
    /// assert_eq!(engine.mul(&a, &a)?, ntt::bigint::square(&a)?);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Keeps at most `bytes` of scratch memory and twiddle tables from one call to the next.
    ///
    /// Kept memory spares the next call its fresh pages and its tables. Without this setting an
    /// engine keeps up to 512 MiB of scratch and 32 MiB of tables, and on Linux it gives way to a
    /// process that is short of memory: it keeps about 1 MiB under `ulimit -v` or `-d`, and the
    /// kernel may take back the pages of buffers from 16 MiB up. With this setting neither happens.
    ///
    /// The limit is applied whenever a call ends. Clones share their memory, so the setting of the
    /// one that was called last decides.
    ///
    /// ```
    /// let frugal = ntt::Engine::new().with_kept_memory(0);
    /// let generous = ntt::Engine::new().with_kept_memory(8 << 20);
    /// assert_eq!(frugal.square(&[1; 1000])?, generous.square(&[1; 1000])?);
    /// assert_eq!(frugal.kept_memory(), Some(0));
    /// # Ok::<(), ntt::Error>(())
    /// ```
    #[must_use]
    pub fn with_kept_memory(mut self, bytes: usize) -> Self {
        self.settings.kept_bytes = Some(bytes);
        self
    }

    /// Uses at most `threads` threads of the current rayon pool for each call; 0 means all of them,
    /// which is the default. With 1, calls run on the calling thread and never touch rayon.
    ///
    /// Use 1 inside `par_iter` or any other rayon task that holds a lock or a `RefCell` borrow
    /// across the call: see [Threads](crate#threads).
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let engine = ntt::Engine::new().with_threads(1);
    /// let lengths = std::sync::Mutex::new(0);
    /// (1..=4).into_par_iter().for_each(|limb| {
    ///     let mut sum = lengths.lock().unwrap();
    ///     *sum += engine.square(&vec![limb; 20_000]).unwrap().len();
    /// });
    /// assert_eq!(lengths.into_inner().unwrap(), 4 * 39_999);
    /// ```
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.settings.max_threads = if threads == 0 { usize::MAX } else { threads };
        self
    }

    /// Tells `observer` the fraction of each call that is done, and cancels the call if it breaks.
    ///
    /// The fractions of one call never fall, and the last of one that succeeds is 1. They follow
    /// the time roughly. The observer runs on any of the call's threads, one at a time, every few
    /// milliseconds or more often, so it should be quick. Work of a few microseconds may go
    /// unreported. A cancelled call returns [`Cancelled`](crate::Error::Cancelled), and the engine
    /// stays fit for use.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// let impatient = |done: f64| if done < 0.5 { Continue(()) } else { Break(()) };
    /// let engine = ntt::Engine::new().with_observer(impatient);
    /// assert_eq!(engine.square(&vec![1; 100_000]), Err(ntt::Error::Cancelled));
    /// ```
    #[must_use]
    pub fn with_observer(
        mut self,
        observer: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.settings.observer = Some(Observer::new(Arc::new(observer)));
        self
    }

    /// The back end in use.
    pub fn backend(&self) -> Backend {
        self.settings.isa().map_or(Backend::Scalar, InstructionSet::backend)
    }

    /// The method that [`with_method`](Self::with_method) has pinned, or `Auto`.
    pub fn method(&self) -> Method {
        self.settings.method
    }

    /// The multiplier that is pinned, or `Auto`.
    pub fn multiplier(&self) -> Multiplier {
        self.settings.multiplier
    }

    /// The algorithm that is pinned, or `Auto`.
    pub fn algorithm(&self) -> Algorithm {
        self.settings.algorithm
    }

    /// The limit on scratch memory in bytes, if there is one.
    pub fn memory_limit(&self) -> Option<usize> {
        Some(self.settings.memory_limit).filter(|&bytes| bytes < usize::MAX)
    }

    /// The limit on memory that is kept between calls, in bytes, if one has been set.
    pub fn kept_memory(&self) -> Option<usize> {
        self.settings.kept_bytes
    }

    /// The limit on threads, if there is one.
    pub fn threads(&self) -> Option<usize> {
        Some(self.settings.max_threads).filter(|&threads| threads < usize::MAX)
    }

    /// Frees what is kept between calls; see [`with_kept_memory`](Self::with_kept_memory).
    ///
    /// ```
    /// let engine = ntt::Engine::new();
    /// let square = engine.square(&[1; 1000])?;
    /// engine.release_memory();
    /// assert_eq!(engine.square(&[1; 1000])?, square);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn release_memory(&self) {
        self.resources().release();
    }

    /// The engine of the free functions.
    #[inline]
    pub(crate) fn shared() -> &'static Self {
        &SHARED
    }

    fn resources(&self) -> &Resources {
        self.resources.as_deref().unwrap_or(&SHARED_RESOURCES)
    }

    /// Runs one call of the API: in the default floating-point modes, and under the observer.
    pub(crate) fn call<T>(&self, work: impl FnOnce(Context) -> Result<T>) -> Result<T> {
        Context::call(&self.settings, self.resources(), work)
    }

    /// Runs a call that has no progress to report, in the default floating-point modes.
    pub(crate) fn quiet_call<T>(&self, work: impl FnOnce(Context) -> Result<T>) -> Result<T> {
        with_default_floats(|| self.bare_call(work))
    }

    /// Runs a call that has no progress to report and uses no floating point.
    #[inline]
    pub(crate) fn bare_call<T>(&self, work: impl FnOnce(Context) -> Result<T>) -> Result<T> {
        let result = work(self.bare_context()?);
        self.resources().trim(&self.settings);
        result
    }

    /// For work that has no progress to report, and takes no floating point, scratch or tables.
    #[inline]
    pub(crate) fn bare_context(&self) -> Result<Context<'_>> {
        Context::unobserved(&self.settings, self.resources())
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Engine")
            .field("backend", &self.backend())
            .field("method", &self.method())
            .field("multiplier", &self.multiplier())
            .field("algorithm", &self.algorithm())
            .field("memory_limit", &self.memory_limit())
            .field("kept_memory", &self.kept_memory())
            .field("threads", &self.threads())
            .finish_non_exhaustive()
    }
}

/// Frees what the free functions keep between calls; see [`Engine::release_memory`].
///
/// ```
/// let square = ntt::bigint::square(&[1; 1000])?;
/// ntt::release_memory();
/// assert_eq!(ntt::bigint::square(&[1; 1000])?, square);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn release_memory() {
    Engine::shared().release_memory();
}

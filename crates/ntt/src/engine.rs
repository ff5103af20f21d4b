//! The settings and the memory that all operations share.

use crate::backend::Proof;
use crate::memory::Pool;
use crate::product::BasisCache;
use crate::{Algorithm, Backend, Multiplier, Result};
use std::fmt;
use std::sync::{Arc, LazyLock};

/// Every operation of this crate as a method, with its own settings and scratch memory.
///
/// The free functions use one default engine. An engine may be used from many threads at once, and
/// its clones share its memory. Pinning a multiplier or an algorithm sends even the smallest
/// products through a transform.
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
    /// An error if `NTT_BACKEND` is invalid; whatever needs a back end reports it.
    pub(crate) proof: Result<Proof>,
    pub(crate) multiplier: Multiplier,
    pub(crate) algorithm: Algorithm,
    pub(crate) memory_limit: usize,
    /// The default engine's are static, so that starting it allocates nothing.
    resources: Option<Arc<Resources>>,
}

#[derive(Default)]
pub(crate) struct Resources {
    pub scratch: Pool,
    pub bases: BasisCache,
}

static SHARED_RESOURCES: Resources = Resources { scratch: Pool::new(), bases: BasisCache::new() };
static SHARED: LazyLock<Engine> = LazyLock::new(|| Engine {
    proof: Proof::widest(),
    multiplier: Multiplier::Auto,
    algorithm: Algorithm::Auto,
    memory_limit: usize::MAX,
    resources: None,
});

impl Engine {
    /// An engine with the default settings and no memory yet.
    pub fn new() -> Self {
        Self { resources: Some(Arc::default()), ..Self::shared().clone() }
    }

    /// Pins the multiplier.
    #[must_use]
    pub fn with_multiplier(self, multiplier: Multiplier) -> Self {
        Self { multiplier, ..self }
    }

    /// Pins the algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Pins the back end.
    ///
    /// # Errors
    ///
    /// [`UnavailableBackend`](crate::Error::UnavailableBackend) unless it is among
    /// [`Backend::available`].
    pub fn with_backend(self, backend: Backend) -> Result<Self> {
        Ok(Self { proof: Ok(Proof::of(backend)?), ..self })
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
    /// assert!(engine.mul_strategy(10_000, 10_000)?.scratch_bytes() <= 100_000);
    /// let a = vec![u64::MAX; 10_000];
    /// assert_eq!(engine.mul(&a, &a)?, ntt::bigint::square(&a)?);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    #[must_use]
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// The back end in use.
    pub fn backend(&self) -> Backend {
        self.proof.as_ref().map_or(Backend::Scalar, |proof| proof.backend())
    }

    /// Frees what is kept between calls: at most 512 MiB of scratch and 32 MiB of tables.
    ///
    /// ```
    /// let engine = ntt::Engine::new();
    /// let square = engine.square(&[1; 1000])?;
    /// engine.release_memory();
    /// assert_eq!(engine.square(&[1; 1000])?, square);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn release_memory(&self) {
        self.resources().scratch.release();
        self.resources().bases.release();
    }

    /// The engine of the free functions.
    #[inline]
    pub(crate) fn shared() -> &'static Self {
        &SHARED
    }

    pub(crate) fn resources(&self) -> &Resources {
        self.resources.as_deref().unwrap_or(&SHARED_RESOURCES)
    }

    #[inline]
    pub(crate) fn proof(&self) -> Result<&Proof> {
        self.proof.as_ref().map_err(Clone::clone)
    }

    /// Whether a transform is wanted even where schoolbook is faster.
    #[inline]
    pub(crate) fn is_pinned(&self) -> bool {
        self.multiplier != Multiplier::Auto || self.algorithm != Algorithm::Auto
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
            .field("multiplier", &self.multiplier)
            .field("algorithm", &self.algorithm)
            .field("memory_limit", &self.memory_limit)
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

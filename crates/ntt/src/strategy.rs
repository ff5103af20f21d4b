//! What an engine would do for a product, told beforehand.

use crate::options::Algorithm;
use crate::product::Recipe;
use crate::runtime::Context;

/// How a product of given lengths would be computed, on the current rayon pool.
///
/// A [floating-point transform](Self::floating_point_scratch_bytes) may stand in for what
/// this describes.
///
/// Random operands of 500,000 to 1,500,000 limbs have smaller terms than the largest, and take the
/// primes of shorter ones. The transform and its scratch may then differ, within the memory limit.
///
/// For large lengths, asking starts rayon's global pool as the product would.
///
/// ```
/// let strategy = ntt::Engine::new().mul_strategy(4096, 4096)?;
/// assert_eq!(strategy.primes().len(), 3);
/// assert_eq!(strategy.transform_len(), 8192);
/// assert!(strategy.scratch_bytes() < 300_000);
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    primes: &'static [u64],
    algorithm: Option<Algorithm>,
    transform_len: usize,
    scratch_bytes: usize,
    pub(crate) floating_point_scratch_bytes: Option<usize>,
}

impl Strategy {
    pub(crate) const WITHOUT_TRANSFORM: Self = Self {
        primes: &[],
        algorithm: None,
        transform_len: 0,
        scratch_bytes: 0,
        floating_point_scratch_bytes: None,
    };

    pub(crate) fn new(cx: Context, primes: &'static [u64], recipe: &Recipe) -> Self {
        Self {
            primes,
            algorithm: Some(recipe.grid.algorithm),
            transform_len: recipe.len(),
            scratch_bytes: recipe.scratch_bytes(recipe.threads(cx)),
            floating_point_scratch_bytes: None,
        }
    }

    /// For a product on disk.
    pub(crate) fn six_step(
        primes: &'static [u64],
        transform_len: usize,
        scratch_bytes: usize,
    ) -> Self {
        let algorithm = Some(Algorithm::SixStep);
        Self { primes, algorithm, transform_len, scratch_bytes, ..Self::WITHOUT_TRANSFORM }
    }

    /// The primes of the transforms; none if the product is too small for a transform.
    pub fn primes(&self) -> &[u64] {
        self.primes
    }

    /// [`Radix2`](Algorithm::Radix2), [`SixStep`](Algorithm::SixStep), or no transform.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.algorithm
    }

    /// The length of the transforms before truncation, or 0.
    pub fn transform_len(&self) -> usize {
        self.transform_len
    }

    /// The scratch memory needed, as [`with_memory_limit`](crate::Engine::with_memory_limit) counts it. A square needs less.
    pub fn scratch_bytes(&self) -> usize {
        self.scratch_bytes
    }

    /// The scratch memory of the floating-point transform, if that takes the product instead.
    ///
    /// It is as exact, and faster for operands of up to about 220,000 limbs, or 2,800 with AVX-512, in
    /// about twice the memory. The other methods then tell what runs under a lower memory limit, or with a
    /// multiplier or an algorithm pinned.
    pub fn floating_point_scratch_bytes(&self) -> Option<usize> {
        self.floating_point_scratch_bytes
    }
}

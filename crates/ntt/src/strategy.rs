//! What an engine would do for a product, told beforehand.

use crate::options::Algorithm;
use crate::product::Recipe;
use crate::runtime::Context;

/// How a product of given lengths would be computed, on the current rayon pool.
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
}

impl Strategy {
    pub(crate) const WITHOUT_TRANSFORM: Self =
        Self { primes: &[], algorithm: None, transform_len: 0, scratch_bytes: 0 };

    pub(crate) fn new(cx: Context, primes: &'static [u64], recipe: &Recipe) -> Self {
        Self {
            primes,
            algorithm: Some(recipe.grid.algorithm),
            transform_len: recipe.len(),
            scratch_bytes: recipe.scratch_bytes(recipe.threads(cx)),
        }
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
}

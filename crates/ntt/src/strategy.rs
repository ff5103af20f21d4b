//! What an engine would do for a product, told beforehand.

use crate::options::{Algorithm, Method};
use crate::product::primes::Recipe;
use crate::runtime::Context;

/// How a product of given lengths would be computed, on the current rayon pool.
///
/// [`method`](Self::method) and [`method_scratch_bytes`](Self::method_scratch_bytes) tell what runs.
/// The other getters describe the transforms modulo primes. If the method is the floating-point
/// transform, they tell what would run in its place: under a lower memory limit, say.
///
/// A strategy is for the largest operands of those lengths. Random operands of 500,000 to 1,500,000
/// limbs have smaller terms, and may get wider digits and so a shorter transform.
///
/// For large lengths, asking starts rayon's global pool as the product would.
///
/// ```
/// use ntt::{Engine, Method};
///
/// let engine = Engine::new().with_threads(1);
/// assert_eq!(engine.mul_strategy(10, 10)?.method(), Method::BaseCase);
///
/// let large = engine.mul_strategy(1 << 22, 1 << 22)?;
/// assert_eq!((large.method(), large.primes().len()), (Method::Primes, 3));
/// assert!(large.method_scratch_bytes() < 400 << 20);
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    primes: &'static [u64],
    algorithm: Option<Algorithm>,
    transform_len: usize,
    scratch_bytes: usize,
    floating_point_scratch_bytes: Option<usize>,
}

impl Strategy {
    pub(crate) const BASE_CASE: Self = Self {
        primes: &[],
        algorithm: None,
        transform_len: 0,
        scratch_bytes: 0,
        floating_point_scratch_bytes: None,
    };

    pub(crate) fn by_primes(cx: Context, primes: &'static [u64], recipe: &Recipe) -> Self {
        Self {
            primes,
            algorithm: Some(recipe.grid.algorithm),
            transform_len: recipe.len(),
            scratch_bytes: recipe.scratch_bytes(recipe.threads(cx)),
            floating_point_scratch_bytes: None,
        }
    }

    pub(crate) fn on_disk(
        primes: &'static [u64],
        transform_len: usize,
        scratch_bytes: usize,
    ) -> Self {
        let algorithm = Some(Algorithm::SixStep);
        Self { primes, algorithm, transform_len, scratch_bytes, ..Self::BASE_CASE }
    }

    /// This strategy, when the floating-point transform runs in its place.
    pub(crate) fn replaced_by_floating_point(self, scratch_bytes: usize) -> Self {
        Self { floating_point_scratch_bytes: Some(scratch_bytes), ..self }
    }

    /// The method that runs. It is never [`Auto`](Method::Auto).
    pub fn method(&self) -> Method {
        match (self.floating_point_scratch_bytes, self.algorithm) {
            (Some(_), _) => Method::FloatingPoint,
            (None, Some(_)) => Method::Primes,
            (None, None) => Method::BaseCase,
        }
    }

    /// The scratch memory of the [`method`](Self::method) that runs, as
    /// [`with_memory_limit`](crate::Engine::with_memory_limit) counts it. A square needs less.
    pub fn method_scratch_bytes(&self) -> usize {
        self.floating_point_scratch_bytes.unwrap_or(self.scratch_bytes)
    }

    /// The primes of the number-theoretic transforms. There are none for the base case.
    pub fn primes(&self) -> &[u64] {
        self.primes
    }

    /// The algorithm of the number-theoretic transforms: [`Radix2`](Algorithm::Radix2) or
    /// [`SixStep`](Algorithm::SixStep). It is `None` for the base case.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.algorithm
    }

    /// The length of the number-theoretic transforms before truncation, or 0 for the base case.
    pub fn transform_len(&self) -> usize {
        self.transform_len
    }

    /// The scratch memory of the number-theoretic transforms, or 0 for the base case.
    pub fn scratch_bytes(&self) -> usize {
        self.scratch_bytes
    }

    /// The scratch memory of the floating-point transform, or `None` unless that is the method.
    pub fn floating_point_scratch_bytes(&self) -> Option<usize> {
        self.floating_point_scratch_bytes
    }
}

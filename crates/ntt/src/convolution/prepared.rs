//! A sequence that is transformed once and convolved with many times.

use super::result_len;
use super::ring::Ring;
use super::route::Route;
use crate::product::{Request, Second};
use crate::{Engine, Result, Word, memory};
use std::fmt;

/// A sequence with its transforms, which saves about a third of each [`modular`](super::modular())
/// convolution with it.
///
/// It is tuned to other sequences of a given length. Those of any other length work too, and may go
/// without the saving.
///
/// ```
/// use ntt::convolution::{Prepared, modular};
///
/// let filter = vec![3u32; 100];
/// let prepared = Prepared::new(&filter, 1000, 1_000_000_007)?;
/// for signal in [vec![5; 1000], vec![7; 800]] {
///     assert_eq!(prepared.convolve(&signal)?, modular(&filter, &signal, 1_000_000_007)?);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
pub struct Prepared<W> {
    engine: Engine,
    ring: Ring,
    residues: Vec<W>,
    /// Nothing if the naive method is faster.
    route: Option<Route>,
}

impl Engine {
    /// [`convolution::Prepared::new`](Prepared::new) on this engine.
    ///
    /// ```
    /// let prepared = ntt::Engine::new().prepare_modular(&[1, 1], 2, 5u32)?;
    /// assert_eq!(prepared.convolve(&[3, 4])?, [3, 2, 4]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn prepare_modular<W: Word>(
        &self,
        terms: &[W],
        other_len: usize,
        modulus: W,
    ) -> Result<Prepared<W>> {
        let ring = Ring::new(modulus.into())?;
        result_len(terms.len(), other_len)?;
        let (residues, largest) = ring.residues(*self.proof()?, terms)?;
        let mut route = None;
        if !self.prefers_naive(terms.len(), other_len) {
            let request = Request::whole([other_len, terms.len()], Second::Prepared, true);
            let planned =
                Route::plan(self, ring, request, [ring.max(), largest, terms.len() as u64])?;
            route = Some(planned.ready(self, Some(&residues))?);
        }
        Ok(Prepared {
            engine: self.clone(),
            ring,
            residues: memory::collect(residues.iter().copied())?,
            route,
        })
    }
}

impl<W: Word> Prepared<W> {
    /// Prepares `terms` for sequences of up to `other_len` terms, in a third of the time of a
    /// convolution.
    ///
    /// # Errors
    ///
    /// [`ZeroModulus`](crate::Error::ZeroModulus).
    pub fn new(terms: &[W], other_len: usize, modulus: W) -> Result<Self> {
        Engine::shared().prepare_modular(terms, other_len, modulus)
    }

    /// The convolution with `other`, which need not be reduced.
    pub fn convolve(&self, other: &[W]) -> Result<Vec<W>> {
        let Self { engine, ring, residues, .. } = self;
        match &self.route {
            Some(route)
                if route.recipe().accepts(other.len())
                    && !engine.prefers_naive(residues.len(), other.len()) =>
            {
                let mut out = memory::zeroed(result_len(residues.len(), other.len())?)?;
                let (other, _) = ring.residues(*engine.proof()?, other)?;
                route.run(engine, *ring, &mut out, &other, residues)?;
                Ok(out)
            }
            _ => engine.convolve(*ring, other, residues),
        }
    }
}

impl<W> fmt::Debug for Prepared<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Prepared")
            .field("len", &self.residues.len())
            .finish_non_exhaustive()
    }
}

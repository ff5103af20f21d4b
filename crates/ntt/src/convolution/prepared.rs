//! A sequence that is transformed once and convolved with many times.

use super::modular::convolve_into;
use super::ring::Ring;
use super::route::Route;
use super::{definition, result_len};
use crate::crt::primes::TermBound;
use crate::error::check_len;
use crate::product::Second;
use crate::product::primes::{Request, Sequence};
use crate::runtime::memory;
use crate::{Engine, Result, Word};
use std::fmt;

/// A sequence with its transforms, which saves about a third of each [`modular`](super::modular())
/// convolution with it.
///
/// The transforms are made for other sequences of one length. Sequences of any other length work too,
/// but may go without the saving.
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
#[derive(Clone)]
pub struct Prepared<W> {
    engine: Engine,
    ring: Ring,
    residues: Vec<W>,
    /// `None` if convolving by the definition is faster.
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
        let (residues, largest) = ring.residues(self.bare_context()?, terms)?;
        let mut route = None;
        if !definition::is_faster(self.bare_context()?, ring, [terms.len(), other_len]) {
            let request = Request::whole([other_len, terms.len()], Second::Prepared, true);
            route = Some(self.call(|cx| {
                let bound =
                    TermBound { second: largest, ..TermBound::uniform(ring.max(), terms.len()) };
                let mut route = Route::plan(cx, ring, request, bound)?;
                route.product.prepare(cx, Sequence::words(&residues))?;
                Ok(route)
            })?);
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
        let mut out = memory::zeroed(result_len(self.residues.len(), other.len())?)?;
        self.convolve_into(&mut out, other)?;
        Ok(out)
    }

    /// Overwrites `out` with the convolution with `other`.
    ///
    /// ```
    /// let mut out = [9; 3];
    /// ntt::convolution::Prepared::new(&[1, 1], 2, 5u32)?.convolve_into(&mut out, &[3, 4])?;
    /// assert_eq!(out, [3, 2, 4]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`WrongLength`](crate::Error::WrongLength) unless `out` has the length of the convolution.
    pub fn convolve_into(&self, out: &mut [W], other: &[W]) -> Result<()> {
        let Self { engine, ring, residues, route } = self;
        check_len(out.len(), result_len(residues.len(), other.len())?)?;
        engine.call(|cx| match route {
            Some(route)
                if route.product.recipe.accepts(other.len())
                    && !definition::is_faster(cx, *ring, [residues.len(), other.len()]) =>
            {
                let (other, _) = ring.residues(cx, other)?;
                route.run(cx, *ring, out, &other, residues)
            }
            _ => convolve_into(cx, *ring, (out, 0), other, residues),
        })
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

//! Transforms, in place on 64-bit words, and the search for their primes.

use crate::run::{Stop, exception};
use crate::words::Private;
use pyo3::prelude::*;

/// Bluestein's method, for an awkward length, costs up to a product of this many limbs a term.
const AWKWARD_TERM_COST: usize = 4;

/// It serves one call at a time, as it has one `Stop`.
#[pyclass(module = "ntt._native")]
pub struct Plan {
    plan: ntt::Plan<u64>,
    stop: Stop,
    cost: usize,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        py: Python,
        len: usize,
        prime: u64,
        root: Option<u64>,
        negacyclic: bool,
    ) -> PyResult<Self> {
        let cost =
            if len.is_power_of_two() { len / 4 } else { len.saturating_mul(AWKWARD_TERM_COST) };
        let stop = Stop::default();
        let engine = stop.engine(py);
        let plan = stop.run(py, cost, || match negacyclic {
            true => engine.negacyclic_plan(len, prime, root),
            false => engine.cyclic_plan(len, prime, root),
        })?;
        Ok(Self { plan, stop, cost })
    }

    fn root(&self) -> u64 {
        self.plan.root()
    }

    /// `data` is matrices of `width` columns, laid end to end, and each column is transformed.
    fn forward(&mut self, py: Python, data: Private, width: usize) -> PyResult<()> {
        self.transform(py, data, width, [ntt::Plan::forward_batch, ntt::Plan::forward_columns])
    }

    fn inverse(&mut self, py: Python, data: Private, width: usize) -> PyResult<()> {
        self.transform(py, data, width, [ntt::Plan::inverse_batch, ntt::Plan::inverse_columns])
    }

    /// Each has a whole number of the plan's lengths.
    fn mul_pointwise(&mut self, py: Python, mut a: Private, b: Private) -> PyResult<()> {
        let (a, b, len) = (a.words_mut()?, b.words()?, self.plan.len());
        self.stop.run(py, a.len() / 4, || {
            a.chunks_mut(len)
                .zip(b.chunks(len))
                .try_for_each(|(a, b)| self.plan.mul_pointwise(a, b))
        })
    }
}

type Transform = fn(&ntt::Plan<u64>, &mut [u64]) -> ntt::Result<()>;

impl Plan {
    fn transform(
        &self,
        py: Python,
        mut data: Private,
        width: usize,
        [batch, columns]: [Transform; 2],
    ) -> PyResult<()> {
        let (data, len) = (data.words_mut()?, self.plan.len());
        self.stop.run(py, self.cost.max(1).saturating_mul(data.len() / len), || match width {
            0 | 1 => batch(&self.plan, data),
            _ => data.chunks_mut(len * width).try_for_each(|matrix| columns(&self.plan, matrix)),
        })
    }
}

/// An iterator over `ntt::find_primes`.
#[pyclass(module = "ntt._native")]
pub struct Primes(Box<dyn Iterator<Item = u64> + Send + Sync>);

#[pymethods]
impl Primes {
    #[new]
    fn new(bits: u32, len: usize) -> PyResult<Self> {
        Ok(Self(Box::new(ntt::find_primes(bits, len).map_err(exception)?)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<u64> {
        self.0.next()
    }
}

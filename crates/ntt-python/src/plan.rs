//! Transforms, in place on 64-bit words.

use crate::run::Stop;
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

    fn forward(&mut self, py: Python, mut data: Private) -> PyResult<()> {
        let data = data.words_mut()?;
        self.stop.run(py, self.cost, || self.plan.forward(data))
    }

    fn inverse(&mut self, py: Python, mut data: Private) -> PyResult<()> {
        let data = data.words_mut()?;
        self.stop.run(py, self.cost, || self.plan.inverse(data))
    }

    fn mul_pointwise(&mut self, py: Python, mut a: Private, b: Private) -> PyResult<()> {
        let (a, b) = (a.words_mut()?, b.words()?);
        self.stop.run(py, self.cost, || self.plan.mul_pointwise(a, b))
    }
}

//! The low-degree extension of a matrix. Each call extends the upper half of what the one before left, so
//! no fresh pages are timed.

use ntt::{Engine, Plan, Result};

use super::{Residue, Workload, collect, column, plan, random};
use crate::case::Case;

pub struct Extension<W> {
    plan: Plan<W>,
    longer: Plan<W>,
    width: usize,
    matrix: Vec<W>,
}

impl<W: Residue> Extension<W> {
    pub fn new(case: &Case, engine: &Engine) -> Result<Self> {
        let (width, shift) = (case.variant.batch, W::new(case.modulus / 2));
        let longer = plan(case, engine, 2 * case.len)?.on_coset(shift)?;
        let matrix = collect(2 * case.len * width, random(1, case.modulus - 1))?;
        Ok(Self { plan: plan(case, engine, case.len)?, longer, width, matrix })
    }

    fn input(&self) -> impl Iterator<Item = W> + use<W> {
        random(1, self.plan.prime().into() - 1).take(self.plan.len() * self.width)
    }
}

impl<W: Residue> Workload for Extension<W> {
    fn call(&mut self) -> Result<()> {
        self.matrix.truncate(self.plan.len() * self.width);
        self.plan.extend_columns(&mut self.matrix, &self.longer)
    }

    fn reset(&mut self) {
        self.matrix.clear();
        self.matrix.extend(self.input());
    }

    /// Each column is what the two plain transforms make of it.
    fn is_right(&mut self) -> Result<bool> {
        let input = collect(self.matrix.len() / 2, self.input())?;
        for index in 0..self.width {
            let mut expected = column(&input, self.width, index)?;
            self.plan.inverse(&mut expected)?;
            expected.resize(self.longer.len(), W::new(0));
            self.longer.forward_bitrev(&mut expected)?;
            if expected != column(&self.matrix, self.width, index)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

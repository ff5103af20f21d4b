//! A product of two integers of one length.

use bench_harness::checks::is_product;
use ntt::{Engine, Result};

use super::{Workload, collect, random};
use crate::case::Case;

pub struct Product {
    engine: Engine,
    operands: [Vec<u64>; 2],
    out: Vec<u64>,
}

impl Product {
    pub fn new(case: &Case, engine: Engine) -> Result<Self> {
        let limbs = |seed: u64, len: usize| collect(len, random(seed, u64::MAX));
        Ok(Self {
            engine,
            operands: [limbs(1, case.len)?, limbs(2, case.len)?],
            out: limbs(3, 2 * case.len)?,
        })
    }
}

impl Workload for Product {
    fn call(&mut self) -> Result<()> {
        self.engine.mul_into(&mut self.out, &self.operands[0], &self.operands[1])
    }

    fn is_right(&mut self) -> Result<bool> {
        Ok(is_product(&self.out, &self.operands[0], &self.operands[1]))
    }
}

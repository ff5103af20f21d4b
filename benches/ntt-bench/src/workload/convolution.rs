//! A modular convolution of two sequences of one length, into the caller's buffer.

use bench_harness::checks::{evaluate, mul_mod};
use ntt::{Engine, Result};

use super::{Residue, Workload, collect, random};
use crate::case::{Case, Wrap};

pub struct Convolution<W> {
    engine: Engine,
    wrap: Wrap,
    modulus: W,
    operands: [Vec<W>; 2],
    out: Vec<W>,
}

impl<W: Residue> Convolution<W> {
    pub fn new(case: &Case, engine: Engine) -> Result<Self> {
        let (wrap, len) = (case.variant.wrap, case.len);
        let terms = |seed: u64, len: usize| collect(len, random(seed, case.modulus - 1));
        let out = terms(3, if wrap == Wrap::Linear { 2 * len - 1 } else { len })?;
        Ok(Self {
            engine,
            wrap,
            modulus: W::new(case.modulus),
            operands: [terms(1, len)?, terms(2, len)?],
            out,
        })
    }

    /// Whether `linear` is reduced, and takes the values of the operands' product at a few points.
    fn is_linear_convolution(&self, linear: &[W]) -> bool {
        let (modulus, [a, b]) = (self.modulus.into(), &self.operands);
        let agrees_at = |point: u64| {
            let [a, b, linear] = [a, b, linear].map(|terms: &[W]| evaluate(terms, point, modulus));
            mul_mod(a, b, modulus) == linear
        };
        linear.iter().all(|&term| term.into() < modulus)
            && random(4, modulus - 1).take(1).chain([1]).all(agrees_at)
    }
}

impl<W: Residue> Workload for Convolution<W> {
    fn call(&mut self) -> Result<()> {
        let Self { engine, wrap, modulus, operands: [a, b], out } = self;
        match wrap {
            Wrap::Linear => engine.modular_into(out, a, b, *modulus),
            Wrap::Cyclic => engine.cyclic_into(out, a, b, *modulus),
            Wrap::Negacyclic => engine.negacyclic_into(out, a, b, *modulus),
        }
    }

    /// The modulus may have no root of `x^n ± 1` to evaluate at. So a wrapped convolution is compared
    /// with a linear one, which is checked and then folded.
    fn is_right(&mut self) -> Result<bool> {
        if self.wrap == Wrap::Linear {
            return Ok(self.is_linear_convolution(&self.out));
        }
        let linear = self.engine.modular(&self.operands[0], &self.operands[1], self.modulus)?;
        let (modulus, len) = (self.modulus.into(), self.out.len());
        let x_to_the_len = if self.wrap == Wrap::Cyclic { 1 } else { modulus - 1 };
        let folded = (0..len).map(|k| {
            let pair = [linear[k], linear.get(k + len).copied().unwrap_or(W::new(0))];
            W::new(evaluate(&pair, x_to_the_len, modulus))
        });
        Ok(self.is_linear_convolution(&linear) && folded.eq(self.out.iter().copied()))
    }
}

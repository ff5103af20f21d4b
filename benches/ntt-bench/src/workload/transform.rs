//! A batch of transforms in place. Each call transforms what the one before left.

use std::time::Instant;

use bench_harness::checks::{evaluate, pow_mod};
use ntt::{Engine, Plan, Result};

use super::{Residue, Workload, collect, random};
use crate::case::{Case, Direction, Order, Variant, Wrap};

/// Data that starts on a cache line gives the same times from run to run.
const ALIGNMENT: usize = 64;
/// A plan is made this many times, for its best time. The first pays for fresh pages.
const PLANNING_ROUNDS: usize = 4;

pub struct Transform<W> {
    variant: Variant,
    plan: Plan<W>,
    plan_seconds: f64,
    /// The data starts at `offset`, and ends with this.
    buffer: Vec<W>,
    offset: usize,
}

impl<W: Residue> Transform<W> {
    pub fn new(case: &Case, engine: &Engine) -> Result<Self> {
        let (variant, prime) = (case.variant, W::new(case.modulus));
        let make_plan = || match variant.wrap {
            Wrap::Negacyclic => engine.negacyclic_plan(case.len, prime, None),
            _ => engine.cyclic_plan(case.len, prime, None),
        };
        let time_plan = |best: f64, _| {
            let start = Instant::now();
            make_plan().map(|_| best.min(start.elapsed().as_secs_f64()))
        };
        let plan_seconds = (0..PLANNING_ROUNDS).try_fold(f64::INFINITY, time_plan)?;
        let plan = make_plan()?;
        let (len, spare) = (case.len * variant.batch, ALIGNMENT / size_of::<W>());
        let mut buffer: Vec<W> = collect(len + spare, random(1, case.modulus - 1))?;
        let offset = buffer.as_ptr().align_offset(ALIGNMENT).min(spare);
        buffer.truncate(offset + len);
        Ok(Self { variant, plan, plan_seconds, buffer, offset })
    }

    fn input(&self) -> impl Iterator<Item = W> + use<W> {
        random(1, self.plan.prime().into() - 1)
    }

    fn run(&self, direction: Direction, data: &mut [W]) -> Result<()> {
        transform(&self.plan, direction, self.variant.order, data)
    }

    /// Whether two terms of `spectrum` are what the definition gives for these `terms`.
    fn has_right_samples(&self, terms: &[W], spectrum: &[W]) -> bool {
        let (len, prime) = (self.plan.len(), self.plan.prime().into());
        [len / 3, len - 1].into_iter().all(|k| {
            let exponent = if self.variant.wrap == Wrap::Negacyclic { 2 * k + 1 } else { k };
            let point = pow_mod(self.plan.root().into(), exponent as u64, prime);
            let expected = W::new(evaluate(terms, point, prime));
            match self.variant.order {
                Order::Natural => spectrum[k] == expected,
                _ if len.is_power_of_two() => {
                    spectrum[k.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())] == expected
                }
                // Other lengths promise no particular order.
                _ => spectrum.contains(&expected),
            }
        })
    }
}

fn transform<W: Residue>(
    plan: &Plan<W>,
    direction: Direction,
    order: Order,
    data: &mut [W],
) -> Result<()> {
    match (direction, order, data.len() == plan.len()) {
        (Direction::Forward, Order::Natural, true) => plan.forward(data),
        (Direction::Forward, Order::Natural, false) => plan.forward_batch(data),
        (Direction::Forward, Order::BitReversed, true) => plan.forward_bitrev(data),
        (Direction::Forward, Order::BitReversed, false) => plan.forward_bitrev_batch(data),
        (Direction::Inverse, Order::Natural, true) => plan.inverse(data),
        (Direction::Inverse, Order::Natural, false) => plan.inverse_batch(data),
        (Direction::Inverse, Order::BitReversed, true) => plan.inverse_bitrev(data),
        (Direction::Inverse, Order::BitReversed, false) => plan.inverse_bitrev_batch(data),
    }
}

impl<W: Residue> Workload for Transform<W> {
    fn call(&mut self) -> Result<()> {
        transform(
            &self.plan,
            self.variant.direction,
            self.variant.order,
            &mut self.buffer[self.offset..],
        )
    }

    fn reset(&mut self) {
        let input = self.input();
        self.buffer[self.offset..].iter_mut().zip(input).for_each(|(slot, term)| *slot = term);
    }

    /// Samples of each transform meet the definition, and the opposite transform restores every term.
    fn is_right(&mut self) -> Result<bool> {
        let (len, output) = (self.plan.len(), &self.buffer[self.offset..]);
        let mut copy = collect(output.len(), self.input())?;
        let (terms, spectra, opposite) = match self.variant.direction {
            Direction::Forward => (&copy[..], output, Direction::Inverse),
            Direction::Inverse => (output, &copy[..], Direction::Forward),
        };
        let mut pairs = terms.chunks(len).zip(spectra.chunks(len));
        let meets_definition =
            pairs.all(|(terms, spectrum)| self.has_right_samples(terms, spectrum));
        copy.copy_from_slice(output);
        self.run(opposite, &mut copy)?;
        Ok(meets_definition
            && copy.iter().zip(self.input()).all(|(&restored, term)| restored == term))
    }

    fn plan_seconds(&self) -> Option<f64> {
        Some(self.plan_seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Args, Sweep};
    use clap::Parser;

    #[test]
    fn one_wrong_term_fails_the_check() {
        let args =
            Args::parse_from(["", "-l", "48,64", "--batch", "2", "--direction", "forward,inverse"]);
        for case in Sweep::new(&args).unwrap().races.concat() {
            let mut workload = Transform::<u32>::new(&case, &Engine::new()).unwrap();
            workload.reset();
            workload.call().unwrap();
            assert!(workload.is_right().unwrap());
            *workload.buffer.last_mut().unwrap() ^= 1;
            assert!(!workload.is_right().unwrap());
        }
    }
}

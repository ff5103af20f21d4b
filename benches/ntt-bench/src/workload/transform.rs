//! A batch of transforms in place. Each call transforms what the one before left.

use std::time::Instant;

use bench_harness::checks::{evaluate, pow_mod};
use ntt::{Engine, Plan, Result};

use super::{Residue, Workload, collect, column, plan, random};
use crate::case::{Case, Direction, Layout, Order, Variant, Wrap};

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
        let (variant, make_plan) = (case.variant, || plan::<W>(case, engine, case.len));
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
        transform(&self.plan, Variant { direction, ..self.variant }, data)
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

fn transform<W: Residue>(plan: &Plan<W>, variant: Variant, data: &mut [W]) -> Result<()> {
    let [single, batch, columns] = match (variant.direction, variant.order) {
        (Direction::Forward, Order::Natural) => {
            [Plan::forward, Plan::forward_batch, Plan::forward_columns]
        }
        (Direction::Forward, Order::BitReversed) => {
            [Plan::forward_bitrev, Plan::forward_bitrev_batch, Plan::forward_bitrev_columns]
        }
        (_, Order::Natural) => [Plan::inverse, Plan::inverse_batch, Plan::inverse_columns],
        (_, Order::BitReversed) => {
            [Plan::inverse_bitrev, Plan::inverse_bitrev_batch, Plan::inverse_bitrev_columns]
        }
    };
    match variant.layout {
        Layout::Columns => columns(plan, data),
        Layout::EndToEnd if variant.batch == 1 => single(plan, data),
        Layout::EndToEnd => batch(plan, data),
    }
}

impl<W: Residue> Workload for Transform<W> {
    fn call(&mut self) -> Result<()> {
        transform(&self.plan, self.variant, &mut self.buffer[self.offset..])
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
            _ => (output, &copy[..], Direction::Forward),
        };
        let mut meets_definition = true;
        for index in 0..self.variant.batch {
            meets_definition &= match self.variant.layout {
                Layout::EndToEnd => {
                    let [terms, spectrum] = [terms, spectra].map(|all| &all[index * len..][..len]);
                    self.has_right_samples(terms, spectrum)
                }
                Layout::Columns => {
                    let own = |matrix| column(matrix, self.variant.batch, index);
                    self.has_right_samples(&own(terms)?, &own(spectra)?)
                }
            };
        }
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

//! The calls that are timed, each with a check of its answer.

mod convolution;
mod extension;
mod product;
mod transform;

use std::hint::black_box;

use bench_harness::seconds_per_call;
use ntt::{Engine, Plan, Result, Word};

use crate::case::{Case, Direction, Work, Wrap};

/// A case with its inputs made and its output allocated.
pub trait Workload: Send {
    /// Makes the call once.
    fn call(&mut self) -> Result<()>;

    /// Puts the first inputs back, if calls change them.
    fn reset(&mut self) {}

    /// Whether the answer is right, after a [`reset`](Self::reset) and one call.
    fn is_right(&mut self) -> Result<bool>;

    /// The seconds that making its plan takes, if it has one.
    fn plan_seconds(&self) -> Option<f64> {
        None
    }

    /// The mean seconds of `calls` calls.
    fn time(&mut self, calls: u32) -> Result<f64> {
        let mut outcome = Ok(());
        let seconds = seconds_per_call(calls, || {
            if let Err(error) = black_box(&mut *self).call() {
                outcome = Err(error);
            }
        });
        outcome.map(|()| seconds)
    }
}

pub fn new(case: &Case, engine: Engine) -> Result<Box<dyn Workload>> {
    let extends = case.variant.direction == Direction::Extend;
    Ok(match (case.variant.work, case.word_bytes()) {
        (_, 4) if extends => Box::new(extension::Extension::<u32>::new(case, &engine)?),
        _ if extends => Box::new(extension::Extension::<u64>::new(case, &engine)?),
        (Work::Transform, 4) => Box::new(transform::Transform::<u32>::new(case, &engine)?),
        (Work::Transform, _) => Box::new(transform::Transform::<u64>::new(case, &engine)?),
        (Work::Convolution, 4) => Box::new(convolution::Convolution::<u32>::new(case, engine)?),
        (Work::Convolution, _) => Box::new(convolution::Convolution::<u64>::new(case, engine)?),
        (Work::Product, _) => Box::new(product::Product::new(case, engine)?),
    })
}

/// `u32` or `u64`.
trait Residue: Word + PartialEq + Send + 'static {
    /// `number` fits the word.
    fn new(number: u64) -> Self;
}

impl Residue for u32 {
    fn new(number: u64) -> Self {
        number as u32
    }
}

impl Residue for u64 {
    fn new(number: u64) -> Self {
        number
    }
}

/// Endless words from 0 to `max`, which depend on the `seed` alone.
fn random<W: Residue>(seed: u64, max: u64) -> impl Iterator<Item = W> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || W::new(rng.u64(..=max)))
}

/// The first `len` of `words`, or an error if memory runs out.
fn collect<W>(len: usize, words: impl Iterator<Item = W>) -> Result<Vec<W>> {
    let mut collected = ntt::internal::with_capacity(len)?;
    collected.extend(words.take(len));
    Ok(collected)
}

/// The case's plan, for `len` terms.
fn plan<W: Residue>(case: &Case, engine: &Engine, len: usize) -> Result<Plan<W>> {
    match case.variant.wrap {
        Wrap::Negacyclic => engine.negacyclic_plan(len, W::new(case.modulus), None),
        _ => engine.cyclic_plan(len, W::new(case.modulus), None),
    }
}

/// Column `index` of a row-major `matrix`.
fn column<W: Copy>(matrix: &[W], width: usize, index: usize) -> Result<Vec<W>> {
    collect(matrix.len() / width, matrix[index..].iter().step_by(width).copied())
}

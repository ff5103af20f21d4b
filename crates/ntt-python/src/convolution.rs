//! Convolutions. Each gives the terms from `start` up to `end`.

use crate::run::run;
use crate::words::{Limbs, Private};
use pyo3::prelude::*;

/// A term may go through several primes.
const TERM_COST: usize = 2;

/// The cost of a convolution. With a very short operand, a term takes about a nanosecond.
fn cost(lens: [usize; 2], term_cost: usize) -> usize {
    let terms = lens[0] + lens[1];
    let is_light = term_cost <= TERM_COST && lens[0].min(lens[1]) <= 32;
    if is_light { terms / 8 } else { terms.saturating_mul(term_cost) }
}

/// Returns the terms and their width, as `ntt::convolution::wide_window` does.
#[pyfunction]
pub fn convolve_exact(
    py: Python,
    a: Private,
    a_width: usize,
    b: Private,
    b_width: usize,
    start: usize,
    end: usize,
) -> PyResult<(Limbs, usize)> {
    let (a, b) = (a.words()?, b.words()?);
    let cost =
        cost([a.len() / a_width.max(1), b.len() / b_width.max(1)], a_width.saturating_add(b_width));
    let (limbs, width) =
        run(py, cost, |engine| engine.wide_window(a, a_width, b, b_width, start..end))?;
    Ok((Limbs(limbs), width))
}

#[pyfunction]
pub fn convolve_modular(
    py: Python,
    a: Private,
    b: Private,
    modulus: u64,
    start: usize,
    end: usize,
) -> PyResult<Limbs> {
    let (a, b) = (a.words()?, b.words()?);
    let cost = cost([a.len(), b.len()], TERM_COST);
    run(py, cost, |engine| engine.modular_window(a, b, start..end, modulus)).map(Limbs)
}

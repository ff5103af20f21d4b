//! Polynomials modulo a prime, in 64-bit words.

use crate::integers::collect;
use crate::run::run;
use crate::words::{Limbs, Private};
use pyo3::prelude::*;

// What a term of each operation costs, in limbs of a product.
const SERIES_COST: usize = 4;
const TREE_COST: usize = 32;

#[pyfunction]
pub fn inverse_series(py: Python, f: Private, len: usize, prime: u64) -> PyResult<Limbs> {
    let f = f.words()?;
    run(py, len.saturating_mul(SERIES_COST), |engine| {
        engine.polynomial().inverse_series(f, len, prime)
    })
    .map(Limbs)
}

#[pyfunction]
pub fn log_series(py: Python, f: Private, len: usize, prime: u64) -> PyResult<Limbs> {
    let f = f.words()?;
    run(py, len.saturating_mul(SERIES_COST), |engine| engine.polynomial().log_series(f, len, prime))
        .map(Limbs)
}

#[pyfunction]
pub fn exp_series(py: Python, f: Private, len: usize, prime: u64) -> PyResult<Limbs> {
    let f = f.words()?;
    run(py, len.saturating_mul(SERIES_COST), |engine| engine.polynomial().exp_series(f, len, prime))
        .map(Limbs)
}

#[pyfunction]
pub fn polynomial_div_rem(
    py: Python,
    a: Private,
    d: Private,
    prime: u64,
) -> PyResult<(Limbs, Limbs)> {
    let (a, d) = (a.words()?, d.words()?);
    let (quotient, remainder) =
        run(py, SERIES_COST * a.len(), |engine| engine.polynomial().div_rem(a, d, prime))?;
    Ok((Limbs(quotient), Limbs(remainder)))
}

/// The factors lie end to end in `terms`, and have the lengths `lens`.
#[pyfunction]
pub fn polynomial_product(
    py: Python,
    terms: Private,
    lens: Private,
    prime: u64,
) -> PyResult<Limbs> {
    let (mut rest, lens) = (terms.words::<u64>()?, lens.words::<u64>()?);
    let cost = TREE_COST * rest.len();
    let factors =
        collect(lens.iter().map(|&len| Ok(rest.split_off(..len as usize).unwrap_or_default())))?;
    run(py, cost, |engine| engine.polynomial().product(&factors, prime)).map(Limbs)
}

#[pyfunction]
pub fn evaluate(py: Python, f: Private, points: Private, prime: u64) -> PyResult<Limbs> {
    let (f, points) = (f.words()?, points.words()?);
    run(py, TREE_COST * f.len().max(points.len()), |engine| {
        engine.polynomial().evaluate(f, points, prime)
    })
    .map(Limbs)
}

#[pyfunction]
pub fn interpolate(py: Python, points: Private, values: Private, prime: u64) -> PyResult<Limbs> {
    let (points, values) = (points.words()?, values.words()?);
    run(py, TREE_COST * points.len(), |engine| {
        engine.polynomial().interpolate(points, values, prime)
    })
    .map(Limbs)
}

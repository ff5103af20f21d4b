//! Arithmetic on magnitudes, which come and go as limbs.

use crate::run::{exception, run};
use crate::words::{Limbs, Private, as_words};
use ntt::internal::{bit_len, with_capacity};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

// What a limb of each operation costs, in limbs of a product.
const DIVISION_COST: usize = 3;
/// For text, and for a product of many factors: about the depth of their trees.
const TREE_COST: usize = 8;
const GCD_COST: usize = 32;
const DIGITS_PER_LIMB: usize = 16;

#[pyfunction]
pub fn mul(py: Python, a: Private, b: Private) -> PyResult<Limbs> {
    let (a, b) = (a.words()?, b.words()?);
    run(py, a.len() + b.len(), |engine| engine.mul(a, b)).map(Limbs)
}

#[pyfunction]
pub fn div_rem(py: Python, a: Private, d: Private) -> PyResult<(Limbs, Limbs)> {
    let (a, d) = (a.words()?, d.words()?);
    let (quotient, remainder) = run(py, DIVISION_COST * a.len(), |engine| engine.div_rem(a, d))?;
    Ok((Limbs(quotient), Limbs(remainder)))
}

#[pyfunction]
pub fn root(py: Python, a: Private, degree: u64) -> PyResult<Limbs> {
    let a = a.words()?;
    run(py, DIVISION_COST * a.len(), |engine| engine.root_rem(a, degree))
        .map(|(root, _)| Limbs(root))
}

#[pyfunction]
pub fn gcd(py: Python, a: Private, b: Private) -> PyResult<Limbs> {
    let (a, b) = (a.words()?, b.words()?);
    run(py, GCD_COST * a.len().max(b.len()), |engine| engine.gcd(a, b)).map(Limbs)
}

#[pyfunction]
pub fn mod_inverse(py: Python, a: Private, modulus: Private) -> PyResult<Limbs> {
    let (a, modulus) = (a.words()?, modulus.words()?);
    run(py, GCD_COST * a.len().max(modulus.len()), |engine| engine.mod_inverse(a, modulus))
        .map(Limbs)
}

#[pyfunction]
pub fn pow_mod(py: Python, base: Private, exponent: Private, modulus: Private) -> PyResult<Limbs> {
    let (base, exponent, modulus) = (base.words()?, exponent.words()?, modulus.words()?);
    // Each bit of the exponent takes a square and a division.
    let steps = (64 * exponent.len()).saturating_mul(modulus.len());
    let cost = steps.saturating_add(base.len()).saturating_mul(DIVISION_COST);
    run(py, cost, |engine| engine.pow_mod(base, exponent, modulus)).map(Limbs)
}

#[pyfunction]
pub fn factorial(py: Python, n: u64) -> PyResult<Limbs> {
    run(py, n.try_into().unwrap_or(usize::MAX), |engine| engine.factorial(n)).map(Limbs)
}

#[pyfunction]
pub fn binomial(py: Python, n: u64, k: u64) -> PyResult<Limbs> {
    let factors = k.min(n.saturating_sub(k)).try_into().unwrap_or(usize::MAX);
    run(py, factors.saturating_mul(TREE_COST), |engine| engine.binomial(n, k)).map(Limbs)
}

#[pyfunction]
pub fn power(py: Python, base: Private, exponent: u64) -> PyResult<Limbs> {
    let base = base.words::<u64>()?;
    let bits = bit_len(base);
    // The squares add up to twice the result.
    let cost = (bits.saturating_mul(exponent) / 32).try_into().unwrap_or(usize::MAX);
    run(py, cost, |engine| engine.pow(base, exponent)).map(Limbs)
}

#[pyfunction]
pub fn product(py: Python, factors: &Bound<PyList>) -> PyResult<Limbs> {
    // Not as `Private`s, each of which makes an allocation that cannot fail gracefully.
    let owners = collect(factors.iter().map(|factor| Ok(factor.cast_into::<PyBytes>()?)))?;
    let factors: Vec<&[u64]> = collect(owners.iter().map(|bytes| as_words(bytes.as_bytes())))?;
    let limbs: usize = factors.iter().map(|factor| factor.len()).sum();
    run(py, TREE_COST * limbs, |engine| engine.product(&factors)).map(Limbs)
}

#[pyfunction]
pub fn to_digits(py: Python<'_>, a: Private, radix: u32) -> PyResult<Bound<'_, PyString>> {
    let a = a.words()?;
    let digits = run(py, TREE_COST * a.len(), |engine| engine.to_str_radix(a, radix))?;
    // Unlike `PyString::new`, this does not panic if there is no memory.
    PyString::from_bytes(py, digits.as_bytes())
}

#[pyfunction]
pub fn from_digits(py: Python, digits: &str, radix: u32) -> PyResult<Limbs> {
    let cost = TREE_COST * (digits.len() / DIGITS_PER_LIMB);
    run(py, cost, |engine| engine.from_str_radix(digits, radix)).map(Limbs)
}

/// Does not abort if there is no memory.
pub fn collect<T>(items: impl ExactSizeIterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut collected = with_capacity(items.len()).map_err(exception)?;
    for item in items {
        collected.push(item?);
    }
    Ok(collected)
}

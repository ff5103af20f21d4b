//! Convolutions.

use crate::run::run;
use crate::words::{Limbs, Private};
use bytemuck::Pod;
use ntt::Word;
use pyo3::prelude::*;

/// A term may go through several primes.
const TERM_COST: usize = 2;

/// Returns the terms and their width, as `ntt::convolution::wide` does.
#[pyfunction]
pub fn convolve_exact(
    py: Python,
    a: Private,
    a_width: usize,
    b: Private,
    b_width: usize,
) -> PyResult<(Limbs, usize)> {
    let (a, b) = (a.words()?, b.words()?);
    let terms = a.len() / a_width.max(1) + b.len() / b_width.max(1);
    let cost = terms.saturating_mul(a_width.saturating_add(b_width));
    let (limbs, width) = run(py, cost, |engine| engine.wide(a, a_width, b, b_width))?;
    Ok((Limbs(limbs), width))
}

/// All three buffers have words of one size, which holds the modulus.
#[pyfunction]
pub fn convolve_modular(
    out: Private,
    a: Private,
    b: Private,
    modulus: &Bound<PyAny>,
) -> PyResult<()> {
    match out.word_bytes() {
        4 => modular(modulus.py(), out, [a, b], modulus.extract::<u32>()?),
        _ => modular(modulus.py(), out, [a, b], modulus.extract::<u64>()?),
    }
}

fn modular<W: Word + Pod>(
    py: Python,
    mut out: Private,
    [a, b]: [Private; 2],
    modulus: W,
) -> PyResult<()> {
    let (out, a, b) = (out.words_mut()?, a.words()?, b.words()?);
    run(py, TERM_COST * out.len(), move |engine| engine.modular_into(out, a, b, modulus))
}

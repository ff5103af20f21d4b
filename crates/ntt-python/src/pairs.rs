//! From terms of two limbs to Python's ints.

#![allow(unsafe_code, reason = "PyO3 has no call that makes an int from text")]

use crate::words::Private;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::ptr::null_mut;

/// Appends to `list` each term of `limbs`, which has two limbs in two's complement.
///
/// The stable ABI has no call that takes 128 bits. Hexadecimal text makes one object for each term, where
/// shifting and adding two halves makes four.
#[pyfunction]
pub fn append_pairs(list: &Bound<PyList>, limbs: Private) -> PyResult<()> {
    for &[low, high] in limbs.words::<u64>()?.as_chunks().0 {
        let term = (u128::from(high) << 64 | u128::from(low)).cast_signed();
        // A sign, 32 digits and a NUL.
        let mut text = [0u8; 34];
        for (pair, byte) in
            text[1..].as_chunks_mut().0.iter_mut().zip(term.unsigned_abs().to_be_bytes())
        {
            *pair = [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
        }
        let start = (term.unsigned_abs() | 1).leading_zeros() as usize / 4;
        text[start] = if term < 0 { b'-' } else { b'+' };
        // SAFETY: the text ends in a NUL, and the call returns a new reference, or null with an exception set.
        let int = unsafe {
            let pointer = ffi::PyLong_FromString(text[start..].as_ptr().cast(), null_mut(), 16);
            Bound::from_owned_ptr_or_err(list.py(), pointer)?
        };
        list.append(int)?;
    }
    Ok(())
}

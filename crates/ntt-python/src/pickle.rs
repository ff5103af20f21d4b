//! From terms of a few limbs to Python's ints, by way of a pickle.
//!
//! The stable ABI has no call that makes an int from bytes, and calling `int.from_bytes` for each term takes far longer
//! than the convolution. Unpickling a list makes each int from its bytes in one C loop.

use crate::words::Private;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Protocol 2, an empty list, and a mark.
const START: &[u8] = b"\x80\x02](";
/// An int follows: one byte for its length, and then its bytes in two's complement, lowest first.
const LONG1: u8 = 0x8a;
/// Appends all since the mark to the list, and stops.
const END: &[u8] = b"e.";

/// A pickle of the list of the terms in `limbs`, which take `term_bytes` each: a multiple of 8.
#[pyfunction]
pub fn pickled(py: Python<'_>, limbs: Private, term_bytes: u8) -> PyResult<Bound<'_, PyBytes>> {
    let terms = limbs.words::<u8>()?.chunks_exact(term_bytes.max(1).into());
    let record_bytes = 2 + usize::from(term_bytes.max(1));
    let body_bytes = terms.len() * record_bytes;
    PyBytes::new_with(py, START.len() + body_bytes + END.len(), |pickle| {
        let (start, rest) = pickle.split_at_mut(START.len());
        let (body, end) = rest.split_at_mut(body_bytes);
        start.copy_from_slice(START);
        for (record, term) in body.chunks_exact_mut(record_bytes).zip(terms) {
            record[..2].copy_from_slice(&[LONG1, term_bytes]);
            // Whole limbs are single moves, where a copy of any length is a call.
            let limbs = record[2..].as_chunks_mut::<8>().0.iter_mut().zip(term.as_chunks().0);
            limbs.for_each(|(to, from)| *to = *from);
        }
        end.copy_from_slice(END);
        Ok(())
    })
}

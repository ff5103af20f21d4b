//! Products, division and roots.

use crate::buffers::{Buffers, write_padded};
use crate::engine::engine;
use crate::status::status_of;
use std::ffi::c_int;

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_mul(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let (a, b) = (buffers.input("a", a, a_len)?, buffers.input("b", b, b_len)?);
        let out = buffers.output("out", out, a_len + b_len)?;
        Ok(engine()?.mul_into(out, a, b)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_sqr(out: *mut u64, a: *const u64, a_len: usize) -> c_int {
    // SAFETY: the crate's contract. The engine sees for itself that this is a square.
    unsafe { ntt_mul(out, a, a_len, a, a_len) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_div_rem(
    quotient: *mut u64,
    quotient_len: usize,
    remainder: *mut u64,
    remainder_len: usize,
    a: *const u64,
    a_len: usize,
    d: *const u64,
    d_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let (a, d) = (buffers.input("a", a, a_len)?, buffers.input("d", d, d_len)?);
        let quotient = buffers.optional_output("quotient", quotient, quotient_len)?;
        let remainder = buffers.optional_output("remainder", remainder, remainder_len)?;
        let results = engine()?.div_rem(a, d)?;
        quotient.map_or(Ok(()), |out| write_padded("quotient", out, &results.0))?;
        remainder.map_or(Ok(()), |out| write_padded("remainder", out, &results.1))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_sqrt_rem(
    root: *mut u64,
    root_len: usize,
    remainder: *mut u64,
    remainder_len: usize,
    a: *const u64,
    a_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let a = buffers.input("a", a, a_len)?;
        let root = buffers.optional_output("root", root, root_len)?;
        let remainder = buffers.optional_output("remainder", remainder, remainder_len)?;
        let results = engine()?.sqrt_rem(a)?;
        root.map_or(Ok(()), |out| write_padded("root", out, &results.0))?;
        remainder.map_or(Ok(()), |out| write_padded("remainder", out, &results.1))
    })
}

//! Powers, common divisors and inverses.

use crate::buffers::{Buffers, check_len, single_output, write_padded};
use crate::engine::engine;
use crate::status::status_of;
use ntt::bigint::bit_len;
use std::ffi::c_int;

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_pow(
    out: *mut u64,
    out_len: usize,
    base: *const u64,
    base_len: usize,
    exponent: u64,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let base = buffers.input("base", base, base_len)?;
        let out = buffers.output("out", out, out_len)?;
        write_padded("out", out, &engine()?.pow(base, exponent)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_pow_len(
    out_len: *mut usize,
    base: *const u64,
    base_len: usize,
    exponent: u64,
) -> c_int {
    // SAFETY: the crate's contract. The base is no longer borrowed when the length is written.
    status_of(|| unsafe {
        let bits = bit_len(Buffers::default().input("base", base, base_len)?);
        let limbs = if bits <= 1 { 1 } else { bits.saturating_mul(exponent).div_ceil(64).max(1) };
        let len = usize::try_from(limbs).unwrap_or(usize::MAX);
        check_len("the power", len)?;
        *single_output("out_len", out_len)? = len;
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_pow_mod(
    out: *mut u64,
    base: *const u64,
    base_len: usize,
    exponent: *const u64,
    exponent_len: usize,
    modulus: *const u64,
    modulus_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let base = buffers.input("base", base, base_len)?;
        let exponent = buffers.input("exponent", exponent, exponent_len)?;
        let modulus = buffers.input("modulus", modulus, modulus_len)?;
        let out = buffers.output("out", out, modulus_len)?;
        write_padded("out", out, &engine()?.pow_mod(base, exponent, modulus)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_gcd(
    out: *mut u64,
    out_len: usize,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let (a, b) = (buffers.input("a", a, a_len)?, buffers.input("b", b, b_len)?);
        let out = buffers.output("out", out, out_len)?;
        write_padded("out", out, &engine()?.gcd(a, b)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_mod_inverse(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    modulus: *const u64,
    modulus_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let (a, modulus) =
            (buffers.input("a", a, a_len)?, buffers.input("modulus", modulus, modulus_len)?);
        let out = buffers.output("out", out, modulus_len)?;
        write_padded("out", out, &engine()?.mod_inverse(a, modulus)?)
    })
}

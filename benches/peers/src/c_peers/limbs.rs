//! GMP's calls on bare limbs, which FLINT uses too.

use std::ffi::c_long;

use gmp_mpfr_sys::gmp;

// GMP exports this, but does not declare it.
unsafe extern "C" {
    fn __gmpn_mulmod_bnm1(
        out: *mut u64,
        len: c_long,
        a: *const u64,
        a_len: c_long,
        b: *const u64,
        b_len: c_long,
        scratch: *mut u64,
    );
}

/// `out = a * b` modulo `2^(64 len) - 1`, all of `len` limbs, with scratch of `2 len + 4`.
pub fn mul_mod_mersenne(out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    assert!(!a.is_empty() && [out.len(), b.len()] == [a.len(); 2]);
    assert!(scratch.len() >= 2 * a.len() + 4);
    let (len, scratch) = (a.len() as c_long, scratch.as_mut_ptr());
    // SAFETY: the lengths are as GMP requires, and `out` and `scratch` are exclusive.
    unsafe { __gmpn_mulmod_bnm1(out.as_mut_ptr(), len, a.as_ptr(), len, b.as_ptr(), len, scratch) }
}

/// `out = long + short`, or else `long - short`, in the limbs of `long`; returns the carry.
pub fn add_or_sub(out: &mut [u64], long: &[u64], short: &[u64], subtracts: bool) -> u64 {
    assert!(out.len() == long.len() && (1..=long.len()).contains(&short.len()));
    let call = if subtracts { gmp::mpn_sub } else { gmp::mpn_add };
    let [long_len, short_len] = [long, short].map(|limbs| limbs.len() as c_long);
    // SAFETY: the lengths are as GMP requires, and `out` is exclusive.
    unsafe { call(out.as_mut_ptr(), long.as_ptr(), long_len, short.as_ptr(), short_len) }
}

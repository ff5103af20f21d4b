//! Safe calls into FLINT and GMP.

pub mod integers;
pub mod limbs;
pub mod polynomials;

use std::ffi::{CStr, CString, c_int, c_long};
use std::hint::black_box;

use bench_harness::Contestant;
use flint3_sys as flint;
use gmp_mpfr_sys::gmp;

use integers::{Fmpz, Integer};
pub use polynomials::flint_convolution;

pub const FLINT: &str = "FLINT";
pub const GMP: &str = "GMP";

// FLINT exports these, but flint3-sys does not declare them.
unsafe extern "C" {
    fn flint_mpn_mul(out: *mut u64, a: *const u64, an: c_long, b: *const u64, bn: c_long) -> u64;
    fn flint_mpn_sqr(out: *mut u64, a: *const u64, an: c_long) -> u64;
    fn mpn_mul_default_mpn_ctx(out: *mut u64, a: *const u64, an: c_long, b: *const u64, bn: c_long);
}

/// Makes the link fail if FLINT was configured without its fast multiplier, as it can be silently.
pub fn require_fast_flint() {
    black_box(mpn_mul_default_mpn_ctx as *const ());
}

/// GMP 6.3 knows no AMD family after Zen 4's, and would run its generic code on one. So a newer CPU
/// tells it that family, and gets its Zen assembly.
// SAFETY: the linker sends only GMP's calls of `__gmpn_cpuid` to this name, and the signatures agree.
#[cfg(target_arch = "x86_64")]
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap___gmpn_cpuid(registers: *mut u8, leaf: c_int) -> c_long {
    unsafe extern "C" {
        fn __real___gmpn_cpuid(registers: *mut u8, leaf: c_int) -> c_long;
    }
    const FAMILY: c_long = 0x0FF0_0F00;
    const ZEN_4: c_long = 0x00A0_0F00;
    // SAFETY: the arguments are GMP's own.
    let eax = unsafe { __real___gmpn_cpuid(registers, leaf) };
    if leaf == 1 && eax & FAMILY > ZEN_4 { eax & !FAMILY | ZEN_4 } else { eax }
}

pub fn set_flint_threads(count: c_int) {
    // SAFETY: only the main thread calls FLINT, so its pool is idle while it is resized.
    unsafe { flint::flint_set_num_threads(count) }
}

/// `out = a * b`, or the square of `a` when there is no `b`.
pub fn flint_mul(out: &mut [u64], a: &[u64], b: Option<&[u64]>) {
    let (a_len, b_len) = checked_lengths(out, a, b);
    // SAFETY: the lengths are as FLINT requires, and `out` is exclusive so it overlaps no input.
    unsafe {
        match b {
            Some(b) => flint_mpn_mul(out.as_mut_ptr(), a.as_ptr(), a_len, b.as_ptr(), b_len),
            None => flint_mpn_sqr(out.as_mut_ptr(), a.as_ptr(), a_len),
        };
    }
}

/// `out = a * b`, or the square of `a` when there is no `b`.
pub fn gmp_mul(out: &mut [u64], a: &[u64], b: Option<&[u64]>) {
    let (a_len, b_len) = checked_lengths(out, a, b);
    // SAFETY: the lengths are as GMP requires, and `out` is exclusive so it overlaps no input.
    unsafe {
        match b {
            Some(b) => _ = gmp::mpn_mul(out.as_mut_ptr(), a.as_ptr(), a_len, b.as_ptr(), b_len),
            None => gmp::mpn_sqr(out.as_mut_ptr(), a.as_ptr(), a_len),
        }
    }
}

/// Both libraries want the longer operand first, neither empty, and room for the whole product.
fn checked_lengths(out: &[u64], a: &[u64], b: Option<&[u64]>) -> (c_long, c_long) {
    let b = b.unwrap_or(a);
    assert!(a.len() >= b.len() && !b.is_empty() && out.len() == a.len() + b.len());
    (a.len() as c_long, b.len() as c_long)
}

/// FLINT's `fmpz_set_str` on decimal digits.
pub fn flint_parse(digits: &str) -> Contestant<'static> {
    let digits = CString::new(digits).expect("digits hold no NUL");
    Contestant::new(FLINT, Fmpz(0), move |out| parse_into(out, &digits), Fmpz::limbs)
}

/// FLINT's `fmpz_get_str` of the number with these decimal digits, into a buffer made beforehand.
pub fn flint_print(digits: &str) -> Contestant<'static> {
    let mut number = Fmpz(0);
    parse_into(&mut number, &CString::new(digits).expect("digits hold no NUL"));
    Contestant::new(
        FLINT,
        vec![0u8; digits.len() + 3],
        // SAFETY: FLINT needs `fmpz_sizeinbase + 2` bytes, and that size is at most one too large.
        move |text| _ = unsafe { flint::fmpz_get_str(text.as_mut_ptr().cast(), 10, number.raw()) },
        |text| Vec::from_iter(text.iter().copied().take_while(|&byte| byte != 0)),
    )
}

fn parse_into(number: &mut Fmpz, digits: &CStr) {
    // SAFETY: the integer is initialised and the text ends in NUL.
    let status = unsafe { flint::fmpz_set_str(&mut number.0, digits.as_ptr(), 10) };
    assert_eq!(status, 0, "FLINT refused the digits");
}

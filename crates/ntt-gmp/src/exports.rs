//! The hooks, under GMP's names and with its signatures.

use crate::hook::Hook;
use crate::routines::{division, gcd, products, text};
use crate::thresholds::Operation;
use std::ffi::c_int;

/// Defines each hook from: its signature; the operation whose threshold applies; a bound on the
/// call's size in limbs, and the size itself if that takes more work; and our routine.
///
/// The hooks may unwind, as a C++ program's allocator may throw through GMP. No panic of ours does.
macro_rules! hooks {
    ($(
        fn $symbol:ident($($name:ident: $type:ty),*) $(-> $result:ty)?
        { $operation:ident, $bound:expr $(=> $limbs:expr)?, $routine:expr }
    )*) => {
        pub static HOOKS: &[&Hook] = &[$(&$symbol::HOOK),*];

        $(mod $symbol {
            use super::*;

            type Signature = unsafe extern "C-unwind" fn($($type),*) $(-> $result)?;

            pub static HOOK: Hook =
                Hook::new(concat!(stringify!($symbol), "\0"), Operation::$operation);

            /// For small operands this compiles to a comparison and a jump.
            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn $symbol($($name: $type),*) $(-> $result)? {
                // SAFETY: the caller keeps to GMP's contract. A hook that leaves a call has found
                // its original.
                unsafe {
                    // With two calls in place of one, those with seven arguments would not jump.
                    let target = if HOOK.leaves($bound) { original() } else { offer };
                    target($($name),*)
                }
            }

            unsafe extern "C-unwind" fn offer($($name: $type),*) $(-> $result)? {
                // SAFETY: GMP's contract is also our routine's. `offer` finds the original.
                unsafe {
                    match HOOK.offer($bound $(.min($limbs))?, $routine) {
                        Some(result) => result,
                        None => original()($($name),*),
                    }
                }
            }

            /// # Safety
            ///
            /// The hook must have found it.
            #[inline(always)]
            unsafe fn original() -> Signature {
                // SAFETY: this is the address of GMP's function of the same name.
                unsafe { std::mem::transmute(HOOK.original()) }
            }
        })*
    };
}

// GMP's `mp_size_t` is signed, but none of these may be negative.
hooks! {
    fn __gmpn_mul(out: *mut u64, a: *const u64, a_len: usize, b: *const u64, b_len: usize) -> u64 {
        Product, b_len, |engine| products::mul(engine, out, (a, a_len), (b, b_len))
    }

    fn __gmpn_mul_n(out: *mut u64, a: *const u64, b: *const u64, len: usize) {
        Product, len, |engine| products::mul(engine, out, (a, len), (b, len)).map(drop)
    }

    fn __gmpn_sqr(out: *mut u64, a: *const u64, len: usize) {
        Square, len, |engine| products::mul(engine, out, (a, len), (a, len)).map(drop)
    }

    fn __gmpn_nussbaumer_mul(
        out: *mut u64, a: *const u64, a_len: usize, b: *const u64, b_len: usize
    ) {
        Square, b_len, |engine| products::mul(engine, out, (a, a_len), (b, b_len)).map(drop)
    }

    fn __gmpn_mulmod_bnm1(
        out: *mut u64, len: usize, a: *const u64, a_len: usize, b: *const u64, b_len: usize,
        scratch: *mut u64
    ) {
        Wrapped, b_len, |engine| products::wrapped(engine, (out, len), (a, a_len), (b, b_len))
    }

    fn __gmpn_sqrmod_bnm1(
        out: *mut u64, len: usize, a: *const u64, a_len: usize, scratch: *mut u64
    ) {
        Wrapped, a_len, |engine| products::wrapped(engine, (out, len), (a, a_len), (a, a_len))
    }

    fn __gmpn_tdiv_qr(
        quotient: *mut u64, remainder: *mut u64, fraction_len: usize, a: *const u64, a_len: usize,
        d: *const u64, d_len: usize
    ) {
        Division,
        a_len => division::limbs(a_len, d_len),
        |engine| division::div_rem(engine, quotient, remainder, fraction_len, (a, a_len), (d, d_len))
    }

    fn __gmpn_sqrtrem(root: *mut u64, remainder: *mut u64, a: *const u64, len: usize) -> usize {
        Root, len, |engine| division::sqrt_rem(engine, root, remainder, (a, len))
    }

    fn __gmpn_gcd(out: *mut u64, a: *mut u64, a_len: usize, b: *mut u64, b_len: usize) -> usize {
        Gcd, b_len, |engine| gcd::gcd(engine, out, (a, a_len), (b, b_len))
    }

    fn __gmpn_gcdext(
        out: *mut u64, cofactor: *mut u64, cofactor_len: *mut isize, a: *mut u64, a_len: usize,
        b: *mut u64, b_len: usize
    ) -> usize {
        Gcd, b_len, |engine| gcd::extended(engine, out, (cofactor, cofactor_len), (a, a_len), (b, b_len))
    }

    fn __gmpn_get_str(digits: *mut u8, radix: c_int, a: *mut u64, len: usize) -> usize {
        Print, len, |engine| text::print(engine, digits, radix, (a, len))
    }
}

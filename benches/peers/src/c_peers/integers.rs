//! GMP's `mpz` and FLINT's `fmpz` behind one trait. No value here is negative.

use std::ffi::{c_long, c_ulong};
use std::mem::MaybeUninit;

use flint3_sys as flint;
use gmp_mpfr_sys::gmp;

use super::{FLINT, GMP, flint_mul, gmp_mul};

/// Results go into numbers that keep their storage between calls.
pub trait Integer: Default + 'static {
    const NAME: &str;

    fn new(limbs: &[u64]) -> Self;
    /// Without high zero limbs.
    fn limbs(&self) -> Vec<u64>;
    fn decimal(&self) -> String;
    fn set_product(&mut self, a: &Self, b: &Self);
    fn set_power(&mut self, base: &Self, exponent: u64);
    fn set_power_mod(&mut self, base: &Self, exponent: &Self, modulus: &Self);
    fn set_gcd(&mut self, a: &Self, b: &Self);
    /// For an `a` that has one.
    fn set_inverse(&mut self, a: &Self, modulus: &Self);
    fn set_factorial(&mut self, n: u64);
    fn div_rem(out: &mut [Self; 2], a: &Self, d: &Self);
    fn sqrt_rem(out: &mut [Self; 2], a: &Self);
    /// The library's product on bare limbs, the longer operand first.
    fn mul_limbs(out: &mut [u64], long: &[u64], short: &[u64]);
}

/// An initialised `mpz_t`.
pub struct Mpz(gmp::mpz_t);

/// An initialised `fmpz`; the word 0 is the number zero.
#[derive(Default)]
pub struct Fmpz(pub(super) flint::fmpz);

impl Fmpz {
    pub(super) fn raw(&self) -> *const flint::fmpz {
        &self.0
    }
}

/// Defines methods that are each one call of the library.
macro_rules! calls {
    ($(fn $name:ident($($parameters:tt)*) $call:block)*) => {$(
        fn $name($($parameters)*) {
            // SAFETY: every number is initialised, and the results are exclusive.
            unsafe { $call }
        }
    )*};
}

impl Integer for Mpz {
    const NAME: &str = GMP;

    fn new(limbs: &[u64]) -> Self {
        let mut new = Self::default();
        // SAFETY: `limbs` has that many words of 8 bytes, the lowest first.
        unsafe { gmp::mpz_import(&mut new.0, limbs.len(), -1, 8, 0, 0, limbs.as_ptr().cast()) };
        new
    }

    fn limbs(&self) -> Vec<u64> {
        // SAFETY: GMP keeps `size` initialised limbs at `d`.
        unsafe { std::slice::from_raw_parts(self.0.d.as_ptr(), self.0.size as usize).to_vec() }
    }

    fn decimal(&self) -> String {
        // SAFETY: the number is initialised, and `text` has room for its digits, a sign and a NUL.
        unsafe {
            let mut text = vec![0; gmp::mpz_sizeinbase(&self.0, 10) + 2];
            gmp::mpz_get_str(text.as_mut_ptr().cast(), 10, &self.0);
            before_nul(text)
        }
    }

    calls! {
        fn set_product(&mut self, a: &Self, b: &Self) { gmp::mpz_mul(&mut self.0, &a.0, &b.0) }
        fn set_power(&mut self, base: &Self, exponent: u64) {
            gmp::mpz_pow_ui(&mut self.0, &base.0, exponent as c_ulong)
        }
        fn set_power_mod(&mut self, base: &Self, exponent: &Self, modulus: &Self) {
            gmp::mpz_powm(&mut self.0, &base.0, &exponent.0, &modulus.0)
        }
        fn set_gcd(&mut self, a: &Self, b: &Self) { gmp::mpz_gcd(&mut self.0, &a.0, &b.0) }
        fn set_inverse(&mut self, a: &Self, modulus: &Self) {
            _ = gmp::mpz_invert(&mut self.0, &a.0, &modulus.0)
        }
        fn set_factorial(&mut self, n: u64) { gmp::mpz_fac_ui(&mut self.0, n as c_ulong) }
        fn div_rem([q, r]: &mut [Self; 2], a: &Self, d: &Self) {
            gmp::mpz_tdiv_qr(&mut q.0, &mut r.0, &a.0, &d.0)
        }
        fn sqrt_rem([s, r]: &mut [Self; 2], a: &Self) { gmp::mpz_sqrtrem(&mut s.0, &mut r.0, &a.0) }
    }

    fn mul_limbs(out: &mut [u64], long: &[u64], short: &[u64]) {
        gmp_mul(out, long, Some(short));
    }
}

impl Integer for Fmpz {
    const NAME: &str = FLINT;

    fn new(limbs: &[u64]) -> Self {
        let mut new = Self(0);
        assert!(!limbs.is_empty());
        // SAFETY: `limbs` has that many words, at least one.
        unsafe { flint::fmpz_set_ui_array(&mut new.0, limbs.as_ptr(), limbs.len() as c_long) };
        new
    }

    fn limbs(&self) -> Vec<u64> {
        // SAFETY: the integer is initialised, and the buffer has as many limbs as it, at least one.
        unsafe {
            let len = flint::fmpz_size(&self.0);
            let mut limbs = vec![0; len.max(1) as usize];
            flint::fmpz_get_ui_array(limbs.as_mut_ptr(), len.max(1), &self.0);
            limbs.truncate(len as usize);
            limbs
        }
    }

    fn decimal(&self) -> String {
        // SAFETY: the number is initialised, and `text` has room for its digits, a sign and a NUL.
        unsafe {
            let mut text = vec![0; flint::fmpz_sizeinbase(&self.0, 10) + 2];
            flint::fmpz_get_str(text.as_mut_ptr().cast(), 10, &self.0);
            before_nul(text)
        }
    }

    calls! {
        fn set_product(&mut self, a: &Self, b: &Self) { flint::fmpz_mul(&mut self.0, &a.0, &b.0) }
        fn set_power(&mut self, base: &Self, exponent: u64) {
            flint::fmpz_pow_ui(&mut self.0, &base.0, exponent)
        }
        fn set_power_mod(&mut self, base: &Self, exponent: &Self, modulus: &Self) {
            flint::fmpz_powm(&mut self.0, &base.0, &exponent.0, &modulus.0)
        }
        fn set_gcd(&mut self, a: &Self, b: &Self) { flint::fmpz_gcd(&mut self.0, &a.0, &b.0) }
        fn set_inverse(&mut self, a: &Self, modulus: &Self) {
            _ = flint::fmpz_invmod(&mut self.0, &a.0, &modulus.0)
        }
        fn set_factorial(&mut self, n: u64) { flint::fmpz_fac_ui(&mut self.0, n) }
        fn div_rem([q, r]: &mut [Self; 2], a: &Self, d: &Self) {
            flint::fmpz_tdiv_qr(&mut q.0, &mut r.0, &a.0, &d.0)
        }
        fn sqrt_rem([s, r]: &mut [Self; 2], a: &Self) { flint::fmpz_sqrtrem(&mut s.0, &mut r.0, &a.0) }
    }

    fn mul_limbs(out: &mut [u64], long: &[u64], short: &[u64]) {
        flint_mul(out, long, Some(short));
    }
}

impl Default for Mpz {
    fn default() -> Self {
        let mut raw = MaybeUninit::uninit();
        // SAFETY: `mpz_init` sets every field.
        unsafe {
            gmp::mpz_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        }
    }
}

impl Drop for Mpz {
    fn drop(&mut self) {
        // SAFETY: the integer is initialised and is not used again.
        unsafe { gmp::mpz_clear(&mut self.0) }
    }
}

impl Drop for Fmpz {
    fn drop(&mut self) {
        // SAFETY: the integer is initialised and is not used again.
        unsafe { flint::fmpz_clear(&mut self.0) }
    }
}

/// A divisor with FLINT's precomputed inverse.
pub struct FlintDivisor(Fmpz, flint::fmpz_preinvn_struct);

impl FlintDivisor {
    pub fn new(limbs: &[u64]) -> Self {
        let (divisor, mut inverse) = (Fmpz::new(limbs), MaybeUninit::uninit());
        // SAFETY: `fmpz_preinvn_init` sets every field.
        unsafe {
            flint::fmpz_preinvn_init(inverse.as_mut_ptr(), &divisor.0);
            Self(divisor, inverse.assume_init())
        }
    }

    pub fn div_rem(&self, [q, r]: &mut [Fmpz; 2], a: &Fmpz) {
        // SAFETY: every number is initialised, the inverse is the divisor's, and the results are
        // exclusive.
        unsafe { flint::fmpz_fdiv_qr_preinvn(&mut q.0, &mut r.0, &a.0, &self.0.0, &self.1) }
    }
}

impl Drop for FlintDivisor {
    fn drop(&mut self) {
        // SAFETY: the inverse is initialised and is not used again.
        unsafe { flint::fmpz_preinvn_clear(&mut self.1) }
    }
}

fn before_nul(mut text: Vec<u8>) -> String {
    text.truncate(text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
    String::from_utf8(text).expect("digits are ASCII")
}

//! FLINT's `nmod_poly`. Results go into polynomials that keep their storage between calls.

use std::ffi::c_long;
use std::mem::MaybeUninit;

use bench_harness::Contestant;
use flint3_sys as flint;

use super::FLINT;

/// What is done with two sequences `a` and `b`.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    /// The power series `1 / a`, to as many terms as `a` has.
    Inverse,
    /// The power series `log a`, to as many terms as `a` has.
    Log,
    /// The power series `exp a`, to as many terms as `a` has.
    Exp,
    /// The remainder of `a / b`, with the quotient.
    Division,
    /// The product of `x - a[i]`.
    Roots,
    /// `a` at the points `b`.
    Evaluation,
    /// The values `a` at the points `b`.
    Interpolation,
}

/// Its answer has no high zeros.
pub fn flint_polynomial(
    operation: Operation,
    a: &[u64],
    b: &[u64],
    prime: u64,
) -> Contestant<'static> {
    let (words, points, len) = (a.to_vec(), b.to_vec(), a.len() as c_long);
    let [a, b, out, quotient] = [a, b, &[], &[]].map(|terms| Polynomial::new(terms, prime));
    assert!(points.len() == words.len() || operation == Operation::Division);
    // SAFETY: all polynomials are initialised, with one modulus, and each vector has `len` words.
    let step = move |(out, quotient, values): &mut (Polynomial, Polynomial, Vec<u64>)| unsafe {
        match operation {
            Operation::Inverse => flint::nmod_poly_inv_series(&mut out.0, a.raw(), len),
            Operation::Log => flint::nmod_poly_log_series(&mut out.0, a.raw(), len),
            Operation::Exp => flint::nmod_poly_exp_series(&mut out.0, a.raw(), len),
            Operation::Division => {
                flint::nmod_poly_divrem(&mut quotient.0, &mut out.0, a.raw(), b.raw())
            }
            Operation::Roots => {
                flint::nmod_poly_product_roots_nmod_vec(&mut out.0, words.as_ptr(), len)
            }
            Operation::Evaluation => flint::nmod_poly_evaluate_nmod_vec(
                values.as_mut_ptr(),
                a.raw(),
                points.as_ptr(),
                len,
            ),
            Operation::Interpolation => flint::nmod_poly_interpolate_nmod_vec(
                &mut out.0,
                points.as_ptr(),
                words.as_ptr(),
                len,
            ),
        }
    };
    let answer = move |(out, _, values): &(Polynomial, Polynomial, Vec<u64>)| {
        if operation == Operation::Evaluation {
            ntt::internal::trimmed(values).to_vec()
        } else {
            out.terms()
        }
    };
    Contestant::new(FLINT, (out, quotient, vec![0; len as usize]), step, answer)
}

/// FLINT's `nmod_poly_mul`.
pub fn flint_convolution(a: &[u64], b: &[u64], modulus: u64) -> Contestant<'static> {
    let [a, b, out] = [a, b, &[]].map(|terms| Polynomial::new(terms, modulus));
    // SAFETY: all three polynomials are initialised, with one modulus.
    let step =
        move |out: &mut Polynomial| unsafe { flint::nmod_poly_mul(&mut out.0, a.raw(), b.raw()) };
    Contestant::new(FLINT, out, step, Polynomial::terms)
}

/// An initialised `nmod_poly`.
struct Polynomial(flint::nmod_poly_struct);

impl Polynomial {
    fn new(terms: &[u64], modulus: u64) -> Self {
        assert!(modulus > 0);
        let mut raw = MaybeUninit::uninit();
        // SAFETY: `nmod_poly_init` sets every field, and setting a term grows the storage.
        unsafe {
            flint::nmod_poly_init(raw.as_mut_ptr(), modulus);
            for (index, &term) in terms.iter().enumerate() {
                flint::nmod_poly_set_coeff_ui(raw.as_mut_ptr(), index as c_long, term);
            }
            Self(raw.assume_init())
        }
    }

    fn raw(&self) -> *const flint::nmod_poly_struct {
        &self.0
    }

    fn terms(&self) -> Vec<u64> {
        // SAFETY: FLINT keeps `length` initialised terms at `coeffs`.
        let term = |index| unsafe { self.0.coeffs.add(index).read() };
        (0..self.0.length as usize).map(term).collect()
    }
}

impl Drop for Polynomial {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and is not used again.
        unsafe { flint::nmod_poly_clear(&mut self.0) }
    }
}

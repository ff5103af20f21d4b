//! Bad arguments are errors that name the cause, and residues out of range are harmless.

use std::fmt::Debug;

use modmath_core::crt::garner_weights;
use modmath_core::primes::{ntt_primes, primitive_root, root_of_unity};
use modmath_core::{DoubleModulus, Error, IntModulus, LogTableModulus, LongModulus, Modulus};

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, message: &str) {
    assert_eq!(result.unwrap_err().to_string(), message);
}

#[test]
fn integer_moduli_out_of_range_are_refused() {
    for m in [0, 1, 1 << 31, u32::MAX] {
        let message = format!("modulus {m} is outside the range 2 to 2147483647");
        assert_refused(IntModulus::new(m), &message);
    }
    for m in [0, 1] {
        let message = format!("modulus {m} is outside the range 2 to 18446744073709551615");
        assert_refused(LongModulus::new(m), &message);
    }
}

#[test]
fn double_moduli_must_be_whole_and_in_range() {
    let limit = (1_u64 << 52) as f64;
    let out_of_range = [-7.0, -0.0, 0.0, 1.0, limit, limit + 1.0, f64::MAX];
    let fractional = [1.5, 2.5, 2.0_f64.next_up(), limit - 0.5, limit - 1.5];
    let not_finite = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
    for m in [&out_of_range[..], &fractional, &not_finite].concat() {
        let message = format!("modulus {m:?} is not a whole number from 2 to 2^52 - 1");
        assert_refused(DoubleModulus::new(m), &message);
    }
}

#[test]
fn composites_are_refused_where_a_prime_is_needed() {
    for m in [0, 1, 4, 561, u16::MAX] {
        let message = format!("modulus {m} is not prime");
        assert_refused(LogTableModulus::new(m), &message);
        assert_refused(primitive_root(m.into()), &message);
        assert_refused(root_of_unity(m.into(), 1), &message);
    }
}

#[test]
fn missing_inverses_are_explained() {
    let ring = IntModulus::new(12).unwrap();
    assert_refused(ring.div(5, 0), "division by zero modulo 12");
    let message = "8 has no inverse modulo 12: both are divisible by 4";
    assert_refused(ring.inv(8), message);
}

#[test]
fn missing_roots_are_explained() {
    for order in [0, 3, 32, u64::MAX] {
        let message =
            format!("no root of unity of order {order} modulo 17: the order must divide 16");
        assert_refused(root_of_unity(17, order), &message);
    }
}

#[test]
fn a_search_for_primes_needs_a_size_and_an_order() {
    for bits in [0, 1, 65, u32::MAX] {
        let message = format!("a prime size of {bits} bits is outside the range 2 to 64");
        assert_refused(ntt_primes(bits, 2).map(drop), &message);
    }
    assert_eq!(ntt_primes(32, 0).err(), Some(Error::ZeroOrder));
}

#[test]
fn slices_of_unequal_length_are_refused_untouched() {
    let (ring, mut values) = (LongModulus::new(7).unwrap(), [2, 3]);
    let message = "slices of 2 and 3 elements must have the same length";
    assert_refused(ring.inner_product(&values, &[4; 3]), message);
    assert_refused(ring.mul_slices(&mut values, &[4; 3]), message);
    assert_eq!(values, [2, 3]);
}

#[test]
fn bad_crt_moduli_leave_the_weights_untouched() {
    let mut weights = [9; 3];
    let mut refusal =
        |moduli: &[u64]| garner_weights(moduli, &mut weights).unwrap_err().to_string();
    assert_eq!(refusal(&[5, 6, 9]), "moduli 6 and 9 are not coprime");
    assert_eq!(refusal(&[0, 5, 7]), "moduli 0 and 7 are not coprime");
    assert!(refusal(&[5, 7, 0]).starts_with("modulus 0 is outside"));
    assert!(refusal(&[5, 7]).starts_with("slices of 2 and 3"));
    assert_eq!(weights, [9; 3]);
    assert_eq!(garner_weights(&[], &mut []), Err(Error::NoModuli));
}

/// The results are unspecified, so all there is to check is that every call returns.
fn assert_no_panic<M: Modulus>(ring: &M, junk: &[M::Residue]) {
    let calls = || {
        for (&a, &b) in junk.iter().flat_map(|a| junk.iter().map(move |b| (a, b))) {
            std::hint::black_box((
                [ring.add(a, b), ring.sub(a, b), ring.mul(a, b), ring.neg(a)],
                (ring.add_mul(a, a, b), ring.pow(a, u64::MAX)),
                [ring.inv(a).ok(), ring.div(a, b).ok()],
                [ring.is_zero(a), ring.is_one(a), ring.is_minus_one(a)],
                (ring.to_unsigned(a), ring.to_symmetric(a)),
                ring.inner_product(&[a; 37], &[b; 37]).unwrap(),
                ring.mul_slices(&mut [a; 37], &[b; 37]).is_ok(),
            ));
        }
    };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(calls));
    assert!(outcome.is_ok(), "modulo {}", ring.modulus());
}

#[test]
fn residues_out_of_range_never_panic() {
    for m in [2, 3, 65_521] {
        let junk = [0, 1, m, m + 1, u16::MAX];
        assert_no_panic(&LogTableModulus::new(m).unwrap(), &junk);
    }
    for m in [2, 1000, (1 << 31) - 1] {
        let junk = [0, 1, m, 2 * m, 1 << 31, u32::MAX];
        assert_no_panic(&IntModulus::new(m).unwrap(), &junk);
    }
    for m in [2, 1000, 1 << 63, u64::MAX - 1] {
        let junk = [0, 1, m, m + 1, u64::MAX];
        assert_no_panic(&LongModulus::new(m).unwrap(), &junk);
    }
    for m in [2.0, 1000.0, 4e15] {
        let junk = [0.0, 0.5, 1.0, m, 1e19, f64::MAX, f64::INFINITY, f64::NAN];
        let junk = junk.map(|a| [a, -a]);
        assert_no_panic(&DoubleModulus::new(m).unwrap(), junk.as_flattened());
    }
}

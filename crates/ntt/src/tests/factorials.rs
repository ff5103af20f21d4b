//! Factorials and binomial coefficients, against running products on num-bigint.

use super::*;
use crate::Error;
use crate::tuning::{BINOMIAL_SIEVE_MAX_RATIO, FACTORIAL_SIEVE_MIN};

#[test]
fn factorials_on_both_sides_of_the_sieve() {
    let (mut expected, engines) = (BigUint::from(1u8), engines());
    // 127^2 is the first number that the sieve marks for that prime.
    let long = [4095, 4096, 16_128, 16_129, 16_130];
    for n in 0..=long[4] {
        expected *= n.max(1);
        if n < FACTORIAL_SIEVE_MIN + 260 || long.contains(&n) {
            let limbs = Ok(expected.to_u64_digits());
            engines
                .iter()
                .for_each(|engine| assert!(engine.factorial(n) == limbs, "{n}, {engine:?}"));
        }
    }
}

#[test]
fn rows_of_pascals_triangle() {
    let engine = Engine::new();
    let around =
        [FACTORIAL_SIEVE_MIN - 1, FACTORIAL_SIEVE_MIN, 1024, 500 * BINOMIAL_SIEVE_MAX_RATIO];
    for n in (0..70).chain(around).chain([1 << 32, u64::MAX]) {
        let mut expected = BigUint::from(1u8);
        for k in 0..=n.min(530) {
            let limbs = Ok(expected.to_u64_digits());
            assert!(
                engine.binomial(n, k) == limbs && engine.binomial(n, n - k) == limbs,
                "{n}, {k}"
            );
            expected = expected * (n - k) / (k + 1);
        }
        assert_eq!(engine.binomial(n / 2, n / 2 + 1), Ok(vec![]));
    }
}

#[test]
fn what_is_too_large_is_refused_at_once() {
    let engine = Engine::new();
    let binomials = [1 << 45, 1 << 63].map(|k| engine.binomial(u64::MAX, k));
    for result in [1 << 45, u64::MAX].map(|n| engine.factorial(n)).into_iter().chain(binomials) {
        assert!(matches!(result, Err(Error::TooLong { .. })), "{result:?}");
    }
}

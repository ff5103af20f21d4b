//! The error bounds of what division and square roots are made of.

use super::products::pattern;
use super::*;
use crate::bigint::Reciprocal;
use crate::bigint::mul::{ResidualFactor, residual_of_square};
use crate::runtime::Context;

fn unit(limbs: usize) -> BigUint {
    BigUint::from(1u8) << (64 * limbs)
}

fn padded(value: &BigUint, len: usize) -> Vec<u64> {
    let mut limbs = value.to_u64_digits();
    limbs.resize(len, 0);
    limbs
}

/// Fractions from 1/2 to just below 1, with both ends.
fn fractions(rng: &mut Rng, len: usize) -> impl Iterator<Item = Vec<u64>> + use<> {
    let patterns = [0, 1, 2, 3].map(|kind| pattern(rng, kind, len));
    patterns.into_iter().chain([vec![0; len]]).map(move |mut limbs| {
        limbs[len - 1] |= 1 << 63;
        limbs
    })
}

/// The bound holds for the least and the greatest number that start as `fraction` does.
fn check_bound(reciprocal: &Reciprocal, fraction: &[u64]) {
    let (precision, value) = (reciprocal.precision(), big(&reciprocal.limbs));
    let least = (big(fraction) << (64 * precision)) >> (64 * fraction.len());
    assert!(&value * (&least + 1u8) < unit(2 * precision), "{precision} of {fraction:x?}");
    assert!((value + 6u8) * least > unit(2 * precision), "{precision} of {fraction:x?}");
}

#[test]
fn a_reciprocal_is_too_small_by_less_than_six() {
    let rng = &mut Rng::with_seed(1);
    for engine in engines() {
        for precision in (1..12).chain([255, 256, 257, 700]) {
            for len in [1, precision, precision + 3] {
                for fraction in fractions(rng, len) {
                    let new = engine.call(|cx| Reciprocal::new(cx, &fraction, precision));
                    check_bound(&new.unwrap(), &fraction);
                }
            }
        }
    }
}

#[test]
fn the_longest_step_keeps_the_bound_from_either_end_of_it() {
    let (engine, rng) = (Engine::new(), &mut Rng::with_seed(2));
    for half in [2, 3, 4, 9, 300] {
        for fraction in fractions(rng, 2 * half) {
            let top = big(&fraction[half..]);
            let least = unit(2 * half) / &top - 5u8;
            for start in [least, (unit(2 * half) - 1u8) / (top + 1u8)] {
                let start = Reciprocal { limbs: padded(&start, half + 1) };
                check_bound(&start, &fraction);
                let refined = engine.call(|cx| start.refined(cx, &fraction, 2 * half - 1));
                check_bound(&refined.unwrap(), &fraction);
            }
        }
    }
}

#[test]
fn an_estimate_is_at_most_two_short() {
    let rng = &mut Rng::with_seed(3);
    for engine in engines() {
        for (len, precision) in [(1, 2), (5, 6), (20, 300), (255, 256), (256, 257), (400, 401)] {
            for fraction in fractions(rng, precision) {
                for quotient in [0, 1, 2].map(|kind| big(&pattern(rng, kind, len))) {
                    let dividend = padded(&(&quotient * big(&fraction)), len + precision);
                    let mut estimate = vec![0xBAD; len];
                    let run = |cx: Context| {
                        let estimator = Reciprocal::new(cx, &fraction, precision)?.estimator(cx)?;
                        estimator.estimate(cx, &mut estimate, &dividend[precision - 1..])
                    };
                    engine.call(run).unwrap();
                    assert!(quotient - big(&estimate) <= 2u8.into(), "{len} on {engine:?}");
                }
            }
        }
    }
}

#[test]
fn residuals_of_either_sign_up_to_their_limit() {
    let rng = &mut Rng::with_seed(4);
    for engine in all_settings().into_iter().chain([Engine::new().with_memory_limit(20_000)]) {
        for (kind, len) in [5, 256, 500, 512, 513, 600].into_iter().enumerate() {
            let [x, y] = [len, len * 3 / 4].map(|len| {
                let mut limbs = pattern(rng, kind, len);
                limbs[len - 1] |= 1 << 62;
                limbs
            });
            let by_x = engine.call(|cx| ResidualFactor::new(cx, &x, y.len(), len)).unwrap();
            let limit = unit(len) / 4u8 - 1u8;
            let twos_complement =
                [unit(len), unit(len) - 1u8, unit(len) + &limit, unit(len) - limit];
            for lifted in twos_complement {
                let value =
                    |product: BigUint| padded(&(product + &lifted - unit(len)), 2 * len + 1);
                let expected = Ok(padded(&lifted, len));
                let residual = engine.call(|cx| by_x.residual(cx, &value(big(&x) * big(&y)), &y));
                assert!(residual == expected, "{len} on {engine:?}");
                let residual =
                    engine.call(|cx| residual_of_square(cx, &value(big(&x).pow(2)), &x, len));
                assert!(residual == expected, "square of {len} on {engine:?}");
            }
        }
    }
}

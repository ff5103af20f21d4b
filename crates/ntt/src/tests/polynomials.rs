//! Polynomials against the quadratic algorithms, in plain 128-bit arithmetic.

use super::convolutions::naive;
use super::*;
use crate::Error;
use crate::tuning::{HORNER_MAX_TERMS, SERIES_BASE_TERMS, TREE_LEAF_POINTS};

/// With no roots, with few and with many; on both sides of 2^32; and the largest.
const PRIMES: [u64; 12] = [
    2,
    3,
    257,
    7681,
    998_244_353,
    1_000_000_007,
    2_013_265_921,
    (1 << 32) - 5,
    (1 << 32) + 15,
    (1 << 61) - 1,
    0xFFFF_FFFF_0000_0001,
    u64::MAX - 58,
];

/// From 0, and on both sides of each threshold and power of two.
fn lengths() -> impl Iterator<Item = usize> {
    let limits = [TREE_LEAF_POINTS, SERIES_BASE_TERMS, 128, HORNER_MAX_TERMS, 256, 512];
    (0..5).chain(limits.into_iter().flat_map(|limit| limit - 1..=limit + 1)).chain([385, 700, 1025])
}

/// Each length with a quarter of the primes, and a different quarter for the next.
fn for_each_case(seed: u64, mut check: impl FnMut(&mut Rng, usize, u64)) {
    let rng = &mut Rng::with_seed(seed);
    for (index, len) in lengths().enumerate() {
        PRIMES
            .into_iter()
            .skip(index % 4)
            .step_by(if len < 5 { 1 } else { 4 })
            .for_each(|prime| check(rng, len, prime));
    }
}

/// Residues, all `-1`, unreduced words, or sparse residues with high zeros.
fn terms(rng: &mut Rng, len: usize, prime: u64) -> Vec<u64> {
    let kind = rng.usize(..4);
    let mut term = |index| match kind {
        0 => rng.u64(..prime),
        1 => prime - 1,
        2 => rng.u64(..),
        _ => u64::from(rng.u8(..8) == 0 && 4 * index < 3 * len) * rng.u64(..prime),
    };
    (0..len).map(&mut term).collect()
}

fn sub_mod(a: u64, b: u64, prime: u64) -> u64 {
    add_mod(a, prime - b % prime, prime)
}

fn inverse(a: u64, prime: u64) -> u64 {
    pow_mod(a, prime - 2, prime)
}

fn trimmed(terms: &[u64], prime: u64) -> Vec<u64> {
    let len = terms.iter().rposition(|term| term % prime != 0).map_or(0, |last| last + 1);
    terms[..len].iter().map(|term| term % prime).collect()
}

/// The sum of `weight(j) f[j] y[k - j]` over `j >= 1`, where `y` has `k` terms.
fn carry(f: &[u64], y: &[u64], weight: impl Fn(u64) -> u64, prime: u64) -> u64 {
    let products = f
        .iter()
        .zip(0..)
        .skip(1)
        .zip(y.iter().rev())
        .map(|((&f, j), &y)| mul_mod(mul_mod(f, y, prime), weight(j), prime));
    products.fold(0, |sum, product| add_mod(sum, product, prime))
}

fn plain_inverse(f: &[u64], len: usize, prime: u64) -> Vec<u64> {
    let (mut y, scale) = (Vec::new(), inverse(f[0], prime));
    for k in 0..len {
        y.push(mul_mod(sub_mod((k == 0).into(), carry(f, &y, |_| 1, prime), prime), scale, prime));
    }
    y
}

fn plain_exp(f: &[u64], len: usize, prime: u64) -> Vec<u64> {
    let mut y = Vec::new();
    for k in 0..len as u64 {
        y.push(if k == 0 {
            1
        } else {
            mul_mod(carry(f, &y, |j| j, prime), inverse(k, prime), prime)
        });
    }
    y
}

fn plain_values(f: &[u64], points: &[u64], prime: u64) -> Vec<u64> {
    let value =
        |&x: &u64| f.iter().rfold(0, |high, &term| add_mod(mul_mod(high, x, prime), term, prime));
    points.iter().map(value).collect()
}

fn check_series(engines: &[Engine], rng: &mut Rng, len: usize, prime: u64) {
    let f_len = [len + 3, len, 1, 2, rng.usize(..=len)][rng.usize(..5)].max(1);
    let mut f = terms(rng, f_len, prime);
    f[0] = rng.u64(1..prime);
    let inverse = Ok(plain_inverse(&f, len, prime));
    let (h, short) = ([&[prime], &f[1..]].concat(), len.min(usize::try_from(prime).unwrap_or(len)));
    let (exp, mut log) =
        (plain_exp(&h, short, prime), Vec::from_iter(h.iter().map(|term| term % prime)));
    log.resize(short, 0);
    for engine in engines {
        let (on, case) =
            (engine.polynomial(), format!("{len} of {f_len} terms modulo {prime}, {engine:?}"));
        assert!(on.inverse_series(&f, len, prime) == inverse, "inverse, {case}");
        assert!(on.exp_series(&h, short, prime).as_ref() == Ok(&exp), "exp, {case}");
        assert!(
            short == 0 || on.log_series(&exp, short, prime).as_ref() == Ok(&log),
            "log, {case}"
        );
    }
}

fn check_division(engines: &[Engine], rng: &mut Rng, len: usize, prime: u64) {
    let other = [len, len + 1, rng.usize(..=len), rng.usize(..20), 3 * len][rng.usize(..5)];
    for (q_len, r_len) in [(len, other), (other, len)] {
        let (q, r, mut d) =
            (terms(rng, q_len, prime), terms(rng, r_len, prime), terms(rng, r_len, prime));
        d.extend([rng.u64(1..prime), 0, prime]);
        let mut a = naive(&q, &d, prime);
        a.resize(a.len().max(r_len), 0);
        a.iter_mut().zip(&r).for_each(|(a, &r)| *a = add_mod(*a, r, prime));
        let expected = Ok((trimmed(&q, prime), trimmed(&r, prime)));
        for engine in engines {
            assert!(
                engine.polynomial().div_rem(&a, &d, prime) == expected,
                "{q_len}, {r_len}, modulo {prime}, {engine:?}"
            );
        }
    }
}

fn check_points(engines: &[Engine], rng: &mut Rng, len: usize, prime: u64) {
    let other = [len, rng.usize(..=2 * len), rng.usize(..9), HORNER_MAX_TERMS + 9][rng.usize(..4)];
    let (f, points) = (terms(rng, len, prime), terms(rng, other, prime));
    let expected = [plain_values(&f, &points, prime), plain_values(&points, &f, prime)].map(Ok);
    let (count, start, step) = (
        len.min(usize::try_from(prime).unwrap_or(len)),
        rng.u64(..2) * rng.u64(..),
        rng.u64(1..prime),
    );
    let mut distinct =
        Vec::from_iter((0..count as u64).map(|k| add_mod(start, mul_mod(k, step, prime), prime)));
    rng.shuffle(&mut distinct);
    let (values, low) =
        (plain_values(&f[..count], &distinct, prime), f[..count].iter().map(|term| term % prime));
    for engine in engines {
        let (on, case) =
            (engine.polynomial(), format!("{len} and {other} modulo {prime}, {engine:?}"));
        assert!(
            [on.evaluate(&f, &points, prime), on.evaluate(&points, &f, prime)] == expected,
            "{case}"
        );
        assert!(
            on.interpolate(&distinct, &values, prime).unwrap().into_iter().eq(low.clone()),
            "{case}"
        );
    }
}

fn check_product(engines: &[Engine], rng: &mut Rng, count: usize, prime: u64) {
    let longest = [1, 1, 3, 60][rng.usize(..if count < 70 { 4 } else { 3 })];
    let mut factor = |_| {
        let len = rng.usize(..=longest).max(rng.usize(..=1));
        [terms(rng, len, prime), vec![rng.u64(1..prime), 0]].concat()
    };
    let mut factors = Vec::from_iter((0..count).map(&mut factor));
    let expected = factors
        .iter()
        .fold(vec![1], |product, factor| trimmed(&naive(&product, factor, prime), prime));
    for engine in engines {
        assert!(
            engine.polynomial().product(&factors, prime).as_ref() == Ok(&expected),
            "{count} modulo {prime}, {engine:?}"
        );
    }
    factors.insert(count / 2, vec![prime, 0]);
    assert_eq!(crate::polynomial::product(&factors, prime), Ok(vec![]));
}

#[test]
fn series_of_every_length() {
    let engines = engines();
    for_each_case(1, |rng, len, prime| check_series(&engines, rng, len, prime));
}

#[test]
fn divisions_of_every_shape() {
    let engines = engines();
    for_each_case(2, |rng, len, prime| check_division(&engines, rng, len, prime));
}

#[test]
fn evaluation_and_interpolation() {
    let engines = engines();
    for_each_case(3, |rng, len, prime| check_points(&engines, rng, len, prime));
}

#[test]
fn products_of_many_factors() {
    let engines = engines();
    for_each_case(4, |rng, len, prime| check_product(&engines, rng, len, prime));
}

#[test]
fn every_setting_and_a_memory_limit() {
    let (rng, engines) = (
        &mut Rng::with_seed(5),
        [all_settings(), vec![Engine::new().with_memory_limit(24_000)]].concat(),
    );
    for prime in [998_244_353, 1_000_000_007, u64::MAX - 58] {
        for check in [check_series, check_division, check_points, check_product] {
            check(&engines, rng, 600, prime);
        }
    }
}

/// These are too long for the quadratic algorithms, so each result is checked by a convolution or at a few points.
#[test]
fn long_polynomials_on_threads() {
    let rng = &mut Rng::with_seed(6);
    for (prime, len, algorithm) in [
        (998_244_353, 150_000, Algorithm::Auto),
        (1_000_000_007, 40_000, Algorithm::SixStep),
        (u64::MAX - 58, 33_000, Algorithm::Auto),
    ] {
        let engine = Engine::new().with_algorithm(algorithm);
        let (on, mut f) =
            (engine.polynomial(), Vec::from_iter((0..len).map(|_| rng.u64(1..prime))));
        f[0] = 1;
        on_threads(3, || {
            let one = engine.modular_window(
                &f,
                &on.inverse_series(&f, len, prime).unwrap(),
                0..len,
                prime,
            );
            assert_eq!(trimmed(&one.unwrap(), prime), [1]);
            assert!(
                on.exp_series(&on.log_series(&f, len, prime).unwrap(), len, prime).unwrap() == f
            );
            let (q, d) = f.split_at(len / 3);
            assert!(
                on.div_rem(&engine.modular(q, d, prime).unwrap(), d, prime)
                    == Ok((q.to_vec(), vec![]))
            );
            let points = Vec::from_iter(0..len as u64);
            let values = on.evaluate(&f, &points, prime).unwrap();
            assert_eq!(values[len - 5..], plain_values(&f, &points[len - 5..], prime));
            assert!(on.interpolate(&points, &values, prime).unwrap() == f);
        });
    }
}

#[test]
fn narrow_words_give_the_same_terms() {
    let rng = &mut Rng::with_seed(7);
    for prime in PRIMES.into_iter().filter_map(|prime| u32::try_from(prime).ok()) {
        let f = Vec::from_iter([1].into_iter().chain((0..300).map(|_| rng.u32(..))));
        let expected =
            plain_inverse(&Vec::from_iter(f.iter().map(|&term| term.into())), 300, prime.into());
        assert!(
            crate::polynomial::inverse_series(&f, 300, prime)
                .unwrap()
                .into_iter()
                .map(u64::from)
                .eq(expected)
        );
    }
}

#[test]
fn refusals_name_their_cause() {
    use crate::polynomial::*;

    let message = |result: Result<Vec<u32>, Error>| result.unwrap_err().to_string();
    for modulus in [0, 1, 91] {
        let composite = Error::Modulus(modmath_core::Error::NotPrime { modulus: modulus.into() });
        let results = [
            inverse_series(&[1], 0, modulus),
            evaluate(&[], &[], modulus),
            interpolate(&[], &[], modulus),
            product(&[[1u32]], modulus),
        ];
        assert!(results.iter().all(|result| result.as_ref() == Err(&composite)), "{results:?}");
    }
    assert_eq!(div_rem(&[1], &[7, 0], 7u32), Err(Error::ZeroPolynomial { prime: 7 }));
    let start = "the constant term is";
    assert_eq!(
        message(inverse_series(&[7, 1], 3, 7)),
        format!("{start} 0 modulo the prime, but for an inverse it must be other than 0")
    );
    assert_eq!(
        message(log_series(&[], 3, 7)),
        format!("{start} 0 modulo the prime, but for a logarithm it must be 1")
    );
    assert_eq!(
        message(exp_series(&[9], 3, 7)),
        format!("{start} 2 modulo the prime, but for an exponential it must be 0")
    );
    assert_eq!(exp_series(&[0, 1], 8, 7u32), Err(Error::SeriesTooLong { len: 8, prime: 7 }));
    assert_eq!(log_series(&[1], 3, 2u32), Err(Error::SeriesTooLong { len: 3, prime: 2 }));
    assert_eq!(
        interpolate(&[0, 3, 5, 10], &[0; 4], 7u32),
        Err(Error::EqualPoints { first: 1, second: 3, residue: 3 })
    );
    let crowded = Vec::from_iter(0..300u32);
    assert_eq!(
        interpolate(&crowded, &crowded, 257),
        Err(Error::EqualPoints { first: 0, second: 257, residue: 0 })
    );
    assert_eq!(
        interpolate(&[1, 2], &[1], 7u32),
        Err(Error::WrongLength { expected: 2, actual: 1 })
    );
    assert!(matches!(inverse_series(&[1], usize::MAX, 7u32), Err(Error::TooLong { .. })));
}

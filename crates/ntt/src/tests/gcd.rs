//! Greatest common divisors, cofactors and inverses, against the textbook algorithm on num-bigint.

use super::products::pattern;
use super::*;
use crate::Error;
use crate::kernel::limbs::lehmer::steps_of_tops;
use crate::tuning::{GCD_BY_HALVES_MIN_LIMBS, HALF_GCD_MIN_LIMBS};
use num_bigint::BigInt;

/// `[gcd, x, y]` with `gcd = a x + b y`.
fn textbook(a: &BigUint, b: &BigUint) -> [BigInt; 3] {
    let first_x = BigInt::from(u8::from(*a != BigUint::ZERO));
    let (mut last, mut next) =
        ([a.clone().into(), first_x, 0.into()], [b.clone().into(), 0.into(), 1.into()]);
    while next[0] != BigInt::ZERO {
        let quotient: BigInt = &last[0] / &next[0];
        let rest = std::array::from_fn(|i| &last[i] - &quotient * &next[i]);
        last = std::mem::replace(&mut next, rest);
    }
    last
}

fn extended(engine: &Engine, a: &BigUint, b: &BigUint) -> [BigInt; 3] {
    let found = engine.extended_gcd(&a.to_u64_digits(), &b.to_u64_digits()).unwrap();
    assert!([&found.gcd, &found.x, &found.y].iter().all(|limbs| limbs.last() != Some(&0)));
    let [gcd, x, y] = [found.gcd, found.x, found.y].map(|limbs| BigInt::from(big(&limbs)));
    if found.x_is_negative { [gcd, -x, y] } else { [gcd, x, -y] }
}

fn check(engines: &[Engine], a: &BigUint, b: &BigUint) {
    for (a, b) in [(a, b), (b, a)] {
        let (expected, [a_limbs, b_limbs]) = (textbook(a, b), [a, b].map(BigUint::to_u64_digits));
        let [gcd, x, _] = &expected;
        let inverse = match BigInt::from(b.clone()) {
            modulus if modulus == BigInt::ZERO => Err(Error::ZeroModulus),
            modulus if gcd.bits() == 1 => Ok(((x + &modulus) % modulus).to_u64_digits().1),
            _ => Err(Error::NoInverse { gcd_bits: gcd.bits() }),
        };
        for engine in engines {
            let case = format!("{} and {} bits on {engine:?}", a.bits(), b.bits());
            assert!(extended(engine, a, b) == expected, "{case}");
            assert!(engine.gcd(&a_limbs, &b_limbs) == Ok(gcd.to_u64_digits().1), "{case}");
            assert!(engine.mod_inverse(&a_limbs, &b_limbs) == inverse, "{case}");
        }
    }
}

/// For numbers too long for the textbook algorithm. A common divisor that is also a combination of the two is
/// the greatest, and the bounds leave only one pair of cofactors.
fn check_certificate(engine: &Engine, a: &BigUint, b: &BigUint) -> BigUint {
    let [gcd, x, y] = extended(engine, a, b);
    assert!(BigInt::from(a.clone()) * &x + BigInt::from(b.clone()) * &y == gcd, "{engine:?}");
    let gcd = gcd.magnitude();
    assert!(a % gcd == BigUint::ZERO && b % gcd == BigUint::ZERO, "{engine:?}");
    assert!(x.magnitude() * gcd * 2u8 <= *b && y.magnitude() * gcd * 2u8 <= *a, "{engine:?}");
    gcd.clone()
}

/// The coprime pair whose quotients these are.
fn with_quotients(quotients: impl DoubleEndedIterator<Item = BigUint>) -> (BigUint, BigUint) {
    quotients.rfold((1u8.into(), BigUint::ZERO), |(a, b), quotient| (quotient * &a + b, a))
}

#[test]
fn all_small_pairs_and_edges_of_words() {
    let edges = [32u32, 63, 64, 65, 127, 128, 129, 192].map(|bits| BigUint::from(1u8) << bits);
    let around = edges.iter().flat_map(|edge| [edge - 1u8, edge.clone(), edge + 1u8]);
    let numbers = Vec::from_iter((0..25u8).map(BigUint::from).chain(around));
    for (index, a) in numbers.iter().enumerate() {
        numbers[index..].iter().for_each(|b| check(&[Engine::new()], a, b));
    }
    assert_eq!(Engine::new().gcd(&[12, 0, 0], &[18, 0]), Ok(vec![6]));
}

#[test]
fn patterns_on_both_sides_of_every_threshold() {
    let (rng, engines) = (&mut Rng::with_seed(1), engines());
    // A gcd gives its top half to a half-gcd, which gives half of that to the next.
    let limits = [GCD_BY_HALVES_MIN_LIMBS, 4 * HALF_GCD_MIN_LIMBS];
    let around = limits.into_iter().flat_map(|limit| limit - 2..limit + 1);
    for (index, len) in (1..12).chain([40]).chain(around).enumerate() {
        let kinds: &[usize] = if len < 50 { &[0, 1, 2, 3, 4] } else { &[index] };
        for &kind in kinds {
            check(
                &engines,
                &big(&pattern(rng, kind, len)),
                &big(&pattern(rng, kind + index / 5, len)),
            );
        }
    }
}

#[test]
fn equal_dividing_and_unequal_operands_and_large_common_factors() {
    let (rng, engines) = (&mut Rng::with_seed(2), engines());
    for len in [3, GCD_BY_HALVES_MIN_LIMBS + 30] {
        let [a, b, short] = [len, len / 2, 2].map(|len| big(&random(rng, len)));
        let others =
            [BigUint::ZERO, a.clone(), &a + 1u8, &a * 2u8, &a * &b, &a * &b + 1u8, short.clone()];
        others.iter().for_each(|other| check(&engines, &a, other));
        check(&engines, &(&a * 3u8), &(&a * 2u8));
        check(&engines, &(&a * &b), &(&a * &short * &short));
        check(&engines, &(&b << (64 * len)), &(&short << (100 * len)));
    }
}

#[test]
fn fibonacci_numbers_and_huge_quotients() {
    let (rng, engines) = (&mut Rng::with_seed(3), engines());
    // A quotient of 1 adds 0.694 bits.
    let count = (GCD_BY_HALVES_MIN_LIMBS + 60) * 64 * 1000 / 694;
    let ones = |count: usize| std::iter::repeat_n(BigUint::from(1u8), count);
    for count in (88..96).chain(183..188).chain([count]) {
        let (a, b) = with_quotients(ones(count));
        check(&engines, &a, &b);
    }
    let len = 2 * GCD_BY_HALVES_MIN_LIMBS;
    for (place, huge_len) in [(1, 1), (2, 2), (3, 30), (4, len / 4), (5, len), (7, len / 2)] {
        let mut quotients = Vec::from_iter((0..8 * len).map(|_| BigUint::from(rng.u32(1..1000))));
        quotients[place * len] = big(&pattern(rng, place, huge_len)) + 1u8;
        let (a, b) = with_quotients(quotients.into_iter());
        check(&engines[engines.len() - 1..], &a, &b);
    }
    // Quotients near 2^32 and 2^64 are where a round of Lehmer's steps finds one or none.
    for bits in [20..40, 55..70, 1..200] {
        let quotients = Vec::from_iter(
            (0..600).map(|_| (BigUint::from(1u8) << rng.u32(bits.clone())) - rng.u8(..2)),
        );
        let (a, b) = with_quotients(quotients.into_iter());
        check(&engines, &a, &b);
    }
}

/// The numbers with given tops lie in a square, and the steps are linear. So its corners are the worst cases.
#[test]
fn lehmers_steps_suit_any_low_bits() {
    let rng = &mut Rng::with_seed(4);
    let mut found = 0;
    for _ in 0..20_000 {
        let [a, b] =
            [0; 2].map(|_| pattern(rng, 3, 2)).map(|limbs| u128::try_from(big(&limbs)).unwrap());
        let (a, b) =
            ((a ^ rng.u128(..) >> rng.u32(..128)) | 1 << 127, b ^ rng.u128(..) >> rng.u32(..64));
        let Some(m) = steps_of_tops(a, b) else { continue };
        let [[m00, m01], [m10, m11]] = m.map(|row| row.map(BigInt::from));
        assert!(m.as_flattened().iter().all(|&entry| entry < 1 << 63), "{a:x} {b:x}");
        assert_eq!(&m00 * &m11 - &m01 * &m10, BigInt::from(1));
        let least =
            (m11 * a - m01 * (BigInt::from(b) + 1u8)).min(m00 * b - m10 * (BigInt::from(a) + 1u8));
        assert!(least >= BigInt::from(1u128 << 64), "{a:x} {b:x}");
        found += 1;
    }
    assert!(found > 5_000, "{found}");
}

#[test]
fn long_numbers_with_every_setting() {
    let rng = &mut Rng::with_seed(5);
    let [a, b, common] = [1500, 1490, 300].map(|len| big(&random(rng, len)));
    let (a, b) = (a * &common, b * &common);
    for engine in all_settings().into_iter().chain([Engine::new().with_memory_limit(20_000)]) {
        assert!(check_certificate(&engine, &a, &b) % &common == BigUint::ZERO);
    }
    let [a, b] = [0; 2].map(|_| big(&random(rng, 20_000)));
    on_threads(3, || {
        native_engines().iter().for_each(|engine| _ = check_certificate(engine, &a, &b))
    });
}

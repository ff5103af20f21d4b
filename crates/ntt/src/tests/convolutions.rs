//! Convolutions against their definition.

use super::*;
use crate::Error;
use crate::crt::primes;
use crate::crt::primes::TermBound;
use crate::tuning::{TRANSFORM_OVERHEAD_TERMS, direct_limits};
use num_bigint::BigInt;

/// A `modulus` of 0 stands for 2^64.
pub(super) fn naive(a: &[u64], b: &[u64], modulus: u64) -> Vec<u64> {
    let modulus = if modulus == 0 { 1 << 64 } else { u128::from(modulus) };
    let mut sums =
        vec![0u128; if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 }];
    for (i, &x) in a.iter().enumerate() {
        for (j, &y) in b.iter().enumerate() {
            sums[i + j] += u128::from(x) * u128::from(y) % modulus;
        }
    }
    sums.into_iter().map(|sum| (sum % modulus) as u64).collect()
}

fn narrow(terms: &[u64]) -> Vec<u32> {
    terms.iter().map(|&term| term as u32).collect()
}

fn check(engines: &[Engine], a: &[u64], b: &[u64], modulus: u64) {
    let expected = naive(a, b, modulus);
    let fits_u32 = modulus != 0 && a.iter().chain(b).chain([&modulus]).all(|&word| word >> 32 == 0);
    for engine in engines {
        let context = format!("{} x {} mod {modulus} on {engine:?}", a.len(), b.len());
        let actual =
            if modulus == 0 { engine.wrapping(a, b) } else { engine.modular(a, b, modulus) };
        assert!(actual.unwrap() == expected, "{context}");
        if fits_u32 {
            assert!(
                engine.modular(&narrow(a), &narrow(b), modulus as u32).unwrap()
                    == narrow(&expected),
                "u32 {context}"
            );
        }
    }
}

/// Reduced, all `m - 1`, unreduced in either word size, and a square.
fn check_shapes(engines: &[Engine], modulus: u64, shapes: &[(usize, usize)]) {
    let (rng, max) = (&mut Rng::with_seed(modulus), modulus.wrapping_sub(1));
    engines.iter().for_each(dirty_scratch);
    for &(a_len, b_len) in shapes {
        for range in [0..=max, max..=max, 0..=u32::MAX.into(), u64::MAX - 9..=u64::MAX] {
            let mut terms = |len| (0..len).map(|_| rng.u64(range.clone())).collect::<Vec<_>>();
            check(engines, &terms(a_len), &terms(b_len), modulus);
        }
        let a = random(rng, a_len.min(b_len));
        check(engines, &a, &a, modulus);
    }
}

#[test]
fn moduli_at_every_limit() {
    let powers = [1, 16, 30, 31, 32, 49, 50, 51, 52, 62, 63]
        .into_iter()
        .flat_map(|bits| [-1, 0, 1].map(|step| (1u64 << bits).wrapping_add_signed(step)));
    let engines = engines();
    for modulus in powers.chain([0, 6, 1_000_000_007, u64::MAX - 58, u64::MAX]).chain(edge_primes())
    {
        check_shapes(
            &engines,
            modulus,
            &[(0, 3), (1, 1), (7, 30), (64, 65), (131, 129), (430, 350), (900, 33)],
        );
    }
}

#[test]
fn both_sides_of_the_schoolbook_cutoff() {
    for engine in engines() {
        let limits = direct_limits(engine.backend());
        let moduli = [998_244_353, 1_000_000_007, u64::MAX, 1 << 32, 0];
        let cutoffs = [
            limits.own_prime,
            limits.narrow_modulus,
            limits.wide_modulus,
            limits.halves,
            limits.words,
        ];
        for (modulus, cutoff) in moduli.into_iter().zip(cutoffs) {
            let is_long = |n: usize, m: usize| n * m >= cutoff * (n + m + TRANSFORM_OVERHEAD_TERMS);
            let (n, m) = (
                (1..).find(|&n| is_long(n, n)).unwrap(),
                (1..).find(|&m| is_long(900, m)).unwrap(),
            );
            let shapes = [(n - 1, n - 1), (n, n), (900, m - 1), (900, m)];
            check_shapes(std::slice::from_ref(&engine), modulus, &shapes);
        }
    }
}

#[test]
fn tiny_primes_at_and_beyond_their_longest_transform() {
    for prime in [2u64, 3, 5, 17, 41, 97, 193, 257] {
        let longest =
            [1, 2, 4, 8, 16].map(|lanes| (lanes << (prime - 1).trailing_zeros()).min(1024));
        let shapes: Vec<_> = longest
            .iter()
            .flat_map(|len| [(len / 2, len / 2 + 1), (len / 2 + 1, len / 2 + 1)])
            .chain([(700, 400)])
            .collect();
        check_shapes(&engines(), prime, &shapes);
    }
}

#[test]
fn every_multiplier_with_every_algorithm() {
    for modulus in [1, 12_289, 998_244_353, 1_000_000_007, 0xFFFF_FFFF_0000_0001, u64::MAX, 0] {
        check_shapes(&all_settings(), modulus, &[(1, 1), (70, 60), (600, 530)]);
    }
}

/// All terms are `x`, so term k of the result is `x^2` times the number of its products.
fn check_constant(engine: &Engine, x: u64, len: usize, modulus: u64) {
    let terms = engine.modular(&vec![x; len + 1], &vec![x; len], modulus).unwrap();
    let expected = (0..2 * len)
        .map(|k| mul_mod(mul_mod(x, x, modulus), (k + 1).min(2 * len - k) as u64, modulus));
    assert!(terms.into_iter().eq(expected), "{len} terms of {x} mod {modulus} on {engine:?}");
}

#[test]
fn both_sides_of_each_number_of_primes() {
    let four = primes::fewest(Multiplier::Auto, TermBound::uniform(u64::MAX, usize::MAX));
    for (count, x) in [(1, 1 << 20), (2, 1 << 44), (3, u64::MAX - 1)] {
        let cap = usize::try_from(
            (four[..count].iter().product::<BigUint>() - 1u8) / BigUint::from(x).pow(2),
        )
        .unwrap();
        for (len, needed) in [(cap, count), (cap + 1, count + 1)] {
            assert_eq!(primes::fewest(Multiplier::Auto, TermBound::uniform(x, len)).len(), needed);
            let engines = if count < 3 { engines() } else { vec![Engine::new()] };
            engines.iter().for_each(|engine| check_constant(engine, x, len, u64::MAX));
        }
    }
}

#[test]
fn both_sides_of_each_number_of_faster_primes() {
    for (count, x) in [(1, 1 << 19), (2, 1 << 42), (3, u64::MAX - 1)] {
        let faster =
            primes::faster(Backend::Avx2, &primes::for_integers(Multiplier::Auto)[..count])
                .unwrap();
        let cap = (faster.iter().product::<BigUint>() - 1u8) / BigUint::from(x).pow(2);
        let cap = usize::try_from(cap).unwrap();
        for len in [cap, cap + 1] {
            let chosen =
                primes::cheapest(Backend::Avx2, Multiplier::Auto, TermBound::uniform(x, len));
            assert_eq!(chosen == faster, len == cap);
            engines().iter().for_each(|engine| check_constant(engine, x, len, u64::MAX));
        }
    }
}

/// The largest term is the constant operand's times the other's sum.
#[test]
fn both_sides_of_the_largest_sum_for_two_primes() {
    let (x, len, usual) = (1 << 45, 400, &primes::for_integers(Multiplier::Auto)[..2]);
    for primes in [usual, primes::faster(Backend::Avx2, usual).unwrap()] {
        let cap = (u128::from(primes[0]) * u128::from(primes[1]) - 1) / u128::from(x);
        let (mean, rest) = ((cap / len) as u64, (cap % len) as u64);
        for extra in [0, rest, rest + 1] {
            let mut uneven = vec![mean; len as usize];
            (uneven[0], uneven[1]) = (mean + mean / 2 + extra, mean - mean / 2);
            check(&engines(), &[x; 401], &uneven, u64::MAX);
        }
    }
}

#[test]
fn long_convolutions_on_threads_and_under_a_memory_limit() {
    for modulus in [998_244_353, 2_013_265_921, 1_000_000_007, 0xFFFF_FFFF_0000_0001] {
        for engine in native_engines() {
            on_threads(3, || check_constant(&engine, modulus - 1, 150_000, modulus));
            check_constant(&engine.with_memory_limit(50_000), modulus - 1, 5_000, modulus);
        }
    }
}

#[test]
fn cyclic_and_negacyclic_of_any_length() {
    let rng = &mut Rng::with_seed(1);
    for (len, modulus) in [0, 1, 2, 7, 64, 100, 257]
        .into_iter()
        .flat_map(|len| [1, 1 << 40, 998_244_353, u64::MAX].map(|modulus| (len, modulus)))
    {
        let (a, b) = (random(rng, len), random(rng, len));
        let linear = naive(&a, &b, modulus);
        let folded = |sign| {
            (0..len)
                .map(|k| {
                    add_mod(
                        linear[k],
                        mul_mod(*linear.get(k + len).unwrap_or(&0), sign, modulus),
                        modulus,
                    )
                })
                .collect::<Vec<_>>()
        };
        for engine in engines() {
            assert_eq!(engine.cyclic(&a, &b, modulus).unwrap(), folded(1));
            assert_eq!(engine.negacyclic(&a, &b, modulus).unwrap(), folded(modulus - 1));
        }
    }
}

/// Those that a transform of the same length serves, with the largest terms of either sign.
#[test]
fn cyclic_and_negacyclic_by_their_own_length() {
    let moduli = [2, 12_289, 998_244_353, 2_013_265_921, 1_000_000_007, 1 << 40, u64::MAX];
    for modulus in moduli {
        for len in [64, 256, 1024, 3 << 10, 4096] {
            let random = random(&mut Rng::with_seed(modulus), len);
            let mut high = vec![modulus - 1; len];
            high[0] = 0;
            for (a, b) in [(&random, &high), (&high, &high), (&high, &high.clone())] {
                let linear = Engine::new().modular(a, b, modulus).unwrap();
                let fold = |sign: u64| -> Vec<u64> {
                    let top =
                        |k: usize| linear.get(len + k).map_or(0, |&x| mul_mod(x, sign, modulus));
                    (0..len).map(|k| add_mod(linear[k], top(k), modulus)).collect()
                };
                let (cyclic, negacyclic) = (fold(1), fold(modulus - 1));
                let pinned =
                    [Multiplier::Int, Multiplier::Double].map(|m| Engine::new().with_multiplier(m));
                let six_step = Engine::new().with_algorithm(Algorithm::SixStep);
                for engine in engines().iter().chain(&pinned).chain([&six_step]) {
                    let case = format!("{len} terms modulo {modulus} on {engine:?}");
                    assert!(engine.cyclic(a, b, modulus).unwrap() == cyclic, "{case}");
                    assert!(engine.negacyclic(a, b, modulus).unwrap() == negacyclic, "{case}");
                    if let Ok(narrow_modulus) = u32::try_from(modulus) {
                        let [a, b] = [a, b]
                            .map(|x| narrow(&x.iter().map(|x| x % modulus).collect::<Vec<_>>()));
                        let result = engine.negacyclic(&a, &b, narrow_modulus).unwrap();
                        assert!(result == narrow(&negacyclic), "{case}");
                    }
                }
            }
        }
    }
}

#[test]
fn prepared_sequences_meet_any_other() {
    let (rng, settings) = (&mut Rng::with_seed(2), all_settings());
    for modulus in [1, 998_244_353, 1_000_000_007, 0xFFFF_FFFF_0000_0001, u64::MAX] {
        for (len, other_len) in [(0, 4), (5, 5), (131, 130), (40, 900), (300, 50)] {
            let terms = random(rng, len);
            let prepared: Vec<_> = settings
                .iter()
                .map(|engine| engine.prepare_modular(&terms, other_len, modulus).unwrap())
                .collect();
            for len in [0, 1, other_len / 2, other_len, other_len + 1, 2 * other_len] {
                let other = random(rng, len);
                let expected = naive(&terms, &other, modulus);
                assert!(
                    prepared.iter().all(|prepared| prepared.convolve(&other).unwrap() == expected),
                    "{len} mod {modulus}"
                );
            }
        }
    }
}

fn check_exact(engines: &[Engine], a: &[i64], b: &[i64]) {
    let term = |k: usize| {
        (0..=k)
            .filter_map(|i| Some(BigInt::from(i128::from(*a.get(i)?) * i128::from(*b.get(k - i)?))))
            .sum::<BigInt>()
    };
    let terms = (0..a.len() + b.len() - 1)
        .map(|index| i128::try_from(term(index)).map_err(|_| Error::TermOverflow { index }));
    let expected: Result<Vec<_>, _> = terms.collect();
    for engine in engines {
        assert!(engine.exact(a, b) == expected, "{} x {} on {engine:?}", a.len(), b.len());
    }
}

#[test]
fn exact_terms_of_every_size() {
    let (rng, settings) = (&mut Rng::with_seed(3), all_settings());
    for shift in [0, 1, 2, 3, 4, 10, 18, 19, 20, 42, 43, 44, 63] {
        for (a_len, b_len) in [(1, 1), (5, 9), (200, 128)] {
            let mut terms = |len| (0..len).map(|_| rng.i64(..) >> shift).collect::<Vec<_>>();
            check_exact(&settings, &terms(a_len), &terms(b_len));
            for extreme in [i64::MIN, i64::MAX] {
                check_exact(
                    &settings,
                    &vec![extreme >> shift; a_len],
                    &vec![i64::MIN >> shift; b_len],
                );
            }
        }
    }
}

#[test]
fn exact_fails_only_beyond_i128() {
    let (min, max, settings) = (i64::MIN, i64::MAX, all_settings());
    for step in [-1, 0, 1] {
        // The middle terms are 2^127 + step and -2^127 + step.
        check_exact(&settings, &[min, min, step], &[1, min, min]);
        check_exact(&settings, &[min, min, min, step], &[1, 2, max, max]);
    }
    assert_eq!(Engine::new().exact(&[min, min, -1], &[1, min, min]).unwrap()[2], i128::MAX);
    assert_eq!(
        Engine::new().exact(&[min, min, 0], &[1, min, min]),
        Err(Error::TermOverflow { index: 2 })
    );
    assert_eq!(Engine::new().exact(&[], &[1]), Ok(vec![]));
}

#[test]
fn exact_tells_signs_apart_at_half_of_the_primes() {
    let half = (primes::for_integers(Multiplier::Auto)[0] / 2) as i64;
    for x in [half - 1, half, half + 1] {
        check_exact(&all_settings(), &[x, -x, 0], &[1]);
    }
}

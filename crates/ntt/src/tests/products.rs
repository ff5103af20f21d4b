//! Big-integer products against num-bigint.

use super::*;
use crate::bigint::mul::PreparedFactor;
use crate::kernel::basecase::{self, MAX_SHORT_LIMBS};
use crate::runtime::Context;
use crate::tuning::{PARALLEL_MIN_BYTES, SIX_STEP_MIN_BYTES};

/// Random, all ones, sparse, runs of ones and zeros, and zero limbs at either end.
pub(super) fn pattern(rng: &mut Rng, kind: usize, len: usize) -> Vec<u64> {
    let mut limbs = random(rng, len);
    for (i, limb) in limbs.iter_mut().enumerate() {
        *limb = match kind % 5 {
            0 => *limb,
            1 => u64::MAX,
            2 => u64::from(*limb % 16 == 0 || i + 1 == len) << (*limb >> 58),
            3 => {
                [0, u64::MAX, u64::MAX, u64::MAX, 1, u64::MAX - 1, u64::MAX, 0][*limb as usize % 8]
            }
            _ if i < len / 4 || i >= len - len / 8 => 0,
            _ => *limb,
        };
    }
    limbs
}

fn check(engines: &[Engine], a: &[u64], b: &[u64]) {
    let mut expected = (big(a) * big(b)).to_u64_digits();
    expected.resize(a.len() + b.len(), 0);
    for engine in engines {
        let mut out = vec![0xBAD; expected.len()];
        engine.mul_into(&mut out, a, b).unwrap();
        assert!(out == expected, "{} x {} on {engine:?}", a.len(), b.len());
    }
}

/// Random and all-ones operands, one more pattern, and a square.
fn check_shapes(engines: &[Engine], shapes: impl IntoIterator<Item = (usize, usize)>) {
    let rng = &mut Rng::with_seed(1);
    for (index, (a_len, b_len)) in shapes.into_iter().enumerate() {
        engines.iter().for_each(dirty_scratch);
        for kind in [0, 1, 2 + index % 3] {
            check(engines, &pattern(rng, kind, a_len), &pattern(rng, kind, b_len));
        }
        let a = pattern(rng, index, a_len.min(b_len));
        check(engines, &a, &a);
    }
}

#[test]
fn every_small_shape() {
    let (engines, rng) = (engines(), &mut Rng::with_seed(2));
    for (a_len, b_len) in (0..48).flat_map(|a| (0..48).map(move |b| (a, b))) {
        for kind in 0..5 {
            check(&engines, &pattern(rng, kind, a_len), &pattern(rng, kind, b_len));
        }
    }
}

#[test]
fn every_small_square() {
    let (engines, rng) = (engines(), &mut Rng::with_seed(8));
    for (len, kind) in (1..130).flat_map(|len| (0..5).map(move |kind| (len, kind))) {
        let a = pattern(rng, kind, len);
        check(&engines, &a, &a);
    }
}

#[test]
fn every_length_to_a_few_hundred() {
    check_shapes(&engines(), (1..=420).flat_map(|len| [(len, len), (421 - len, len)]));
}

#[test]
fn both_sides_of_the_base_case_limits() {
    let shorts = (27..=MAX_SHORT_LIMBS + 2).step_by(5).chain([1, 2, 3, 4, 45, 46, 201, 202]);
    check_shapes(&engines(), shorts.map(|short| (3000, short)));
}

#[test]
fn karatsuba_at_its_most_lopsided_and_its_longest() {
    let shapes = (16..74).chain([127, 128, 129, 144, 145, 200, 201, 400, 401, MAX_SHORT_LIMBS]);
    let rng = &mut Rng::with_seed(7);
    for (index, short) in shapes.enumerate() {
        for long in [short, short + 1, 2 * short - 2, 2 * short - 1, 2 * short, 3 * short - 1] {
            let (a, b) = (pattern(rng, index, long), pattern(rng, index + long, short));
            for isa in engines().iter().filter(|engine| engine.backend() != Backend::Avx512) {
                for (a, b) in [(&a, &b), (&b, &b)] {
                    let mut out = vec![0xBAD; a.len() + b.len()];
                    basecase::multiply(isa.settings.isa().unwrap(), &mut out, a, b);
                    assert!(big(&out) == big(a) * big(b), "{long} x {short} on {isa:?}");
                }
            }
        }
    }
}

#[test]
fn a_base_case_in_pieces() {
    let long = crate::tuning::UNREPORTED_LIMBS;
    check_shapes(&native_engines(), [(long + 1, 1), (long + 3, 31), (2 * long + 40, 50)]);
}

#[test]
fn both_sides_of_every_power_of_two() {
    let lens = (7..=13).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
    check_shapes(
        &engines(),
        lens.flat_map(|len| [(len, len), (len, len + 1), (len + len / 2, len / 2 + 1)]),
    );
}

#[test]
fn every_truncation() {
    for algorithm in [Algorithm::Radix2, Algorithm::SixStep] {
        let engines: Vec<_> =
            engines().into_iter().map(|engine| engine.with_algorithm(algorithm)).collect();
        check_shapes(
            &engines,
            (2048..=4096)
                .step_by(64)
                .map(|total| (total / 2 + total % 192, total / 2 - total % 192)),
        );
    }
}

#[test]
fn lopsided_shapes() {
    check_shapes(
        &engines(),
        [(20_000, 130), (300, 9_999), (30_001, 1_000), (12_000, 3_000), (8_190, 257)],
    );
}

#[test]
fn every_multiplier_with_every_algorithm() {
    check_shapes(
        &all_settings(),
        [(1, 1), (2, 70), (64, 65), (130, 130), (700, 520), (1_030, 1_030), (2_500, 40)],
    );
}

/// The oracle is too slow here, so products are checked modulo a prime that no transform uses.
pub(super) fn check_modulo_a_prime(engine: &Engine, a: &[u64], b: &[u64]) {
    const PRIME: u64 = u64::MAX - 58;
    let residue = |limbs: &[u64]| {
        limbs.iter().rfold(0, |high, &limb| add_mod(mul_mod(high, 59, PRIME), limb, PRIME))
    };
    let product = engine.mul(a, b).unwrap();
    assert_eq!(
        residue(&product),
        mul_mod(residue(a), residue(b), PRIME),
        "{} x {} on {engine:?}",
        a.len(),
        b.len()
    );
}

#[test]
fn large_products_on_any_number_of_threads() {
    let rng = &mut Rng::with_seed(3);
    let edges = [PARALLEL_MIN_BYTES / 16, 1 << 15, 1 << 16];
    let balanced =
        edges.into_iter().flat_map(|len| [(len, len), (len + 1, len + 1), (len + len / 3, len)]);
    for (index, (a_len, b_len)) in balanced
        .chain([(150_000, 400), (200_000, 20_000), (SIX_STEP_MIN_BYTES / 16 * 7 / 8, 500_000)])
        .enumerate()
    {
        let (a, b) = (pattern(rng, index % 2, a_len), pattern(rng, index % 4, b_len));
        for (threads, engine) in [1, 2, 7]
            .into_iter()
            .flat_map(|threads| native_engines().into_iter().map(move |engine| (threads, engine)))
        {
            on_threads(threads, || check_modulo_a_prime(&engine, &a, &b));
        }
        on_threads(3, || check_modulo_a_prime(&Engine::new(), &a, &a));
        check_modulo_a_prime(&Engine::new().with_algorithm(Algorithm::Radix2), &a, &b);
    }
}

/// Whole, truncated, mended and lopsided, into buffers at every distance from a cache line.
#[test]
fn frugal_products_borrow_the_result_and_park_a_prime() {
    let rng = &mut Rng::with_seed(9);
    let shapes = [(8192, 8192), (6700, 6701), (8500, 8400), (11_000, 5000)];
    for (engine, multiplier) in
        engines().iter().flat_map(|e| [(e, Multiplier::Auto), (e, Multiplier::Int)])
    {
        let engine = engine.clone().with_multiplier(multiplier).with_algorithm(Algorithm::SixStep);
        for (index, (n, m)) in shapes.into_iter().enumerate() {
            let (a, b) = (pattern(rng, index, n), pattern(rng, index % 2, m));
            let (mut out, offset) = (vec![u64::MAX; n + m + 8], rng.usize(..8));
            let out = &mut out[offset..][..n + m];
            dirty_scratch(&engine);
            on_threads(1 + index % 3, || engine.mul_into(out, &a, &b)).unwrap();
            assert!(big(out) == big(&a) * big(&b), "{n} x {m} on {engine:?}");
        }
    }
    // With the operands and the result, that is under 5.3 times the result.
    for engine in engines().into_iter().map(|engine| engine.with_threads(2)) {
        for n in [3_000_000, 1 << 22, 6_878_658, 13_757_317] {
            let scratch = engine.mul_strategy(n, n).unwrap().method_scratch_bytes();
            assert!(scratch < 16 * n * 325 / 100, "{scratch} bytes for {n} limbs on {engine:?}");
        }
    }
}

#[test]
fn a_memory_limit_splits_the_work() {
    for limit in [24_000, 60_000, 150_000] {
        let limited: Vec<_> = engines()
            .into_iter()
            .flat_map(|engine| {
                ALGORITHMS.map(|algorithm| {
                    engine.clone().with_algorithm(algorithm).with_memory_limit(limit)
                })
            })
            .collect();
        for engine in &limited {
            assert!(engine.mul_strategy(3_000, 2_000).unwrap().scratch_bytes() <= limit);
        }
        check_shapes(&limited, [(3_000, 2_000), (5_000, 300)]);
    }
}

#[test]
fn prepared_operands_meet_any_other() {
    let rng = &mut Rng::with_seed(4);
    for (len, other_len) in
        [(0, 5), (5, 0), (20, 20), (300, 300), (520, 515), (200, 3_000), (1_500, 250)]
    {
        for (index, engine) in
            all_settings().into_iter().chain([Engine::new().with_memory_limit(20_000)]).enumerate()
        {
            let operand = pattern(rng, index, len);
            let prepared = engine.prepare_mul(&operand, other_len).unwrap();
            for len in [
                0,
                1,
                other_len / 2,
                other_len.saturating_sub(8),
                other_len,
                other_len + 1,
                2 * other_len,
            ] {
                let other = pattern(rng, index, len);
                assert!(
                    big(&prepared.mul(&other).unwrap()) == big(&operand) * big(&other),
                    "{len} on {engine:?}"
                );
            }
        }
    }
}

#[test]
fn middle_products_are_at_most_one_short() {
    let rng = &mut Rng::with_seed(5);
    for engine in all_settings().into_iter().chain([Engine::new().with_memory_limit(20_000)]) {
        for kind in 0..12 {
            let (len, other_len) = (rng.usize(1..700), rng.usize(1..1_500));
            let start = rng.usize(..len + other_len);
            let wanted = start..rng.usize(start + 1..=len + other_len);
            let shorter = other_len - rng.usize(..other_len) * (kind % 2);
            let (a, b) = (pattern(rng, kind, len), pattern(rng, kind, shorter));
            let mut out = vec![0xBAD; wanted.len()];
            let middle = |cx: Context| {
                PreparedFactor::middle(cx, (&a).into(), other_len, wanted.clone())?
                    .mul_into(cx, &mut out, &b)
            };
            engine.call(middle).unwrap();
            let modulus = BigUint::from(1u8) << (64 * out.len());
            let shortfall =
                (((big(&a) * big(&b)) >> (64 * start)) + &modulus - big(&out)) % modulus;
            assert!(shortfall.bits() <= 1, "{wanted:?} of {len} x {shorter} on {engine:?}");
        }
    }
}

/// The top limbs have no modulus to hide in: a product that wrapped below zero would fill them with
/// ones. The operands are the least of their lengths, or zero, against every amount of wrapping.
#[test]
fn a_middle_product_never_wraps_below_zero() {
    let least = |len: usize| [vec![0; len - 1], vec![1]].concat();
    for engine in engines() {
        for (len, start) in [300, 384, 512].into_iter().flat_map(|n| [(n, n), (n, 2 * n - 2)]) {
            for a in [least(len), vec![u64::MAX; len], vec![0; len]] {
                let middle = engine
                    .call(|cx| PreparedFactor::middle(cx, (&a).into(), len, start..2 * len))
                    .unwrap();
                for used in (0..=len).filter(|used| used % 37 == 0 || used + 3 > len || *used < 3) {
                    let mut b = vec![0; len];
                    b[..used].last_mut().into_iter().for_each(|top| *top = 1);
                    let mut out = vec![0xBAD; 2 * len - start];
                    engine.call(|cx| middle.mul_into(cx, &mut out, &b)).unwrap();
                    let (exact, found) = ((big(&a) * big(&b)) >> (64 * start), big(&out));
                    assert!(found <= exact && exact <= found + 1u8, "{used} of {len}: {engine:?}");
                }
            }
        }
    }
}

/// A plan's bound holds only for the lengths that it was made for.
#[test]
fn a_middle_product_with_a_longer_operand_than_planned_is_still_right() {
    for engine in engines().into_iter().chain([Engine::new().with_multiplier(Multiplier::Int)]) {
        let (a, too_long, mut out) = (vec![u64::MAX; 1000], vec![u64::MAX; 1400], [0; 500]);
        let middle = |cx: Context| {
            PreparedFactor::middle(cx, (&a).into(), 1000, 1000..1500)?
                .mul_into(cx, &mut out, &too_long)
        };
        engine.call(middle).unwrap();
        let exact = big(&(big(&a) * big(&too_long)).to_u64_digits()[1000..1500]);
        assert!((exact - big(&out)).bits() <= 1, "{engine:?}");
    }
}

#[test]
fn each_pinned_method_runs_and_is_exact() {
    let shapes = [
        (1, 1),
        (2, 70),
        (33, 32),
        (130, 130),
        (700, 520),
        (1_300, 1_290),
        (4_000, 3),
        (5_000, 700),
    ];
    for method in METHODS {
        let engines =
            Vec::from_iter(engines().into_iter().map(|engine| engine.with_method(method)));
        check_shapes(&engines, shapes);
        for (engine, (a_len, b_len)) in
            engines.iter().flat_map(|engine| shapes.map(|lens| (engine, lens)))
        {
            let can_run =
                method != Method::FloatingPoint || cfg!(any(target_arch = "x86_64", neon));
            let expected = if can_run { method } else { Method::Primes };
            assert_eq!(engine.mul_strategy(a_len, b_len).unwrap().method(), expected);
        }
    }
    let pinned = Engine::new().with_method(Method::FloatingPoint);
    assert_eq!(pinned.mul_strategy(1 << 22, 1 << 22).unwrap().method(), Method::Primes);
}

#[test]
fn decimal_products() {
    let rng = &mut Rng::with_seed(6);
    let settings = all_settings();
    for (a_len, b_len) in [(1, 1), (18, 19), (20, 38), (1_216, 1_217), (9_000, 7), (6_000, 5_000)] {
        for digits in ["0123456789", "9", "0000000001", "0"] {
            let mut text = |len| {
                (0..len)
                    .map(|_| rng.choice(digits.chars().collect::<Vec<_>>()).unwrap())
                    .collect::<String>()
            };
            let (a, b) = (text(a_len), text(b_len));
            let expected =
                (a.parse::<BigUint>().unwrap() * b.parse::<BigUint>().unwrap()).to_string();
            for engine in &settings {
                assert!(
                    engine.mul_decimal(&a, &b).unwrap() == expected,
                    "{a_len} x {b_len} on {engine:?}"
                );
            }
        }
    }
}

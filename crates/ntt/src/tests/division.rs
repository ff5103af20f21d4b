//! Quotients and roots. Each case is built by num-bigint from its answer.

use super::products::pattern;
use super::*;
use crate::kernel::limbs::division::MAX_LIMBS;
use crate::tuning::{
    DIV_STACK_LIMBS, DIV_UNREPORTED_AREA, DIV_UNREPORTED_LIMBS, SHORT_QUOTIENT_MIN_SKIPPED_LIMBS,
    division_limits,
};

fn power_of_two(bits: usize) -> BigUint {
    BigUint::from(1u8) << bits
}

/// Numbers of just `len` limbs: random, all ones, a power of two and its neighbours, with a top limb
/// of 1, and with runs of ones and zeros.
fn awkward(rng: &mut Rng, len: usize) -> [BigUint; 8] {
    let power = power_of_two(64 * len - rng.usize(1..63));
    let mut below = |kind: usize| big(&pattern(rng, kind, len - 1));
    [
        below(0) + &power,
        power_of_two(64 * len) - 1u8,
        below(0) + power_of_two(64 * len - 64),
        below(1) + power_of_two(64 * len - 1),
        below(3) + &power,
        &power + 1u8,
        &power - 1u8,
        power,
    ]
}

/// Every awkward divisor, with `quotients` awkward quotients each.
fn check_division(engine: &Engine, [quotient_len, len]: [usize; 2], quotients: usize) {
    let rng = &mut Rng::with_seed((quotient_len * 1_000_003 + len) as u64);
    for (index, d) in awkward(rng, len).into_iter().enumerate() {
        let (d_limbs, all) = (d.to_u64_digits(), awkward(rng, quotient_len));
        let divisor = engine.divisor(&d_limbs).unwrap();
        let others = all.iter().cycle().skip(index + rng.usize(..8)).take(quotients - 1);
        for q in others.chain([&all[1]]) {
            let product = q * &d;
            for r in [BigUint::ZERO, &d - 1u8, big(&random(rng, len)) % &d] {
                let a = (&product + &r).to_u64_digits();
                let expected = Ok((q.to_u64_digits(), r.to_u64_digits()));
                let case = || format!("{quotient_len} by {len}, divisor {index}, on {engine:?}");
                assert!(engine.div_rem(&a, &d_limbs) == expected, "{}", case());
                assert!(divisor.div_rem(&a) == expected, "prepared, {}", case());
            }
        }
    }
}

/// Perfect squares, both their neighbours, and a number between two of them.
fn check_roots(engine: &Engine, len: usize) {
    let rng = &mut Rng::with_seed(len as u64);
    for (index, root) in awkward(rng, len).into_iter().enumerate() {
        let (square, most) = (&root * &root, &root * 2u8);
        for r in [BigUint::ZERO, 1u8.into(), big(&random(rng, len + 1)) % &most, most] {
            let result = engine.sqrt_rem(&(&square + &r).to_u64_digits());
            let expected = Ok((root.to_u64_digits(), r.to_u64_digits()));
            assert!(result == expected, "root {index} of {len} limbs on {engine:?}");
        }
    }
}

fn around(limit: usize) -> [usize; 3] {
    [limit - 1, limit, limit + 1]
}

#[test]
fn short_divisions_of_every_shape() {
    for engine in engines() {
        for len in (1..=2 * MAX_LIMBS + 2).chain(around(DIV_STACK_LIMBS)) {
            for quotient_len in (1..=len + 2).chain(around(DIV_UNREPORTED_LIMBS - len)) {
                check_division(&engine, [quotient_len, len], 2);
            }
        }
    }
}

/// Limbs next to 0, 2^63 and 2^64 reach the corrections that random ones take once in 2^64 steps.
#[test]
fn extreme_limbs_agree_with_num_bigint() {
    const LIMBS: [u64; 8] = [0, 1, 2, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, !1, !0];
    let (engine, rng) = (Engine::new(), &mut Rng::with_seed(1));
    for round in 0..60_000 {
        let (most, choices) = (if round % 8 == 0 { 40 } else { 5 }, rng.u8(1..));
        let mut number = |most: usize| -> Vec<u64> {
            let len = rng.usize(..=most);
            let picks = std::iter::repeat_with(|| rng.usize(..8)).filter(|i| choices >> i & 1 == 1);
            picks.take(len).map(|index| LIMBS[index]).collect()
        };
        let (a, d) = (number(2 * most), number(most));
        let (big_a, big_d) = (big(&a), big(&d));
        let expected = match big_d.bits() {
            0 => Err(crate::Error::DivisionByZero),
            _ => Ok(((&big_a / &big_d).to_u64_digits(), (&big_a % &big_d).to_u64_digits())),
        };
        assert_eq!(engine.div_rem(&a, &d), expected, "{a:x?} / {d:x?}");
        let (root, remainder) = engine.sqrt_rem(&a).unwrap();
        let (root, remainder) = (big(&root), big(&remainder));
        assert!(&root * &root + &remainder == big_a && remainder <= root * 2u8, "{a:x?}");
    }
}

#[test]
fn division_on_both_sides_of_every_threshold() {
    for engine in engines() {
        let limits = division_limits(engine.backend());
        let long = limits.blocks_mean_len.pow(2) / limits.blocks + 9;
        let shapes = [
            around(limits.blocks_mean_len).map(|len| [len, len]),
            around(limits.blocks).map(|len| [len, len]),
            around(limits.blocks).map(|len| [long, len]),
            around(limits.short_block).map(|len| [len, limits.blocks + 1]),
            around(limits.newton_precision - 2).map(|len| [len, len.max(limits.blocks)]),
            around(SHORT_QUOTIENT_MIN_SKIPPED_LIMBS + 3).map(|len| [1, len]),
            around(SHORT_QUOTIENT_MIN_SKIPPED_LIMBS + 300).map(|len| [100, len]),
            around(DIV_UNREPORTED_AREA / 64).map(|len| [len, 64]),
        ];
        shapes.into_iter().flatten().for_each(|shape| check_division(&engine, shape, 2));
    }
}

#[test]
fn roots_on_both_sides_of_every_threshold() {
    for engine in engines() {
        let limits = division_limits(engine.backend());
        let starts = (2..=5).map(|blocks| blocks * 2 * (limits.sqrt_start - 1));
        let lens =
            [limits.sqrt].into_iter().chain(starts.filter(|&len| len < 3000)).flat_map(around);
        (1..70).chain(lens).for_each(|len| check_roots(&engine, len));
    }
}

/// Transforms that are a little too short, just right and too long, and blocks of every number.
#[test]
fn long_divisions_and_roots_around_a_power_of_two() {
    for engine in native_engines() {
        for len in [2047, 2048, 2049, 2600, 3400] {
            check_division(&engine, [len, len], 1);
            check_roots(&engine, len);
        }
        for shape in [[9000, 1024], [1500, 4096], [1600, 7000]] {
            check_division(&engine, shape, 1);
        }
    }
}

#[test]
fn every_setting_divides_and_takes_roots() {
    let rng = &mut Rng::with_seed(2);
    let limited = [20_000, 100_000].map(|bytes| Engine::new().with_memory_limit(bytes));
    for engine in all_settings().into_iter().chain(limited) {
        let limits = division_limits(engine.backend());
        let len = limits.blocks_mean_len.max(limits.sqrt) + rng.usize(2..500);
        let (a, d) = (random(rng, 2 * len), random(rng, len));
        dirty_scratch(&engine);
        let (q, r) = engine.div_rem(&a, &d).unwrap();
        assert!(big(&q) * big(&d) + big(&r) == big(&a) && big(&r) < big(&d), "{engine:?}");
        let (s, r) = engine.sqrt_rem(&a).unwrap();
        assert!(big(&s).pow(2) + big(&r) == big(&a) && big(&r) <= big(&s) * 2u8, "{engine:?}");
    }
}

//! Bad input gets an error that names its cause.

use ntt::{Backend, Engine, Error, Multiplier, Plan, bigint, convolution, find_primes};
use std::fmt::Debug;
use std::process::Command;

#[track_caller]
fn assert_message<T: Debug>(result: ntt::Result<T>, expected: &str) {
    assert_eq!(result.unwrap_err().to_string(), expected);
}

#[test]
fn wrong_lengths() {
    let wrong = |expected, actual| Err(Error::WrongLength { expected, actual });
    let mut out = [7; 3];
    assert_eq!(bigint::mul_into(&mut out, &[1], &[1]), wrong(2, 3));
    assert_eq!(bigint::mul_into(&mut out, &[1, 0, 0], &[1]), wrong(4, 3));
    assert_eq!(bigint::square_into(&mut out, &[1]), wrong(2, 3));
    assert_eq!(bigint::Prepared::new(&[1], 1).unwrap().mul_into(&mut out, &[1]), wrong(2, 3));
    assert_eq!(convolution::cyclic(&[1], &[1, 2], 5u32).map(drop), wrong(1, 2));
    assert_eq!(convolution::negacyclic(&[1, 2], &[], 5u64).map(drop), wrong(2, 0));

    let plan = Plan::<u64>::cyclic(4, 17).unwrap();
    for step in [Plan::forward, Plan::inverse, Plan::forward_bitrev, Plan::inverse_bitrev] {
        assert_eq!(step(&plan, &mut out), wrong(4, 3));
        assert_eq!(step(&plan, &mut [0; 8]), wrong(4, 8));
    }
    assert_eq!(plan.mul_pointwise(&mut out, &[0; 4]), wrong(4, 3));
    assert_eq!(plan.mul_pointwise(&mut [0; 4], &out), wrong(4, 3));
    assert_eq!(plan.mul_accumulate(&mut [0; 4], &out, &[0; 4]), wrong(4, 3));
    assert_eq!(plan.forward_batch(&mut out), Err(Error::WrongBatchLength { len: 4, actual: 3 }));
    assert_eq!(out, [7; 3]);
}

#[test]
fn absurd_lengths() {
    let engine = Engine::new();
    for len in [usize::MAX, usize::MAX / 2 + 1, usize::MAX / 8 + 1] {
        let results = [
            engine.mul_strategy(len, len).map(drop),
            engine.mul_strategy(1, len).map(drop),
            engine
                .mul_decimal_strategy(len, len)
                .map(drop)
                .and(engine.mul_strategy(len, 0).map(drop)),
            engine.prepare_mul(&[1; 100], len).map(drop),
            engine.prepare_modular(&[1; 100], len, 7u32).map(drop),
            Plan::<u64>::cyclic(len / 2 + len % 2, 0xFFFF_FFFF_0000_0001).map(drop),
        ];
        for result in results {
            assert!(matches!(result, Err(Error::TooLong { .. })), "{len}: {result:?}");
        }
    }
}

#[test]
fn the_longest_lengths_are_planned_without_overflow() {
    let Err(Error::TooLong { limit, .. }) = Engine::new().mul_strategy(usize::MAX, 1) else {
        panic!()
    };
    for multiplier in [Multiplier::Auto, Multiplier::Int, Multiplier::LogTable] {
        for short in [200, limit / 100, limit / 2] {
            let engine = Engine::new().with_multiplier(multiplier);
            assert!(engine.mul_strategy(limit - short, short).unwrap().scratch_bytes() > 0);
        }
    }
}

#[test]
fn a_memory_limit_that_nothing_fits() {
    let (engine, a) = (Engine::new().with_memory_limit(100), [u64::MAX; 1000]);
    let Err(Error::MemoryLimit { needed, limit: 100 }) = engine.square(&a) else { panic!() };
    assert!(matches!(engine.wrapping(&a, &a), Err(Error::MemoryLimit { .. })));
    assert_eq!(engine.with_memory_limit(needed).square(&a), bigint::square(&a));
}

#[test]
fn unfit_moduli_and_roots() {
    let zero = "the modulus is 0, and must be at least 1";
    assert_message(convolution::modular(&[1], &[1], 0u32), zero);
    assert_message(convolution::modular(&[], &[], 0u64), zero);
    assert_message(convolution::cyclic(&[1], &[1], 0u64), zero);
    assert_message(convolution::Prepared::new(&[1], 1, 0u64), zero);

    for composite in [0, 1, 33, 3_215_031_751] {
        assert_message(
            Plan::<u32>::cyclic(2, composite),
            &format!("modulus {composite} is not prime"),
        );
    }
    let missing = "no root of unity of order 32 modulo 17: the order must divide 16";
    assert_message(Plan::<u32>::cyclic(32, 17), missing);
    assert_message(Plan::<u64>::negacyclic(16, 17), missing);
    assert_message(
        Plan::<u32>::cyclic(0, 13),
        "transform length 0 is too short: it must be at least 1",
    );
    let missing = "no root of unity of order 5 modulo 13: the order must divide 12";
    assert_message(Plan::<u32>::cyclic(5, 13), missing);
    for (len, root) in [(4, 0), (4, 1), (4, 2), (4, 16), (1, 16)] {
        let message = format!("{root} is not a primitive root of unity of order {len} modulo 17");
        assert_message(Engine::new().cyclic_plan(len, 17u32, Some(root)), &message);
    }
    assert_message(
        Engine::new().with_multiplier(Multiplier::LogTable).cyclic_plan(4, 65_537u32, None),
        "prime 65537 is over the log-table multiplier's limit of 65535",
    );
    assert_message(
        find_primes(65, 4).map(drop),
        "a prime size of 65 bits is outside the range 2 to 64",
    );
}

#[test]
fn bad_decimal_text() {
    assert_eq!(bigint::mul_decimal("", "1"), Err(Error::NoDigits));
    assert_message(bigint::mul_decimal("0", "12.5"), "'.' at byte 2 is not a digit in radix 10");
}

#[test]
fn a_back_end_that_the_cpu_lacks() {
    let foreign = if cfg!(target_arch = "aarch64") { Backend::Avx2 } else { Backend::Neon };
    assert_eq!(
        Engine::new().with_backend(foreign).map(drop),
        Err(Error::UnavailableBackend { backend: foreign })
    );
}

/// The variable is read once per process, so each value gets a child, which prints what it saw.
#[test]
fn the_environment_caps_the_back_end() {
    if std::env::var_os("NTT_TEST_CHILD").is_some() {
        return println!(
            "saw {} {:?}",
            Engine::new().backend(),
            bigint::mul(&[2], &[3]).map_err(|error| error.to_string())
        );
    }
    let refusal =
        r#"saw scalar Err("NTT_BACKEND is \"sse\", but must be scalar, neon, avx2 or avx512")"#;
    for (value, expected) in [
        ("scalar", "saw scalar Ok([6])"),
        ("SCALAR ", "saw scalar Ok([6])"),
        ("", " Ok([6])"),
        ("sse", refusal),
    ] {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .args(["the_environment", "--nocapture"])
            .env("NTT_TEST_CHILD", "1")
            .env("NTT_BACKEND", value);
        let printed = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert!(printed.contains(expected), "{value:?}: {printed}");
    }
}

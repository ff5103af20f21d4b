//! Sums and shifts against num-bigint, and what division, roots and powers refuse.

use ntt::bigint::{Divisor, div_rem, mul_mod_mersenne, pow, product, shl, shr, sqrt_rem, sub};
use ntt::{Engine, Error};
use num_bigint::BigUint;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

fn big(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

fn random(len: usize) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u64(..)).collect()
}

/// Random, all ones and a power of two, each with high zeros too.
fn samples() -> Vec<Vec<u64>> {
    let of_len = |len| [random(len), vec![u64::MAX; len], [vec![0; len], vec![1]].concat()];
    let trimmed = [0, 1, 2, 7, 8, 9, 30].into_iter().flat_map(of_len);
    trimmed.flat_map(|limbs| [[&limbs[..], &[0, 0]].concat(), limbs]).collect()
}

#[test]
fn sums_differences_and_order() {
    let (engine, samples) = (Engine::new(), samples());
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let (x, y) = (big(a), big(b));
        assert_eq!(engine.add(a, b), Ok((&x + &y).to_u64_digits()));
        assert_eq!(engine.cmp(a, b), x.cmp(&y));
        let difference = (x >= y).then(|| (x - y).to_u64_digits());
        assert_eq!(engine.sub(a, b), difference.ok_or(Error::Negative { what: "difference" }));
    }
}

#[test]
fn shifts() {
    let engine = Engine::new();
    for a in samples() {
        for bits in (0..130).chain([575, 576, 577, 5000]) {
            assert_eq!(engine.shl(&a, bits), Ok((big(&a) << bits).to_u64_digits()));
            assert_eq!(engine.shr(&a, bits), Ok((big(&a) >> bits).to_u64_digits()));
        }
        assert_eq!(shr(&a, u64::MAX), Ok(vec![]));
    }
    assert_eq!(shl(&[0], u64::MAX), Ok(vec![]));
    assert!(matches!(shl(&[1], u64::MAX), Err(Error::TooLong { .. })));
}

#[test]
fn refusals_name_their_cause() {
    for zero in [&[][..], &[0], &[0; 100]] {
        assert_eq!(div_rem(&[1], zero), Err(Error::DivisionByZero));
        assert_eq!(div_rem(zero, zero), Err(Error::DivisionByZero));
        assert_eq!(Divisor::new(zero).err(), Some(Error::DivisionByZero));
        assert_eq!(mul_mod_mersenne(zero, &[1], 0), Err(Error::ZeroModulus));
    }
    let message = sub(&[1], &[2]).unwrap_err().to_string();
    assert_eq!(message, "the difference is negative, and must be at least 0");
}

#[test]
fn a_power_that_is_too_large_is_refused_before_any_work() {
    let worked = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&worked);
    let engine = Engine::new().with_observer(move |_| {
        flag.store(true, Relaxed);
        ControlFlow::Break(())
    });
    for base in [&[2][..], &[3], &[6], &[0, 1], &random(1000)] {
        for exponent in [1 << 43, 1 << 58, 1 << 63, u64::MAX] {
            assert!(matches!(engine.pow(base, exponent), Err(Error::TooLong { .. })));
        }
    }
    let limited = engine.with_memory_limit(100).pow(&[3], 1 << 28);
    assert!(matches!(limited, Err(Error::MemoryLimit { .. })));
    assert!(!worked.load(Relaxed));
}

#[test]
fn huge_arguments_with_small_results_are_no_trouble() {
    assert_eq!([pow(&[0], u64::MAX), pow(&[1, 0], u64::MAX)], [Ok(vec![]), Ok(vec![1])]);
    assert_eq!(mul_mod_mersenne(&[6], &[7], u64::MAX), Ok(vec![42]));
    assert_eq!(mul_mod_mersenne(&[6; 500], &[7; 500], 1 << 62), product(&[[6; 500], [7; 500]]));
    assert_eq!(mul_mod_mersenne(&[1; 100_000], &[1], 64), Ok(vec![100_000]));
    assert_eq!(sqrt_rem(&[0; 1000]), Ok((vec![], vec![])));
}

#[test]
fn a_memory_limit_that_no_product_meets_is_an_error() {
    let (engine, a, d) = (Engine::new().with_memory_limit(100), random(16_000), random(8192));
    let errors = [
        engine.div_rem(&a, &d).err(),
        engine.divisor(&d).err(),
        engine.sqrt_rem(&a).err(),
        engine.pow(&d, 3).err(),
        engine.mul_mod_mersenne(&a, &d, 64 * 8192).err(),
        engine.product(&[&a, &d]).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::MemoryLimit { limit: 100, .. })), "{error:?}");
    }
}

#[test]
fn a_short_remainder_does_not_keep_the_dividends_memory() {
    let (_, remainder) = div_rem(&random(100_000), &random(3)).unwrap();
    assert!(remainder.capacity() < 300);
}

#[test]
fn threads_share_a_divisor() {
    let (a, d) = (random(40_000), random(20_000));
    let divisor = Divisor::new(&d).unwrap();
    let expected = Engine::new().with_threads(1).div_rem(&a, &d);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert!(divisor.div_rem(&a) == expected));
        }
    });
}

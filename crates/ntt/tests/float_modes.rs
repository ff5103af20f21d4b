//! A host that has changed the floating-point modes gets exact results, and its modes back.
#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#![allow(unsafe_code)]

use modmath_core::{DoubleModulus, IntModulus, Modulus};
use ntt::{Backend, Engine, Multiplier};
use std::arch::asm;
use std::hint::black_box;

/// MXCSR: down, up, to zero, flushing to zero, every trap, and the default with no flag raised.
#[cfg(target_arch = "x86_64")]
const MODES: [u64; 6] = [0x3F80, 0x5F80, 0x7F80, 0x9FC0, 0x4000, 0x1F80];
/// FPCR likewise. A CPU without traps ignores those bits.
#[cfg(target_arch = "aarch64")]
const MODES: [u64; 6] = [2 << 22, 1 << 22, 3 << 22, 1 << 24, 0x40_9F00, 0];

/// Does what `fesetenv` does in a host written in C, and returns the state before.
fn swap_state(new: u64) -> u64 {
    let mut old = 0u64;
    // SAFETY: both are locals. The test itself does no floating-point arithmetic.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const new)
    };
    // SAFETY: every program may write this register, and the test does no floating-point arithmetic.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        asm!("mrs {}, fpcr", "msr fpcr, {}", inout(reg) old, in(reg) new)
    };
    old
}

fn in_modes<T>(modes: u64, work: impl FnOnce() -> T) -> T {
    let before = swap_state(modes);
    let set = swap_state(modes);
    let result = black_box(black_box(work)());
    assert_eq!(swap_state(before), set, "the state after a call");
    result
}

fn terms(len: usize) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u64(..)).collect()
}

fn every_kind_of_call(engine: &Engine, len: usize) -> ntt::Result<Vec<Vec<u64>>> {
    let (a, b, prime) = (terms(len), terms(len + 1), 8181 << 36 | 1);
    let (mut spectrum, mut short) = (terms(3 << 8), terms(8));
    let plan = engine.cyclic_plan(spectrum.len(), prime, None)?;
    plan.forward(&mut spectrum)?;
    plan.mul_pointwise(&mut spectrum, &a[..3 << 8])?;
    engine.negacyclic_plan(8, prime, None)?.inverse(&mut short)?;
    let text = engine.to_str_radix(&a, 10)?;
    Ok(vec![
        engine.mul(&a, &b)?,
        engine.mul(&a[..40], &b[..30])?,
        engine.prepare_mul(&a, b.len())?.mul(&b)?,
        engine.div_rem(&a, &b[len / 2..])?.1,
        engine.div_rem(&a[..40], &b[..30])?.1,
        engine.divisor(&b[..30])?.div_rem(&a[..40])?.1,
        engine.sqrt_rem(&a)?.1,
        engine.pow(&[3], 40 * len as u64)?,
        engine.mul_mod_mersenne(&a, &b, 1 << 15)?,
        engine.modular(&a, &b, u64::MAX - 58)?,
        engine.prepare_modular(&a, b.len(), prime)?.convolve(&b)?,
        engine.from_str_radix(&engine.mul_decimal(&text, &text)?, 10)?,
        vec![engine.mul_strategy(len, len)?.scratch_bytes() as u64],
        spectrum,
        short,
    ])
}

#[test]
fn on_every_back_end() {
    for backend in Backend::available() {
        for multiplier in [Multiplier::Auto, Multiplier::Double] {
            let engine =
                || Engine::new().with_backend(backend).unwrap().with_multiplier(multiplier);
            let expected = every_kind_of_call(&engine(), 1500).unwrap();
            for modes in MODES {
                let results = in_modes(modes, || every_kind_of_call(&engine(), 1500));
                assert!(results.unwrap() == expected, "{backend}, {multiplier}, {modes:#x}");
            }
        }
    }
}

#[test]
fn on_pool_threads() {
    let (a, b) = (terms(40_000), terms(30_000));
    let expected = Engine::new().with_threads(1).mul(&a, &b).unwrap();
    for modes in MODES {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        pool.broadcast(|_| swap_state(modes));
        let set = pool.broadcast(|_| swap_state(modes));
        for backend in Backend::available() {
            let engine = Engine::new().with_backend(backend).unwrap();
            assert!(pool.install(|| engine.mul(&a, &b)).unwrap() == expected, "{backend}");
        }
        assert_eq!(pool.broadcast(|_| swap_state(MODES[5])), set);
    }
}

/// Single products cannot afford the switch: they are exact in any mode, but may raise a flag.
#[test]
fn the_scalar_multipliers() {
    let words = terms(2000);
    for modulus in [3u64, (1 << 31) - 1, (1 << 52) / 5, (1 << 52) / 5 + 1, (1 << 52) - 1] {
        let near_top = (1..40).map(|below| modulus.saturating_sub(below));
        let a: Vec<u64> = words.iter().map(|word| word % modulus).chain(near_top).collect();
        let b: Vec<u64> = a[1..].iter().chain([&(modulus - 1)]).copied().collect();
        let product = |(&a, &b): (&u64, &u64)| u128::from(a) * u128::from(b) % u128::from(modulus);
        let expected: Vec<u64> = a.iter().zip(&b).map(|pair| product(pair) as u64).collect();
        for modes in &MODES[..4] {
            let before = swap_state(*modes);
            let double = black_box(DoubleModulus::new(black_box(modulus) as f64).unwrap());
            let pairs = black_box(&a).iter().zip(&b);
            let doubles = pairs.clone().map(|(&a, &b)| double.mul(a as f64, b as f64) as u64);
            let doubles: Vec<u64> = black_box(doubles.collect());
            let ints = u32::try_from(modulus).ok().map(|modulus| {
                let int = IntModulus::new(black_box(modulus)).unwrap();
                black_box(
                    pairs.map(|(&a, &b)| int.mul(a as u32, b as u32).into()).collect::<Vec<u64>>(),
                )
            });
            swap_state(before);
            assert!(doubles == expected && ints.is_none_or(|ints| ints == expected), "{modulus}");
        }
    }
}

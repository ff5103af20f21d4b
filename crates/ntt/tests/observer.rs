//! Progress and cancellation.

use ntt::{Algorithm, Engine, Error, Multiplier};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

type Job = fn(&Engine) -> ntt::Result<Vec<u64>>;

fn terms(len: usize) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u64(..)).collect()
}

const PRIME: u64 = 998_244_353;

const JOBS: [(&str, Job); 27] = [
    ("product", |engine| engine.mul(&terms(600_000), &terms(500_000))),
    ("lopsided", |engine| engine.mul(&terms(3_000_000), &terms(700))),
    ("base case", |engine| engine.mul(&terms(3_000_000), &terms(20))),
    ("convolution", |engine| engine.modular(&terms(600_000), &terms(500_000), 1_000_000_007)),
    ("negacyclic", |engine| engine.negacyclic(&terms(1 << 20), &terms(1 << 20), u64::MAX)),
    ("print", |engine| {
        Ok(engine.to_str_radix(&terms(100_000), 10)?.bytes().map(u64::from).collect())
    }),
    ("parse", |engine| engine.from_str_radix(&"7".repeat(2_000_000), 10)),
    ("division", |engine| Ok(engine.div_rem(&terms(100_000), &terms(50_000))?.1)),
    ("short divisor", |engine| Ok(engine.div_rem(&terms(1_000_000), &terms(3))?.1)),
    ("short quotient", |engine| Ok(engine.div_rem(&terms(500_010), &terms(500_000))?.1)),
    ("root", |engine| Ok(engine.sqrt_rem(&terms(100_000))?.1)),
    ("power", |engine| engine.pow(&[3], 4_000_000)),
    ("modular power", |engine| engine.divisor(&terms(8))?.pow_mod(&terms(7), &terms(20))),
    ("long modulus", |engine| engine.pow_mod(&terms(300), &terms(2), &terms(301))),
    ("gcd", |engine| {
        engine.gcd(&ntt::bigint::pow(&[3], 400_000)?, &ntt::bigint::pow(&[7], 225_000)?)
    }),
    ("inverse", |engine| {
        engine.mod_inverse(&ntt::bigint::pow(&[3], 400_000)?, &ntt::bigint::pow(&[7], 230_000)?)
    }),
    ("cube root", |engine| Ok(engine.root_rem(&terms(100_000), 3)?.1)),
    ("factorial", |engine| engine.factorial(300_000)),
    ("Mersenne", |engine| engine.mul_mod_mersenne(&terms(1 << 17), &terms(130_000), 1 << 23)),
    ("many factors", |engine| engine.product(&Vec::from_iter(terms(30_000).chunks(3)))),
    ("short filter", |engine| engine.modular(&terms(2_000_000), &terms(5), 1_000_000_007)),
    ("inverse series", |engine| engine.polynomial().inverse_series(&terms(90_000), 90_000, PRIME)),
    ("exponential", |engine| {
        engine.polynomial().exp_series(&[vec![0], terms(70_000)].concat(), 70_000, PRIME)
    }),
    ("polynomial division", |engine| {
        Ok(engine.polynomial().div_rem(&terms(100_000), &terms(50_000), PRIME)?.1)
    }),
    ("linear factors", |engine| {
        engine.polynomial().product(&Vec::from_iter(terms(20_000).chunks(2)), PRIME)
    }),
    ("interpolation", |engine| {
        engine.polynomial().interpolate(&Vec::from_iter(0..20_000), &terms(20_000), PRIME)
    }),
    ("plan", |engine| {
        let mut data = terms(3 << 20);
        engine.cyclic_plan(3 << 20, 0xFFFF_FFFF_0000_0001, None)?.forward(&mut data).map(|()| data)
    }),
];

/// Records what it hears, and cancels once, at the first fraction in `cancel_at..1`.
fn observed(engine: &Engine, cancel_at: f64) -> (Engine, Arc<Mutex<Vec<f64>>>) {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let engine = engine.clone().with_observer(move |fraction| {
        let (mut log, due) = (log.lock().unwrap(), cancel_at..1.0);
        let cancels = due.contains(&fraction) && !log.iter().any(|old| due.contains(old));
        log.push(fraction);
        if cancels { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    (engine, heard)
}

fn check(engine: &Engine, (name, job): (&str, Job)) {
    let expected = job(engine).unwrap();
    let (engine, heard) = observed(engine, 0.3);
    assert_eq!(job(&engine).err(), Some(Error::Cancelled), "{name}");
    let cancelled_at = *heard.lock().unwrap().last().unwrap();
    assert!((0.3..0.75).contains(&cancelled_at), "{name}: {cancelled_at}");

    let before = heard.lock().unwrap().len();
    assert!(job(&engine).unwrap() == expected, "{name}");
    let heard = heard.lock().unwrap();
    // Making a plan is a call of its own.
    let mut calls = heard[before..].split_inclusive(|&fraction| fraction == 1.0);
    let last_call = calls.next_back().unwrap();
    assert!(last_call.is_sorted() && last_call.last() == Some(&1.0), "{name}: {last_call:?}");
    assert!(last_call.windows(2).all(|pair| pair[1] - pair[0] < 0.45), "{name}: {last_call:?}");
}

#[test]
fn every_kind_of_call_reports_cancels_and_recovers() {
    JOBS.into_iter().for_each(|job| check(&Engine::new().with_threads(1), job));
}

#[test]
fn pinned_settings_report_too() {
    let engine = Engine::new().with_threads(1);
    check(&engine.clone().with_algorithm(Algorithm::Radix2), JOBS[0]);
    check(&engine.clone().with_multiplier(Multiplier::Int), JOBS[0]);
    check(&engine.with_memory_limit(8 << 20), JOBS[0]);
}

#[test]
fn threads_share_one_observer() {
    for (name, job) in JOBS {
        let (engine, heard) = observed(&Engine::new(), 0.0);
        assert_eq!(job(&engine).err(), Some(Error::Cancelled), "{name}");
        heard.lock().unwrap().retain(|&fraction| fraction < 1.0);
        assert!(job(&engine) == job(&Engine::new()), "{name}");
    }
}

#[test]
fn making_a_plan_can_be_cancelled() {
    let (engine, _) = observed(&Engine::new(), 0.0);
    let plan = || engine.cyclic_plan(65_537, 0xFFFF_FFFF_0000_0001u64, None);
    assert_eq!(plan().err(), Some(Error::Cancelled));
    assert_eq!(plan().unwrap().len(), 65_537);
}

//! Big-integer products against num-bigint.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use ntt::{Engine, Multiplier};
use ntt_fuzz::{Recipe, Settings, big};

const MAX_LIMBS: usize = 6000;
/// For settings that can take quadratic time.
const MAX_SLOW_LIMBS: usize = 700;

#[derive(Arbitrary, Debug)]
struct Case {
    settings: Settings,
    /// In units of 2 bytes.
    memory_limit: Option<u16>,
    call: Call,
    /// Whether to call the form that writes to a buffer, and what that buffer holds.
    dirty_output: Option<u64>,
    a: Recipe,
    b: Recipe,
}

#[derive(Arbitrary, Debug, PartialEq)]
enum Call {
    Mul,
    Square,
    /// Prepared for this length, or for the true one.
    Prepared(Option<u16>),
}

fuzz_target!(|case: Case| check(&case));

fn check(case: &Case) {
    let mut engine = case.settings.engine();
    if let Some(limit) = case.memory_limit {
        engine = engine.with_memory_limit(2 * usize::from(limit));
    }
    let slow = case.memory_limit.is_some() || case.settings.multiplier() != Multiplier::Auto;
    let max_limbs = if slow { MAX_SLOW_LIMBS } else { MAX_LIMBS };
    let [a, b] = [&case.a, &case.b].map(|recipe| recipe.expand(max_limbs, u64::MAX));
    // The second product finds the first one's leavings in the engine's scratch.
    for (a, b) in [(&a, &b), (&b, &a)] {
        let b = if case.call == Call::Square { a } else { b };
        let mut expected = (big(a) * big(b)).to_u64_digits();
        if case.dirty_output.is_some() {
            expected.resize(a.len() + b.len(), 0);
        }
        match multiply(case, &engine, a, b) {
            Ok(product) => assert!(product == expected, "wrong at {} x {}", a.len(), b.len()),
            Err(error) => assert!(case.memory_limit.is_some(), "refused: {error}"),
        }
    }
}

fn multiply(case: &Case, engine: &Engine, a: &[u64], b: &[u64]) -> ntt::Result<Vec<u64>> {
    let prepare = |len: Option<u16>| engine.prepare_mul(b, len.map_or(a.len(), usize::from));
    let Some(dirt) = case.dirty_output else {
        return match case.call {
            Call::Mul => engine.mul(a, b),
            Call::Square => engine.square(a),
            Call::Prepared(len) => prepare(len)?.mul(a),
        };
    };
    let mut out = vec![dirt; a.len() + b.len()];
    match case.call {
        Call::Mul => engine.mul_into(&mut out, a, b)?,
        Call::Square => engine.square_into(&mut out, a)?,
        Call::Prepared(len) => prepare(len)?.mul_into(&mut out, a)?,
    }
    Ok(out)
}

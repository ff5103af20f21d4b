//! The calls that take a modulus, in either word size.

use ntt::{Engine, Error, Plan};

use crate::oracle::{self, Wrap};
use crate::{Case, MAX_LOG_LEN, ModularCall};

pub trait Word: ntt::Word + Copy + Into<u64> {
    fn low_bits(word: u64) -> Self;
}

impl Word for u32 {
    fn low_bits(word: u64) -> Self {
        word as u32
    }
}

impl Word for u64 {
    fn low_bits(word: u64) -> Self {
        word
    }
}

pub fn check<W: Word>(case: &Case, engine: &Engine, call: ModularCall, modulus: W) {
    let m: u64 = modulus.into();
    let [mut a, mut b] = case.operands(m.wrapping_sub(1), W::low_bits);
    let linear = || (m != 0).then(|| oracle::modular(&widened(&a), &widened(&b), m.into()));
    let (result, expected) = match call {
        ModularCall::Linear => {
            let b = if case.b.is_none() { &a } else { &b };
            (engine.modular(&a, b, modulus), linear())
        }
        ModularCall::Prepared { other_len } => {
            let other_len = other_len.map_or(a.len(), usize::from);
            let prepared = engine.prepare_modular(&b, other_len, modulus);
            (prepared.and_then(|prepared| prepared.convolve(&a)), linear())
        }
        ModularCall::Wrapped(wrap) => {
            b.resize(a.len(), W::low_bits(0));
            let result = match wrap {
                Wrap::Cyclic => engine.cyclic(&a, &b, modulus),
                Wrap::Negacyclic => engine.negacyclic(&a, &b, modulus),
            };
            (result, (m != 0).then(|| oracle::wrapped(&widened(&a), &widened(&b), m, wrap)))
        }
        ModularCall::Plan { wrap, log_len, probe } => {
            let len = 1 << (log_len % (MAX_LOG_LEN + 1));
            let Some(plan) = plan(case, engine, len, modulus, wrap) else {
                return;
            };
            a.resize(len, W::low_bits(0));
            b.resize(len, W::low_bits(0));
            check_spectrum(&plan, &a, m, usize::from(probe) % len);
            let expected = oracle::wrapped(&widened(&a), &widened(&b), m, wrap);
            (multiply_by_plan(&plan, a, b), Some(expected))
        }
    };
    assert_eq!(result.ok().map(|terms| widened(&terms)), expected);
}

/// The plan, if there is one. There must be for a prime with the roots, and not without the roots.
fn plan<W: Word>(
    case: &Case,
    engine: &Engine,
    len: usize,
    prime: W,
    wrap: Wrap,
) -> Option<Plan<W>> {
    let (plan, order) = match wrap {
        Wrap::Cyclic => (engine.cyclic_plan(len, prime, None), len),
        Wrap::Negacyclic => (engine.negacyclic_plan(len, prime, None), 2 * len),
    };
    let prime: u64 = prime.into();
    let has_roots = prime > 1 && (prime - 1).is_multiple_of(order as u64);
    match &plan {
        Ok(_) => assert!(has_roots || len == 1, "a plan without roots"),
        // A pinned multiplier takes only the primes that it can hold.
        Err(Error::PrimeTooLarge { max, .. }) => assert!(prime > *max),
        Err(error) => assert!(!(has_roots && case.modulus.is_known_to_be_prime()), "{error}"),
    }
    plan.ok()
}

/// Checks one term of the spectrum by evaluation, and the bit-reversed order against the natural.
fn check_spectrum<W: Word>(plan: &Plan<W>, terms: &[W], prime: u64, probe: usize) {
    let forward = |mut terms: Vec<W>| {
        plan.forward(&mut terms).unwrap();
        terms
    };
    let len = terms.len();
    let mut spectrum = forward(terms.to_vec());
    // The spectrum of the polynomial x lists the points at which the plan evaluates.
    let points = forward((0..len).map(|power| W::low_bits((power == 1).into())).collect());
    let value = oracle::evaluate(&widened(terms), points[probe].into(), prime);
    assert_eq!(widened(&spectrum)[probe], value);

    let mut scrambled = terms.to_vec();
    plan.forward_bitrev(&mut scrambled).unwrap();
    let reversed = |index: usize| index.reverse_bits().unbounded_shr(usize::BITS - len.ilog2());
    let unscrambled: Vec<W> = (0..len).map(|index| scrambled[reversed(index)]).collect();
    assert_eq!(widened(&unscrambled), widened(&spectrum));

    plan.inverse(&mut spectrum).unwrap();
    let reduced: Vec<u64> = widened(terms).iter().map(|term| term % prime).collect();
    assert_eq!(widened(&spectrum), reduced);
}

fn multiply_by_plan<W: Word>(plan: &Plan<W>, mut a: Vec<W>, mut b: Vec<W>) -> ntt::Result<Vec<W>> {
    plan.forward_bitrev(&mut a)?;
    plan.forward_bitrev(&mut b)?;
    let mut sum = vec![W::low_bits(0); a.len()];
    plan.mul_accumulate(&mut sum, &a, &b)?;
    plan.mul_pointwise(&mut a, &b)?;
    assert_eq!(widened(&sum), widened(&a));
    plan.inverse_bitrev(&mut a)?;
    Ok(a)
}

fn widened<W: Word>(terms: &[W]) -> Vec<u64> {
    terms.iter().map(|&term| term.into()).collect()
}

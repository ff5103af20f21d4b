//! Division, roots and powers against num-bigint.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use ntt::{Engine, Multiplier};
use ntt_fuzz::{Recipe, Settings, big};
use num_bigint::BigUint;

const MAX_LIMBS: usize = 3000;
/// For settings that can take quadratic time.
const MAX_SLOW_LIMBS: usize = 700;

#[derive(Arbitrary, Debug)]
struct Case {
    settings: Settings,
    /// In units of 2 bytes.
    memory_limit: Option<u16>,
    call: Call,
    operands: [Recipe; 3],
}

/// Dividends and radicands are built from their answers, so that exact ones are common.
#[derive(Arbitrary, Debug)]
enum Call {
    Divide { is_prepared: bool, from_above: bool },
    Root { from_above: bool },
    Power(u8),
    ModularPower(u8),
    Mersenne { bits: u8, stretch: u8 },
    Product,
}

fuzz_target!(|case: Case| {
    let mut engine = case.settings.engine();
    if let Some(limit) = case.memory_limit {
        engine = engine.with_memory_limit(2 * usize::from(limit));
    }
    let slow = case.memory_limit.is_some() || case.settings.multiplier() != Multiplier::Auto;
    let max_limbs = if slow { MAX_SLOW_LIMBS } else { MAX_LIMBS };
    let operands = case.operands.each_ref().map(|recipe| recipe.expand(max_limbs, u64::MAX));
    match check(&engine, &case.call, &operands) {
        Ok(()) => {}
        Err(ntt::Error::MemoryLimit { .. }) => assert!(case.memory_limit.is_some()),
        Err(ntt::Error::DivisionByZero) => assert!(big(&operands[1]) == BigUint::ZERO),
        Err(error) => panic!("refused: {error}"),
    }
});

fn check(engine: &Engine, call: &Call, operands @ [a, b, c]: &[Vec<u64>; 3]) -> ntt::Result<()> {
    let ([x, y, z], limbs) = ([a, b, c].map(|limbs| big(limbs)), BigUint::to_u64_digits);
    // A remainder from 0 to `most`, counted from either end.
    let remainder = |most: BigUint, from_above: bool| {
        let offset = &z % (&most + 1u8);
        if from_above { most - offset } else { offset }
    };
    match *call {
        Call::Divide { is_prepared, from_above } => {
            let r = remainder(y.clone().max(1u8.into()) - 1u8, from_above);
            let dividend = limbs(&(&x * &y + &r));
            let result = match is_prepared {
                true => engine.divisor(b)?.div_rem(&dividend)?,
                false => engine.div_rem(&dividend, b)?,
            };
            assert!(result == (limbs(&x), limbs(&r)));
        }
        Call::Root { from_above } => {
            let r = remainder(&x * 2u8, from_above);
            assert!(engine.sqrt_rem(&limbs(&(&x * &x + &r)))? == (limbs(&x), limbs(&r)));
        }
        Call::Power(exponent) => {
            let base = &a[..a.len().min(MAX_SLOW_LIMBS / (1 + usize::from(exponent)))];
            assert!(engine.pow(base, exponent.into())? == limbs(&big(base).pow(exponent.into())));
        }
        Call::ModularPower(exponent) => {
            let power = engine.divisor(b)?.pow_mod(a, &[exponent.into()])?;
            assert!(
                power
                    == limbs(&(0..8).rfold(BigUint::from(1u8), |power, bit| {
                        &power * &power * x.pow((exponent >> bit & 1).into()) % &y
                    }))
            );
        }
        Call::Mersenne { bits, stretch } => {
            let bits = (1 + u64::from(bits)) << (stretch % 11);
            let modulus = (BigUint::from(1u8) << bits) - 1u8;
            assert!(engine.mul_mod_mersenne(a, b, bits)? == limbs(&(x * y % modulus)));
        }
        Call::Product => assert!(engine.product(operands)? == limbs(&(x * y * z))),
    }
    Ok(())
}

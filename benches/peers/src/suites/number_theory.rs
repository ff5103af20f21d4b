//! Common divisors, inverses, short modular powers and factorials, on one thread. We allocate our results, and the
//! peers reuse theirs.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::operands::{limbs, unaligned};
use bench_harness::table::Table;
use ntt::bigint;

use super::powers::{peer, power_mod};
use crate::c_peers::integers::{Fmpz, Integer, Mpz};
use crate::ours::{NTT, returning};
use crate::race::Rules;
use crate::report::Comparison;

pub fn short_modular_powers(rules: &Rules) -> Result<Vec<Table>> {
    let table = |name, title, low_bit: u64| {
        let sizes = [4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 40, 48, 64];
        Comparison::new(name, title, "limb").run(rules, sizes, |n| {
            let ([base, exponent], [_, mut modulus]) = (limbs(n, n), unaligned(n, n));
            modulus[0] = modulus[0] & !1 | low_bit;
            let operands = [base, exponent, modulus];
            let (flint, gmp) = (power_mod::<Fmpz>(&operands), power_mod::<Mpz>(&operands));
            let [base, exponent, modulus] = operands;
            Ok(vec![
                returning(NTT, move || bigint::pow_mod(&base, &exponent, &modulus)),
                flint,
                gmp,
            ])
        })
    };
    Ok(vec![
        table("pow-mod-odd", "Powers modulo an odd number, with an exponent as long", 1)?,
        table("pow-mod-even", "Powers modulo an even number, with an exponent as long", 0)?,
    ])
}

pub fn short_gcds(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = [16, 23, 32, 45, 64, 90, 128, 180, 256, 360, 512, 720, 1_024, 1_450, 2_000];
    Ok(vec![
        Comparison::new("gcd-small", "Short greatest common divisors", "limb")
            .run(rules, sizes, gcds)?,
    ])
}

pub fn long_gcds(rules: &Rules) -> Result<Vec<Table>> {
    const SIZES: [usize; 6] = [16_384, 37_000, 85_000, 200_000, 450_000, 1_048_576];
    Ok(vec![
        Comparison::new("gcd", "Greatest common divisors, one thread", "limb")
            .run(rules, SIZES, gcds)?,
        Comparison::new("inverse", "Modular inverses, one thread", "limb")
            .run(rules, SIZES, inverses)?,
    ])
}

pub fn factorials(rules: &Rules) -> Result<Vec<Table>> {
    fn factorial<I: Integer>(n: u64) -> Contestant<'static> {
        peer(move |out: &mut I| out.set_factorial(n))
    }
    let sizes = [100_000, 215_000, 464_000, 1_000_000, 2_150_000, 4_640_000, 10_000_000];
    let table = Comparison::new("factorial", "Factorials, one thread", "factor").run(
        rules,
        sizes,
        |n| {
            let n = n as u64;
            Ok(vec![
                returning(NTT, move || bigint::factorial(n)),
                factorial::<Fmpz>(n),
                factorial::<Mpz>(n),
            ])
        },
    )?;
    Ok(vec![table])
}

fn gcds(len: usize) -> Result<Vec<Contestant<'static>>> {
    let [a, b] = unaligned(len, len);
    let (flint, gmp) = (binary(&a, &b, Fmpz::set_gcd), binary(&a, &b, Mpz::set_gcd));
    Ok(vec![returning(NTT, move || bigint::gcd(&a, &b)), flint, gmp])
}

fn inverses(len: usize) -> Result<Vec<Contestant<'static>>> {
    let [a, b] = unaligned(len, len);
    let common = bigint::gcd(&a, &b)?;
    let (a, b) = (bigint::div_rem(&a, &common)?.0, bigint::div_rem(&b, &common)?.0);
    let (flint, gmp) = (binary(&a, &b, Fmpz::set_inverse), binary(&a, &b, Mpz::set_inverse));
    Ok(vec![returning(NTT, move || bigint::mod_inverse(&a, &b)), flint, gmp])
}

fn binary<I: Integer>(a: &[u64], b: &[u64], set: fn(&mut I, &I, &I)) -> Contestant<'static> {
    let (a, b) = (I::new(a), I::new(b));
    peer(move |out| set(out, &a, &b))
}

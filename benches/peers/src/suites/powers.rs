//! Powers, Mersenne products and products of many factors, on one thread.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::operands::{limbs, unaligned};
use bench_harness::table::Table;

use crate::c_peers::integers::{Fmpz, Integer, Mpz};
use crate::c_peers::{FLINT, GMP, limbs as gmp};
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;

pub fn powers(rules: &Rules) -> Result<Vec<Table>> {
    const SIZES: [usize; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];
    let pow =
        Comparison::new("pow", "Powers of 3, by their length", "limb").run(rules, SIZES, |n| {
            let exponent = (64.0 * n as f64 / 3f64.log2()) as u64;
            let peers = vec![power::<Fmpz>(exponent), power::<Mpz>(exponent)];
            Ok(against(Work::PowerOfThree(exponent), peers))
        })?;
    let title = "Modular powers with an exponent of 256 bits, by the modulus's length";
    let moduli = [128, 256, 1_000, 4_096, 10_000];
    let pow_mod = Comparison::new("pow-mod", title, "limb").run(rules, moduli, |n| {
        let ([base, exponent], [_, mut modulus]) = (limbs(n, 4), unaligned(n, n));
        modulus[0] |= 1;
        let operands = [base, exponent, modulus];
        let (flint, gmp) = (power_mod::<Fmpz>(&operands), power_mod::<Mpz>(&operands));
        Ok(against(Work::ModularPower(&operands), vec![flint, gmp]))
    })?;
    let title = "Products of factors of one limb each, by a balanced tree";
    let product = Comparison::new("product", title, "limb").run(rules, SIZES, |n| {
        let factors: Vec<[u64; 1]> = limbs(n, 1)[0].iter().map(|&limb| [limb]).collect();
        let (flint, gmp) = (product::<Fmpz>(&factors), product::<Mpz>(&factors));
        Ok(against(Work::ManyFactors(&factors), vec![flint, gmp]))
    })?;
    Ok(vec![pow, pow_mod, product])
}

/// FLINT has no such call, so it folds its whole product.
pub fn mersenne(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = [64, 128, 256, 1_024, 4_096, 5_120, 7_168, 32_768, 262_144, 1_032_192];
    let comparison = Comparison::new("mersenne", "Products modulo 2^(64 n) - 1", "limb");
    let table = comparison.run(rules, sizes, |n| {
        let peer = |name, multiply: fn(&mut [u64], &[u64], &[u64], &mut [u64])| {
            let ([a, b], state) = (limbs(n, n), [vec![0; n], vec![0; 2 * n + 4]]);
            let step = move |[out, scratch]: &mut [Vec<u64>; 2]| multiply(out, &a, &b, scratch);
            Contestant::new(name, state, step, |[out, _]| out.clone())
        };
        let [a, b] = limbs(n, n);
        let peers = vec![peer(FLINT, folded_product), peer(GMP, gmp::mul_mod_mersenne)];
        Ok(against(Work::Mersenne(&a, &b, 64 * n as u64), peers))
    })?;
    Ok(vec![table])
}

fn folded_product(out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let whole = &mut scratch[..2 * out.len()];
    Fmpz::mul_limbs(whole, a, b);
    let (low, high) = whole.split_at(out.len());
    // Random operands never carry on from the lowest limb.
    out[0] += gmp::add_or_sub(out, low, high, false);
}

pub(super) fn peer<I: Integer>(step: impl Fn(&mut I) + 'static) -> Contestant<'static> {
    Contestant::new(I::NAME, I::default(), step, I::limbs)
}

fn power<I: Integer>(exponent: u64) -> Contestant<'static> {
    let base = I::new(&[3]);
    peer(move |out: &mut I| out.set_power(&base, exponent))
}

pub(super) fn power_mod<I: Integer>(operands: &[Vec<u64>; 3]) -> Contestant<'static> {
    let [base, exponent, modulus] = operands.each_ref().map(|limbs| I::new(limbs));
    peer(move |out: &mut I| out.set_power_mod(&base, &exponent, &modulus))
}

fn product<I: Integer>(factors: &[[u64; 1]]) -> Contestant<'static> {
    /// Of two factors or more.
    fn tree<I: Integer>(factors: &[I]) -> I {
        let (left, right) = factors.split_at(factors.len() / 2);
        let [high, low] = [left, right].map(|half| (half.len() > 1).then(|| tree(half)));
        let mut product = I::default();
        product.set_product(high.as_ref().unwrap_or(&left[0]), low.as_ref().unwrap_or(&right[0]));
        product
    }
    let factors: Vec<I> = factors.iter().map(|factor| I::new(factor)).collect();
    peer(move |out| *out = tree(&factors))
}

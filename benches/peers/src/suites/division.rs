//! Quotients and square roots on one thread. We allocate our results, and the peers reuse theirs.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::operands::{octaves, unaligned};
use bench_harness::table::Table;

use crate::c_peers::FLINT;
use crate::c_peers::integers::{FlintDivisor, Fmpz, Integer, Mpz};
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;

pub fn small(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = (16..32).chain(octaves(5, 11).take_while(|&n| n < 2000)).chain([2000]);
    let comparison = Comparison::new("division-small", "Short 2n / n divisions", "limb");
    Ok(vec![comparison.run(rules, sizes, |n| Ok(field(2 * n, n)))?])
}

pub fn large(rules: &Rules) -> Result<Vec<Table>> {
    let comparison = Comparison::new("division", "2n / n divisions, one thread", "limb");
    Ok(vec![comparison.run(rules, octaves(12, 20), |n| Ok(field(2 * n, n)))?])
}

pub fn shapes(rules: &Rules) -> Result<Vec<Table>> {
    const DIVIDEND: usize = 200_000;
    const SHORT: [usize; 10] = [1, 2, 5, 12, 40, 150, 600, 3_000, 15_000, 60_000];
    let title = "Divisions of 200,000 limbs, by the divisor's length";
    let mut comparison = Comparison::new("division-shapes", title, "limb");
    let lens = SHORT.into_iter().chain(SHORT.into_iter().rev().map(|short| DIVIDEND - short));
    for len in lens.filter(|&len| rules.admits_size(len)) {
        comparison.add_race(rules, len.to_string(), DIVIDEND, field(DIVIDEND, len))?;
    }
    Ok(vec![comparison.print()])
}

pub fn prepared(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = [16, 50, 100, 200, 500, 1_000, 4_096, 20_000, 100_000, 500_000];
    let comparison = Comparison::new("divisor", "2n / n divisions by a prepared divisor", "limb");
    let table = comparison.run(rules, sizes, |n| {
        let [a, d] = unaligned(2 * n, n);
        let flint = FlintDivisor::new(&d);
        let (flint_a, gmp) = (Fmpz::new(&a), division::<Mpz>(&a, &d));
        let flint = peer(FLINT, move |out| flint.div_rem(out, &flint_a));
        Ok(against(Work::PreparedDivision(&a, &d), vec![flint, gmp]))
    })?;
    Ok(vec![table])
}

pub fn sqrt(rules: &Rules) -> Result<Vec<Table>> {
    let field = |n| {
        let [a, _] = unaligned(2 * n, 1);
        let (flint, gmp) = (root::<Fmpz>(&a), root::<Mpz>(&a));
        Ok(against(Work::SquareRoot(&a), vec![flint, gmp]))
    };
    let small = Comparison::new("sqrt-small", "Short square roots, by the root's length", "limb");
    let large = Comparison::new("sqrt", "Square roots of 2n limbs, one thread", "limb");
    Ok(vec![
        small.run(
            rules,
            [
                2, 3, 4, 6, 8, 11, 16, 23, 32, 50, 64, 100, 200, 300, 500, 700, 1_000, 1_500,
                2_000, 3_000,
            ],
            field,
        )?,
        large.run(rules, octaves(12, 20), field)?,
    ])
}

fn field(a_len: usize, d_len: usize) -> Vec<Contestant<'static>> {
    let [a, d] = unaligned(a_len, d_len);
    let (flint, gmp) = (division::<Fmpz>(&a, &d), division::<Mpz>(&a, &d));
    against(Work::Division(&a, &d), vec![flint, gmp])
}

fn peer<I: Integer>(
    name: &'static str,
    step: impl Fn(&mut [I; 2]) + 'static,
) -> Contestant<'static> {
    Contestant::new(name, Default::default(), step, |out| out.each_ref().map(I::limbs))
}

fn division<I: Integer>(a: &[u64], d: &[u64]) -> Contestant<'static> {
    let (a, d) = (I::new(a), I::new(d));
    peer(I::NAME, move |out| I::div_rem(out, &a, &d))
}

fn root<I: Integer>(a: &[u64]) -> Contestant<'static> {
    let a = I::new(a);
    peer(I::NAME, move |out| I::sqrt_rem(out, &a))
}

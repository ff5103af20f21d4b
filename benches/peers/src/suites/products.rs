//! Big-integer products and squares on one thread.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::operands::{limbs, octaves};
use bench_harness::table::Table;
use ntt::Multiplier;

use crate::c_peers::{self, FLINT, GMP};
use crate::ours::{self, NTT, Work, against};
use crate::race::Rules;
use crate::report::Comparison;

pub fn small(rules: &Rules) -> Result<Vec<Table>> {
    let compare = |name, title, allocates| {
        Comparison::new(name, title, "limb").run(rules, 1..32, |n| {
            let [a, b] = limbs(n, n);
            let work = if allocates {
                Work::AllocatedProduct(&a, &b)
            } else {
                Work::product(&a, Some(&b))
            };
            Ok(against(work, vec![native_peers::num_bigint(&a, &b)]))
        })
    };
    Ok(vec![
        compare("small-mul-into", "Small products by mul_into", false)?,
        compare("small-mul", "Small products by mul", true)?,
    ])
}

pub fn medium(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = || {
        [8, 9, 11, 13]
            .into_iter()
            .chain([16, 17, 20, 26])
            .chain(octaves(5, 8))
            .chain([264, 300, 350, 400])
    };
    Ok(vec![
        balanced(Comparison::new("medium", "Medium products", "limb"), rules, sizes())?,
        squares(Comparison::new("medium-square", "Medium squares", "limb"), rules, sizes())?,
    ])
}

pub fn mul(rules: &Rules) -> Result<Vec<Table>> {
    let comparison = Comparison::new("mul", "n x n products, one thread", "limb");
    Ok(vec![balanced(comparison, rules, octaves(9, 22))?])
}

pub fn square(rules: &Rules) -> Result<Vec<Table>> {
    let comparison = Comparison::new("square", "Squares, one thread", "limb");
    Ok(vec![squares(comparison, rules, octaves(9, 22))?])
}

pub fn pinned(rules: &Rules) -> Result<Vec<Table>> {
    let compare = |multiplier: Multiplier| {
        let title = format!("n x n products on the {multiplier} multiplier");
        Comparison::new(&format!("pinned-{multiplier}"), &title, "limb").run(
            rules,
            octaves(12, 20),
            |n| {
                let [a, b] = limbs(n, n);
                let work = Work::Product { a: &a, b: Some(&b), multiplier, pool: None };
                Ok(vec![
                    ours::current(NTT, work),
                    on_limbs(FLINT, &a, Some(&b), c_peers::flint_mul),
                ])
            },
        )
    };
    [Multiplier::Int, Multiplier::Double].into_iter().map(compare).collect()
}

pub fn lopsided(rules: &Rules) -> Result<Vec<Table>> {
    const SHAPES: [(usize, &[usize]); 4] = [
        (100_000, &[700, 3_000, 10_000, 30_000]),
        (300_000, &[1_500, 20_000, 100_000]),
        (1_000_000, &[1_000, 10_000, 100_000, 300_000]),
        (2_000_000, &[5_000, 50_000, 500_000]),
    ];
    let mut comparison =
        Comparison::new("lopsided", "Lopsided products, by the longer operand", "limb");
    for (long, shorts) in SHAPES.into_iter().filter(|&(long, _)| rules.admits_size(long)) {
        for &short in shorts {
            let [a, b] = limbs(long, short);
            comparison.add_race(rules, format!("{long} x {short}"), long, field(&a, Some(&b)))?;
        }
    }
    Ok(vec![comparison.print()])
}

fn balanced(
    comparison: Comparison,
    rules: &Rules,
    sizes: impl Iterator<Item = usize>,
) -> Result<Table> {
    comparison.run(rules, sizes, |n| {
        let [a, b] = limbs(n, n);
        Ok(field(&a, Some(&b)))
    })
}

fn squares(
    comparison: Comparison,
    rules: &Rules,
    sizes: impl Iterator<Item = usize>,
) -> Result<Table> {
    comparison.run(rules, sizes, |n| Ok(field(&limbs(n, 1)[0], None)))
}

fn field(a: &[u64], b: Option<&[u64]>) -> Vec<Contestant<'static>> {
    against(Work::product(a, b), peers(a, b))
}

/// Every peer for `a * b`, or for the square of `a` when there is no `b`.
pub fn peers(a: &[u64], b: Option<&[u64]>) -> Vec<Contestant<'static>> {
    vec![
        on_limbs(FLINT, a, b, c_peers::flint_mul),
        on_limbs(GMP, a, b, c_peers::gmp_mul),
        native_peers::malachite(a, b),
        native_peers::dashu(a, b),
    ]
}

/// Each contestant has its own copy of the operands, so that none warms the cache for the next.
pub fn on_limbs(
    name: &'static str,
    a: &[u64],
    b: Option<&[u64]>,
    multiply: impl Fn(&mut [u64], &[u64], Option<&[u64]>) + 'static,
) -> Contestant<'static> {
    let out = vec![0; a.len() + b.unwrap_or(a).len()];
    let (a, b) = (a.to_vec(), b.map(<[u64]>::to_vec));
    Contestant::new(name, out, move |out| multiply(out, &a, b.as_deref()), Vec::clone)
}

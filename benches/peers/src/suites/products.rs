//! Big-integer products and squares on one thread.

use anyhow::Result;
use native_peers::Contestant;
use ntt::{Backend, Engine};

use super::NTT;
use crate::c_peers::{self, FLINT, GMP};
use crate::operands::{limbs, octaves};
use crate::race::Rules;
use crate::report::{Comparison, grouped};

pub fn small(rules: &Rules) -> Result<Vec<Comparison>> {
    let engine = Engine::new();
    let in_place =
        Comparison::new("Small products by mul_into", "limb").run(rules, 1..32, |n| {
            let [a, b] = limbs(n, n);
            Ok(vec![ours(&engine, &a, Some(&b)), native_peers::num_bigint(&a, &b)])
        })?;
    let allocating = Comparison::new("Small products by mul", "limb").run(rules, 1..32, |n| {
        let [a, b] = limbs(n, n);
        let peer = native_peers::num_bigint(&a, &b);
        let step = move |out: &mut Vec<u64>| *out = ntt::bigint::mul(&a, &b).expect("a product");
        Ok(vec![Contestant::new(NTT, Vec::new(), step, Vec::clone), peer])
    })?;
    Ok(vec![in_place, allocating])
}

pub fn medium(rules: &Rules) -> Result<Vec<Comparison>> {
    let sizes = octaves(5, 8).chain([264, 300, 350, 400]);
    balanced("Medium products", &Engine::new(), rules, sizes)
}

pub fn mul(rules: &Rules) -> Result<Vec<Comparison>> {
    balanced("n x n products, one thread", &Engine::new(), rules, octaves(9, 22))
}

pub fn avx2(rules: &Rules) -> Result<Vec<Comparison>> {
    match Engine::new().with_backend(Backend::Avx2) {
        Ok(engine) => balanced("n x n products on AVX2", &engine, rules, octaves(10, 20)),
        Err(error) => {
            println!("\nThe avx2 suite is skipped: {error}.");
            Ok(Vec::new())
        }
    }
}

pub fn square(rules: &Rules) -> Result<Vec<Comparison>> {
    let engine = Engine::new();
    let squares =
        Comparison::new("Squares, one thread", "limb").run(rules, octaves(9, 22), |n| {
            let [a, _] = limbs(n, 1);
            Ok(with_peers(ours(&engine, &a, None), &a, None))
        })?;
    Ok(vec![squares])
}

pub fn lopsided(rules: &Rules) -> Result<Vec<Comparison>> {
    const SHAPES: [(usize, &[usize]); 4] = [
        (100_000, &[700, 3_000, 10_000, 30_000]),
        (300_000, &[1_500, 20_000, 100_000]),
        (1_000_000, &[1_000, 10_000, 100_000, 300_000]),
        (2_000_000, &[5_000, 50_000, 500_000]),
    ];
    let engine = Engine::new();
    let mut comparison = Comparison::new("Lopsided products, by the longer operand", "limb");
    for (long, shorts) in SHAPES.into_iter().filter(|&(long, _)| rules.admits_size(long)) {
        for &short in shorts {
            let [a, b] = limbs(long, short);
            let field = with_peers(ours(&engine, &a, Some(&b)), &a, Some(&b));
            let label = format!("{} x {}", grouped(long), grouped(short));
            comparison.add_race(rules, label, long, field)?;
        }
    }
    comparison.print();
    Ok(vec![comparison])
}

fn balanced(
    title: &str,
    engine: &Engine,
    rules: &Rules,
    sizes: impl Iterator<Item = usize>,
) -> Result<Vec<Comparison>> {
    let comparison = Comparison::new(title, "limb").run(rules, sizes, |n| {
        let [a, b] = limbs(n, n);
        Ok(with_peers(ours(engine, &a, Some(&b)), &a, Some(&b)))
    })?;
    Ok(vec![comparison])
}

/// `ours`, then every peer for `a * b`, or for the square of `a` when there is no `b`.
pub fn with_peers<'a>(ours: Contestant<'a>, a: &[u64], b: Option<&[u64]>) -> Vec<Contestant<'a>> {
    vec![
        ours,
        on_limbs(FLINT, a, b, c_peers::flint_mul),
        on_limbs(GMP, a, b, c_peers::gmp_mul),
        native_peers::malachite(a, b),
        native_peers::dashu(a, b),
    ]
}

fn ours<'a>(engine: &'a Engine, a: &[u64], b: Option<&[u64]>) -> Contestant<'a> {
    on_limbs(NTT, a, b, |out, a, b| match b {
        Some(b) => engine.mul_into(out, a, b).expect("a product"),
        None => engine.square_into(out, a).expect("a square"),
    })
}

/// Each contestant has its own copy of the operands, so that none warms the cache for the next.
fn on_limbs<'a>(
    name: &'static str,
    a: &[u64],
    b: Option<&[u64]>,
    multiply: impl Fn(&mut [u64], &[u64], Option<&[u64]>) + 'a,
) -> Contestant<'a> {
    let out = vec![0; a.len() + b.unwrap_or(a).len()];
    let (a, b) = (a.to_vec(), b.map(<[u64]>::to_vec));
    Contestant::new(name, out, move |out| multiply(out, &a, b.as_deref()), Vec::clone)
}

//! Large work at 0.82 times each power of two. FLINT 3.6 is at its best there, and its development
//! version is about as fast at every length, so these are the lengths that flatter us least.

use anyhow::Result;
use bench_harness::operands::{limbs, terms};
use bench_harness::table::Table;
use ntt::Multiplier;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::products::on_limbs;
use super::transforms::MODULI;
use crate::c_peers::{self, FLINT, flint_convolution};
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;

fn lengths(logs: impl Iterator<Item = u32>) -> impl Iterator<Item = usize> {
    logs.map(|log| (82 << log) / 100)
}

pub fn at_flints_best(rules: &Rules) -> Result<Vec<Table>> {
    let products = |name, title, top_log, is_square: bool, pool: Option<&ThreadPool>| {
        Comparison::new(name, title, "limb").run(rules, lengths(16..=top_log), |n| {
            let [a, b] = limbs(n, n);
            let b = (!is_square).then_some(&b[..]);
            let work = Work::Product { a: &a, b, multiplier: Multiplier::Auto, pool };
            Ok(against(work, vec![on_limbs(FLINT, &a, b, c_peers::flint_mul)]))
        })
    };
    let mut tables = vec![
        products("large", "Large products", 24, false, None)?,
        products("large-square", "Large squares", 23, true, None)?,
    ];
    let pool = ThreadPoolBuilder::new().num_threads(2).build()?;
    c_peers::set_flint_threads(2);
    tables.push(products(
        "large-threads",
        "Large products, two threads each",
        23,
        false,
        Some(&pool),
    )?);
    c_peers::set_flint_threads(1);

    for (name, modulus) in MODULI {
        let title = format!("n x n convolution in 64-bit words modulo {name}");
        let comparison = Comparison::new(&format!("large-convolution-{modulus}"), &title, "term");
        tables.push(comparison.run(rules, lengths(13..=19), |n| {
            let [a, b] = terms(n, modulus);
            Ok(against(
                Work::WideConvolution(&a, &b, modulus),
                vec![flint_convolution(&a, &b, modulus)],
            ))
        })?);
    }
    Ok(tables)
}

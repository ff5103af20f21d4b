//! Polynomials modulo a prime, against FLINT, on one thread. Both take 64-bit words, and we allocate our results.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::operands::limbs;
use bench_harness::table::Table;
use ntt::polynomial;

use crate::c_peers::polynomials::{Operation, flint_polynomial};
use crate::ours::NTT;
use crate::race::Rules;
use crate::report::Comparison;

/// Powers of two, the lengths just above them, and some between.
const SIZES: [usize; 8] = [1_500, 4_097, 7_000, 16_384, 41_000, 100_000, 270_000, 524_288];
const PRIMES: [u64; 3] = [998_244_353, 1_000_000_007, u64::MAX - 58];
const OPERATIONS: [(Operation, &str, &str); 7] = [
    (Operation::Inverse, "inverse", "Inverse series"),
    (Operation::Log, "log", "Logarithms"),
    (Operation::Exp, "exp", "Exponentials"),
    (Operation::Division, "division", "Divisions of 2n terms by n"),
    (Operation::Roots, "product", "Products of n linear factors"),
    (Operation::Evaluation, "evaluation", "Evaluations at n points"),
    (Operation::Interpolation, "interpolation", "Interpolations"),
];

pub fn all(rules: &Rules) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for prime in PRIMES {
        for (operation, name, title) in OPERATIONS {
            let comparison = Comparison::new(
                &format!("polynomial-{name}-{prime}"),
                &format!("{title} modulo {prime}"),
                "term",
            );
            tables.push(comparison.run(rules, SIZES, |len| {
                let [a, b] = operands(operation, len, prime);
                Ok(vec![
                    ours(operation, a.clone(), b.clone(), prime),
                    flint_polynomial(operation, &a, &b, prime),
                ])
            })?);
        }
    }
    Ok(tables)
}

fn operands(operation: Operation, len: usize, prime: u64) -> [Vec<u64>; 2] {
    let a_len = if operation == Operation::Division { 2 * len } else { len };
    let [mut a, mut b] =
        limbs(a_len, len).map(|words| Vec::from_iter(words.into_iter().map(|word| word % prime)));
    a[0] = (operation != Operation::Exp).into();
    if operation == Operation::Interpolation {
        // Distinct points, in no order.
        let step = u128::from(b[0].max(1));
        b.iter_mut().zip(1..).for_each(|(point, k)| *point = (k * step % u128::from(prime)) as u64);
    }
    [a, b]
}

fn ours(operation: Operation, a: Vec<u64>, b: Vec<u64>, prime: u64) -> Contestant<'static> {
    let factors = Vec::from_iter(a.iter().map(|&root| [prime - root, 1]));
    let step = move |out: &mut Vec<u64>| {
        let result = match operation {
            Operation::Inverse => polynomial::inverse_series(&a, a.len(), prime),
            Operation::Log => polynomial::log_series(&a, a.len(), prime),
            Operation::Exp => polynomial::exp_series(&a, a.len(), prime),
            Operation::Division => {
                polynomial::div_rem(&a, &b, prime).map(|(_, remainder)| remainder)
            }
            Operation::Roots => polynomial::product(&factors, prime),
            Operation::Evaluation => polynomial::evaluate(&a, &b, prime),
            Operation::Interpolation => polynomial::interpolate(&b, &a, prime),
        };
        *out = result.expect("a result");
    };
    Contestant::new(NTT, Vec::new(), step, |out| ntt::internal::trimmed(out).to_vec())
}

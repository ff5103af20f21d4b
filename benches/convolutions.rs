//! Convolutions by length and kind. Throughput is in terms of one operand.

mod support;

use bench_harness::checks::{evaluate, mul_mod};
use criterion::{Bencher, BenchmarkId, Criterion, Throughput};
use ntt::convolution::{self, Prepared};

use support::operands;

const LENGTHS: [usize; 4] = [1 << 6, 1 << 10, 1 << 14, 1 << 18];

fn main() {
    support::run(&[ntt_prime, other_prime, wide_modulus, integers]);
}

macro_rules! modular_group {
    ($function:ident, $word:ident, $modulus:expr) => {
        fn $function(criterion: &mut Criterion) {
            const MODULUS: $word = $modulus;
            let mut group = criterion.benchmark_group(format!("convolution-mod-{MODULUS}"));
            for len in LENGTHS {
                let [a, b] = operands(len, |rng| rng.$word(..MODULUS));
                let at_three = |terms: &[$word]| evaluate(terms, 3, MODULUS.into());
                let expected = mul_mod(at_three(&a), at_three(&b), MODULUS.into());
                let is_right = |terms: &[$word]| at_three(terms) == expected;
                group.throughput(Throughput::Elements(len as u64));
                group.bench_function(BenchmarkId::new("modular", len), |bencher| {
                    time(bencher, || convolution::modular(&a, &b, MODULUS), is_right);
                });
                group.bench_function(BenchmarkId::new("prepared", len), |bencher| {
                    let prepared = Prepared::new(&b, len, MODULUS).unwrap();
                    time(bencher, || prepared.convolve(&a), is_right);
                });
            }
        }
    };
}

modular_group!(ntt_prime, u32, 998_244_353);
modular_group!(other_prime, u32, 1_000_000_007);
modular_group!(wide_modulus, u64, u64::MAX - 58);

/// The terms of a convolution add up to the product of its operands' sums.
fn integers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("convolution");
    for len in LENGTHS {
        group.throughput(Throughput::Elements(len as u64));
        group.bench_function(BenchmarkId::new("wrapping", len), |bencher| {
            let [a, b] = operands(len, |rng| rng.u64(..));
            let sum = |terms: &[u64]| terms.iter().copied().fold(0, u64::wrapping_add);
            let is_right = |terms: &[u64]| sum(terms) == sum(&a).wrapping_mul(sum(&b));
            time(bencher, || convolution::wrapping(&a, &b), is_right);
        });
        group.bench_function(BenchmarkId::new("exact-40-bit", len), |bencher| {
            let [a, b] = operands(len, |rng| rng.i64(..) >> 24);
            let sum = |terms: &[i64]| i128::from(terms.iter().sum::<i64>());
            let is_right = |terms: &[i128]| terms.iter().sum::<i128>() == sum(&a) * sum(&b);
            time(bencher, || convolution::exact(&a, &b), is_right);
        });
    }
}

fn time<T>(
    bencher: &mut Bencher,
    convolve: impl Fn() -> ntt::Result<Vec<T>>,
    is_right: impl Fn(&[T]) -> bool,
) {
    let mut terms = Vec::new();
    bencher.iter(|| terms = convolve().unwrap());
    assert!(is_right(&terms), "wrong convolution");
}

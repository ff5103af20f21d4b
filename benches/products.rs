//! Big-integer products by size, and by pinned multiplier. Throughput is in limbs of one operand.

mod support;

use bench_harness::checks::is_product;
use criterion::{Bencher, BenchmarkId, Criterion, Throughput};
use ntt::bigint::{self, Prepared};
use ntt::{Engine, Multiplier};

use support::operands;

fn main() {
    support::run(&[by_size, by_multiplier]);
}

fn by_size(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("product");
    for limbs in (2..=20).step_by(2).map(|log| 1 << log) {
        let [a, b] = operands(limbs, |rng| rng.u64(..));
        group.throughput(Throughput::Elements(limbs as u64));
        group.bench_function(BenchmarkId::new("mul", limbs), |bencher| {
            time_product(bencher, &a, &b, |out| bigint::mul_into(out, &a, &b));
        });
        group.bench_function(BenchmarkId::new("square", limbs), |bencher| {
            time_product(bencher, &a, &a, |out| bigint::square_into(out, &a));
        });
        group.bench_function(BenchmarkId::new("prepared", limbs), |bencher| {
            let prepared = Prepared::new(&b, limbs).unwrap();
            time_product(bencher, &a, &b, |out| prepared.mul_into(out, &a));
        });
    }
}

fn by_multiplier(criterion: &mut Criterion) {
    use Multiplier::{Auto, Double, Int, LogTable};

    let mut group = criterion.benchmark_group("product-by-multiplier");
    for limbs in [1 << 8, 1 << 11, 1 << 14] {
        let [a, b] = operands(limbs, |rng| rng.u64(..));
        group.throughput(Throughput::Elements(limbs as u64));
        for multiplier in [Auto, Int, Double, LogTable] {
            let engine = Engine::new().with_multiplier(multiplier);
            group.bench_function(BenchmarkId::new(multiplier.to_string(), limbs), |bencher| {
                time_product(bencher, &a, &b, |out| engine.mul_into(out, &a, &b));
            });
        }
    }
}

/// Times `multiply`, then checks that it wrote `a * b`.
fn time_product(
    bencher: &mut Bencher,
    a: &[u64],
    b: &[u64],
    multiply: impl Fn(&mut [u64]) -> ntt::Result<()>,
) {
    let mut out = vec![0; a.len() + b.len()];
    bencher.iter(|| multiply(&mut out).unwrap());
    assert!(is_product(&out, a, b));
}

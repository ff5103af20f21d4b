//! The default plan, and radix-2 against six-step on each back end, by length and prime. One iteration
//! is a forward and an inverse transform with the spectrum bit-reversed; throughput is in terms.
//! `ntt-bench` times any other length or prime.

mod support;

use bench_harness::checks::evaluate;
use criterion::{BenchmarkId, Criterion, Throughput};
use ntt::{Algorithm, Backend, Engine};

use support::operands;

fn main() {
    support::run(&[narrow_prime, lane_prime, goldilocks]);
}

macro_rules! transform_group {
    ($function:ident, $name:literal, $word:ident, $prime:expr) => {
        fn $function(criterion: &mut Criterion) {
            const PRIME: $word = $prime;
            let mut group = criterion.benchmark_group($name);
            for len in [1 << 10, 1 << 14, 1 << 18, 1 << 22] {
                let [input, _] = operands(len, |rng| rng.$word(..PRIME));
                group.throughput(Throughput::Elements(len as u64));
                for (name, engine) in engines() {
                    let plan = engine.cyclic_plan(len, PRIME, None).unwrap();
                    group.bench_function(BenchmarkId::new(name, len), |bencher| {
                        let mut terms = input.clone();
                        bencher.iter(|| {
                            plan.forward_bitrev(&mut terms).unwrap();
                            plan.inverse_bitrev(&mut terms).unwrap();
                        });
                        assert!(terms == input, "the round trip changed the terms");
                        plan.forward_bitrev(&mut terms).unwrap();
                        assert_eq!(u64::from(terms[0]), evaluate(&input, 1, PRIME.into()));
                    });
                }
            }
        }
    };
}

transform_group!(narrow_prime, "transform-u32-30-bit", u32, 998_244_353);
transform_group!(lane_prime, "transform-u64-49-bit", u64, (8181 << 36) + 1);
transform_group!(goldilocks, "transform-u64-goldilocks", u64, 0xffff_ffff_0000_0001);

/// The default engine, and each algorithm on each back end of this machine, with a name.
fn engines() -> impl Iterator<Item = (String, Engine)> {
    let pinned = Backend::available().flat_map(|backend| {
        [Algorithm::Radix2, Algorithm::SixStep].map(|algorithm| {
            let engine = Engine::new().with_algorithm(algorithm).with_backend(backend);
            (format!("{backend}-{algorithm}"), engine.unwrap())
        })
    });
    [("default".into(), Engine::new())].into_iter().chain(pinned)
}

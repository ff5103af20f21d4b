//! Each multiplier beside plain `%`, with a modulus that is known only at run time.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use modmath_core::{DoubleModulus, IntModulus, LogTableModulus, LongModulus, Modulus};

/// Products per iteration. The operands fit in the first-level cache.
const LEN: usize = 1024;

/// Defines the baseline: `%` on a type that is just wide enough for a product.
macro_rules! plain_remainder {
    ($name:ident, $residue:ty, $product:ty) => {
        struct $name($residue);

        impl $name {
            fn remainder(&self, value: $product) -> $residue {
                (value % <$product>::from(self.0)) as $residue
            }
        }

        impl Modulus for $name {
            type Residue = $residue;

            fn modulus(&self) -> u64 {
                self.0.into()
            }
            fn reduce(&self, value: u64) -> $residue {
                (value % self.modulus()) as $residue
            }
            fn to_unsigned(&self, a: $residue) -> u64 {
                a.into()
            }
            fn add(&self, a: $residue, b: $residue) -> $residue {
                self.sub(a, self.0 - b)
            }
            fn sub(&self, a: $residue, b: $residue) -> $residue {
                a.wrapping_sub(b).wrapping_add(if a < b { self.0 } else { 0 })
            }
            fn mul(&self, a: $residue, b: $residue) -> $residue {
                self.remainder(<$product>::from(a) * <$product>::from(b))
            }
        }
    };
}

plain_remainder!(Remainder32, u16, u32);
plain_remainder!(Remainder64, u32, u64);
plain_remainder!(Remainder128, u64, u128);

/// Times one ring, and checks its answers first.
fn bench_ring<M: Modulus>(criterion: &mut Criterion, name: &str, ring: M) {
    let ring = black_box(ring);
    let modulus = ring.modulus();
    let mut rng = fastrand::Rng::with_seed(modulus);
    // Non-zero modulo a prime, so that repeated products never collapse to zero.
    let mut operand = || [(); LEN].map(|()| ring.reduce(rng.u64(1..modulus)));
    let (mut a, b) = (operand(), operand());
    check_answers(&ring, &a, &b);

    let bits = modulus.ilog2() + 1;
    let mut group = criterion.benchmark_group(format!("{bits}-bit/{name}"));
    group.throughput(Throughput::Elements(LEN as u64));
    group.bench_function("latency", |bencher| {
        bencher.iter(|| black_box(&b).iter().fold(a[0], |x, &y| ring.mul(x, y)));
    });
    group.bench_function("throughput", |bencher| {
        bencher.iter(|| {
            for (x, &y) in black_box(&mut a).iter_mut().zip(black_box(&b)) {
                *x = ring.mul(*x, y);
            }
        });
    });
    group.bench_function("mul_slices", |bencher| {
        bencher.iter(|| ring.mul_slices(black_box(&mut a), black_box(&b)));
    });
    group.bench_function("inner_product", |bencher| {
        bencher.iter(|| ring.inner_product(black_box(&a), black_box(&b)));
    });
    group.finish();
}

fn check_answers<M: Modulus>(ring: &M, a: &[M::Residue], b: &[M::Residue]) {
    let wide = |x| u128::from(ring.to_unsigned(x));
    let modulus = u128::from(ring.modulus());
    let mut products = a.to_vec();
    ring.mul_slices(&mut products, b).unwrap();
    for ((&x, &y), &product) in a.iter().zip(b).zip(&products) {
        assert_eq!(wide(product), wide(x) * wide(y) % modulus);
        assert_eq!(ring.mul(x, y), product);
    }
    let sum = products.into_iter().map(wide).sum::<u128>() % modulus;
    assert_eq!(ring.inner_product(a, b).map(wide), Ok(sum));
}

fn multipliers(c: &mut Criterion) {
    // The tables of the first prime fit in the first-level cache, and those of the second do not.
    for prime in [3_329, 61_441] {
        bench_ring(c, "remainder", Remainder32(prime));
        bench_ring(c, "log-table", LogTableModulus::new(prime).unwrap());
    }

    let prime = 2_013_265_921;
    bench_ring(c, "remainder", Remainder64(prime));
    bench_ring(c, "int", IntModulus::new(prime).unwrap());
    bench_ring(c, "long", LongModulus::new(prime.into()).unwrap());

    // The double multiplier makes one correction for the first prime, and two for the second.
    for prime in [(8181 << 36) + 1, (1 << 52) - 47] {
        bench_ring(c, "remainder", Remainder128(prime));
        bench_ring(c, "double", DoubleModulus::new(prime as f64).unwrap());
    }

    let prime = u64::MAX - 58;
    bench_ring(c, "remainder", Remainder128(prime));
    bench_ring(c, "long", LongModulus::new(prime).unwrap());
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(250))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    multipliers(&mut criterion);
    criterion.final_summary();
}

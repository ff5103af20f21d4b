//! Conversion between limbs and text, and products of decimal text. Throughput is in digits.

mod support;

use bench_harness::checks::Residues;
use criterion::{BenchmarkId, Criterion, Throughput};
use ntt::bigint::{from_str_radix, mul_decimal, to_str_radix};

use support::operands;

const LENGTHS: [usize; 4] = [1_000, 10_000, 100_000, 1_000_000];

fn main() {
    support::run(&[conversion, decimal_product]);
}

fn conversion(criterion: &mut Criterion) {
    for radix in [10, 16] {
        let mut group = criterion.benchmark_group(format!("radix-{radix}"));
        for len in LENGTHS {
            let [text, _] = texts(len, radix);
            let limbs = from_str_radix(&text, radix).unwrap();
            assert_eq!(Residues::of_limbs(&limbs), text_residue(&text, radix));
            assert_eq!(to_str_radix(&limbs, radix).unwrap(), text.trim_start_matches('0'));
            group.throughput(Throughput::Elements(len as u64));
            group.bench_function(BenchmarkId::new("parse", len), |bencher| {
                bencher.iter(|| from_str_radix(&text, radix));
            });
            group.bench_function(BenchmarkId::new("print", len), |bencher| {
                bencher.iter(|| to_str_radix(&limbs, radix));
            });
        }
    }
}

fn decimal_product(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("decimal-product");
    for len in LENGTHS {
        let [a, b] = texts(len, 10);
        let expected = text_residue(&a, 10).times(text_residue(&b, 10));
        assert_eq!(text_residue(&mul_decimal(&a, &b).unwrap(), 10), expected);
        group.throughput(Throughput::Elements(len as u64));
        group.bench_function(BenchmarkId::from_parameter(len), |bencher| {
            bencher.iter(|| mul_decimal(&a, &b));
        });
    }
}

fn texts(len: usize, radix: u32) -> [String; 2] {
    operands(len, |rng| rng.digit(radix)).map(String::from_iter)
}

fn text_residue(text: &str, radix: u32) -> Residues {
    Residues::of_text(text.as_bytes(), radix)
}

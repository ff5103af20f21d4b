//! Modular convolutions and bare transforms.

use std::ops::RangeInclusive;

use anyhow::{Context, Result};
use bench_harness::operands::{narrowed, octaves, terms};
use bench_harness::table::Table;

use crate::c_peers::flint_convolution;
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;

const NTT_PRIME: u64 = 998_244_353;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
/// The moduli of convolutions, with their names.
pub const MODULI: [(&str, u64); 3] =
    [("998244353", NTT_PRIME), ("10^9 + 7", 1_000_000_007), ("2^64 - 59", u64::MAX - 58)];

pub fn convolution(rules: &Rules) -> Result<Vec<Table>> {
    let compare = |(name, modulus): (&str, u64)| {
        let title = format!("n x n convolution modulo {name}");
        let file = format!("convolution-{modulus}");
        Comparison::new(&file, &title, "term").run(rules, octaves(10, 19), |n| {
            let [a, b] = terms(n, modulus);
            let mut peers = vec![flint_convolution(&a, &b, modulus)];
            peers.extend((modulus == NTT_PRIME).then(|| native_peers::ac_library(&a, &b)));
            Ok(against(Work::Convolution(&a, &b, modulus), peers))
        })
    };
    MODULI.into_iter().map(compare).collect()
}

pub fn plan(rules: &Rules) -> Result<Vec<Table>> {
    let of_width = |bits| ntt::find_primes(bits, 1 << 20)?.next().context("no prime of that width");
    let compare = |(name, prime, logs): (&str, u64, RangeInclusive<u32>)| {
        let (file, title) =
            (format!("plan-{}", name.to_lowercase()), format!("Round trip, {name} prime"));
        Comparison::new(&file, &title, "term").run(rules, logs.map(|log| 1 << log), |len| {
            let [terms, _] = terms(len, prime);
            let peer = match u32::try_from(prime) {
                Ok(prime) => native_peers::tfhe_u32(&narrowed(&terms), prime),
                Err(_) => native_peers::tfhe_u64(&terms, prime),
            };
            Ok(against(Work::RoundTrip(&terms, prime), vec![peer]))
        })
    };
    let primes = [
        ("ML-DSA", 8_380_417, 8..=10),
        ("30-bit", NTT_PRIME, 10..=20),
        ("BabyBear", 2_013_265_921, 10..=20),
        ("KoalaBear", 2_130_706_433, 10..=20),
        ("50-bit", of_width(50)?, 10..=20),
        ("62-bit", of_width(62)?, 10..=20),
        ("Goldilocks", GOLDILOCKS, 10..=20),
    ];
    primes.into_iter().map(compare).collect()
}

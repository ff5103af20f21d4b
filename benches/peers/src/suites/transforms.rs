//! Modular convolutions and bare transforms.

use anyhow::{Context, Result};

use crate::c_peers::flint_convolution;
use crate::operands::{narrowed, octaves, terms};
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;
use crate::table::Table;

const NTT_PRIME: u64 = 998_244_353;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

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
    let moduli =
        [("998244353", NTT_PRIME), ("10^9 + 7", 1_000_000_007), ("2^64 - 59", u64::MAX - 58)];
    moduli.into_iter().map(compare).collect()
}

pub fn plan(rules: &Rules) -> Result<Vec<Table>> {
    let fifty_bits = ntt::find_primes(50, 1 << 20)?.next().context("no 50-bit prime")?;
    let compare = |(name, prime): (&str, u64)| {
        let (file, title) =
            (format!("plan-{}", name.to_lowercase()), format!("Round trip, {name} prime"));
        Comparison::new(&file, &title, "term").run(rules, (10..=20).map(|log| 1 << log), |len| {
            let [terms, _] = terms(len, prime);
            let peer = match u32::try_from(prime) {
                Ok(prime) => native_peers::tfhe_u32(&narrowed(&terms), prime),
                Err(_) => native_peers::tfhe_u64(&terms, prime),
            };
            Ok(against(Work::RoundTrip(&terms, prime), vec![peer]))
        })
    };
    let primes = [("30-bit", NTT_PRIME), ("50-bit", fifty_bits), ("Goldilocks", GOLDILOCKS)];
    primes.into_iter().map(compare).collect()
}

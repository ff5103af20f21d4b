//! Modular convolutions and bare transforms.

use aligned_vec::{AVec, CACHELINE_ALIGN};
use anyhow::{Context, Result};
use native_peers::Contestant;
use ntt::Plan;

use super::NTT;
use crate::c_peers::flint_convolution;
use crate::operands::{octaves, terms};
use crate::race::Rules;
use crate::report::Comparison;

const NTT_PRIME: u32 = 998_244_353;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

pub fn convolution(rules: &Rules) -> Result<Vec<Comparison>> {
    let compare = |modulus: u64| {
        let title = format!("n x n convolution modulo {modulus}");
        Comparison::new(title, "term").run(rules, octaves(10, 19), |n| {
            let [a, b] = terms(n, modulus);
            let mut field =
                vec![our_convolution(&a, &b, modulus), flint_convolution(&a, &b, modulus)];
            if modulus == u64::from(NTT_PRIME) {
                field.push(native_peers::ac_library(&a, &b));
            }
            Ok(field)
        })
    };
    [NTT_PRIME.into(), 1_000_000_007, u64::MAX - 58].into_iter().map(compare).collect()
}

/// Our convolution, in the narrowest word that holds the modulus.
fn our_convolution(a: &[u64], b: &[u64], modulus: u64) -> Contestant<'static> {
    use ntt::convolution::modular;

    if let Ok(modulus) = u32::try_from(modulus) {
        let (a, b) = (narrowed(a), narrowed(b));
        let step = move |out: &mut Vec<u32>| *out = modular(&a, &b, modulus).expect("a product");
        let answer = |out: &Vec<u32>| Vec::from_iter(out.iter().map(|&term| u64::from(term)));
        Contestant::new(NTT, Vec::new(), step, answer)
    } else {
        let (a, b) = (a.to_vec(), b.to_vec());
        let step = move |out: &mut Vec<u64>| *out = modular(&a, &b, modulus).expect("a product");
        Contestant::new(NTT, Vec::new(), step, Vec::clone)
    }
}

fn narrowed(terms: &[u64]) -> Vec<u32> {
    terms.iter().map(|&term| term as u32).collect()
}

/// Our forward and inverse transform. As for tfhe-ntt, the answer is a negacyclic square.
macro_rules! our_round_trip {
    ($word:ty, $terms:expr, $prime:expr) => {
        Contestant::new(
            NTT,
            (
                Plan::<$word>::negacyclic($terms.len(), $prime)?,
                AVec::<$word>::from_slice(CACHELINE_ALIGN, $terms),
            ),
            |(plan, terms)| {
                plan.forward_bitrev(terms).expect("a transform");
                plan.inverse_bitrev(terms).expect("a transform");
            },
            |(plan, terms)| {
                let mut square = terms.to_vec();
                plan.forward_bitrev(&mut square).expect("a transform");
                let spectrum = square.clone();
                plan.mul_pointwise(&mut square, &spectrum).expect("a product");
                plan.inverse_bitrev(&mut square).expect("a transform");
                square
            },
        )
    };
}

pub fn plan(rules: &Rules) -> Result<Vec<Comparison>> {
    let fifty_bits = ntt::find_primes(50, 1 << 20)?.next().context("no 50-bit prime")?;
    let primes = [
        ("a 30-bit prime", NTT_PRIME.into()),
        ("a 50-bit prime", fifty_bits),
        ("Goldilocks", GOLDILOCKS),
    ];
    let compare = |(name, prime): (&str, u64)| {
        let title = format!("Negacyclic forward and inverse transform, {name}");
        Comparison::new(title, "term").run(rules, (10..=20).map(|log| 1 << log), |len| {
            let [terms, _] = terms(len, prime);
            Ok(if let Ok(prime) = u32::try_from(prime) {
                let terms = narrowed(&terms);
                vec![our_round_trip!(u32, &terms, prime), native_peers::tfhe_u32(&terms, prime)]
            } else {
                vec![our_round_trip!(u64, &terms, prime), native_peers::tfhe_u64(&terms, prime)]
            })
        })
    };
    primes.into_iter().map(compare).collect()
}

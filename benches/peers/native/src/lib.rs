//! The Rust peers as contestants.
//!
//! Generic and inline code takes the flags of the crate that calls it. So the calls are made
//! here, in a crate that `rustc-native` compiles for the host CPU along with the peers.

pub mod plonky3;

use ac_library::ModInt998244353;
use aligned_vec::{AVec, CACHELINE_ALIGN};
use bench_harness::Contestant;
use dashu_int::UBig;
use malachite_base::num::arithmetic::traits::Square;
use malachite_nz::natural::Natural;
use num_bigint::BigUint;

#[cfg(all(target_arch = "x86_64", not(target_feature = "fma"), not(doc)))]
compile_error!("dashu's fast multiplier needs FMA at compile time: build with benches/peers/run");

/// malachite's `a * b`, or its square of `a` when there is no `b`.
pub fn malachite(a: &[u64], b: Option<&[u64]>) -> Contestant<'static> {
    let (a, b) = (Natural::from_limbs_asc(a), b.map(Natural::from_limbs_asc));
    let step = move |out: &mut Natural| {
        *out = match &b {
            Some(b) => &a * b,
            None => Square::square(&a),
        }
    };
    Contestant::new("malachite", Natural::default(), step, Natural::to_limbs_asc)
}

/// dashu's `a * b`, or its square of `a` when there is no `b`.
pub fn dashu(a: &[u64], b: Option<&[u64]>) -> Contestant<'static> {
    let (a, b) = (UBig::from_words(a), b.map(UBig::from_words));
    let step = move |out: &mut UBig| *out = b.as_ref().map_or_else(|| a.sqr(), |b| &a * b);
    Contestant::new("dashu", UBig::ZERO, step, |out| out.as_words().to_vec())
}

/// num-bigint's `a * b`.
pub fn num_bigint(a: &[u64], b: &[u64]) -> Contestant<'static> {
    let [a, b] = [a, b].map(|limbs| {
        let bytes: Vec<u8> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        BigUint::from_bytes_le(&bytes)
    });
    let step = move |out: &mut BigUint| *out = &a * &b;
    Contestant::new("num-bigint", BigUint::ZERO, step, BigUint::to_u64_digits)
}

/// ac-library-rs's convolution modulo 998244353.
pub fn ac_library(a: &[u64], b: &[u64]) -> Contestant<'static> {
    let [a, b] = [a, b].map(|terms| Vec::from_iter(terms.iter().map(|&x| ModInt998244353::new(x))));
    Contestant::new(
        "ac-library-rs",
        Vec::new(),
        move |out| *out = ac_library::convolution(&a, &b),
        |out| Vec::from_iter(out.iter().map(|term| u64::from(term.val()))),
    )
}

macro_rules! tfhe_round_trip {
    ($name:ident, $module:ident, $word:ty) => {
        /// tfhe-ntt's negacyclic forward transform, inverse and normalisation. The answer is
        /// the negacyclic square of what they leave, which only a true transform gets right.
        pub fn $name(terms: &[$word], prime: $word) -> Contestant<'static> {
            let plan = tfhe_ntt::$module::Plan::try_new(terms.len(), prime)
                .expect("the prime has roots for this length");
            Contestant::new(
                "tfhe-ntt",
                (plan, AVec::<$word>::from_slice(CACHELINE_ALIGN, terms)),
                |(plan, terms)| {
                    plan.fwd(terms);
                    plan.inv(terms);
                    plan.normalize(terms);
                },
                |(plan, terms)| {
                    let mut square = terms.to_vec();
                    plan.fwd(&mut square);
                    let spectrum = square.clone();
                    plan.mul_assign_normalize(&mut square, &spectrum);
                    plan.inv(&mut square);
                    square
                },
            )
        }
    };
}

tfhe_round_trip!(tfhe_u32, prime32, u32);
tfhe_round_trip!(tfhe_u64, prime64, u64);

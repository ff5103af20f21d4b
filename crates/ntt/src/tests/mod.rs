//! The suite that runs on every back end, the emulated AVX-512 lanes included. It is inside the
//! crate so that it can reach those, the thresholds and the scratch memory.

mod columns;
mod convolutions;
mod crt;
mod digit_caps;
mod division;
mod factorials;
mod fourier;
mod fourier_convolutions;
mod gcd;
#[cfg(target_pointer_width = "64")]
mod kept_memory;
mod matrices;
mod newton;
mod plans;
mod polynomials;
mod powers;
mod products;
mod ranges;
mod roots;
mod storage;
mod windows;

use crate::runtime::InstructionSet;
use crate::{Algorithm, Backend, Engine, Method, Multiplier};
use fastrand::Rng;
use modmath_core::double::BIASED_PRIMES;
use modmath_core::isa::EmulatedAvx512;
use num_bigint::BigUint;

const ALGORITHMS: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Radix2, Algorithm::SixStep];
const METHODS: [Method; 3] = [Method::BaseCase, Method::FloatingPoint, Method::Primes];
const PINNED: [Multiplier; 3] = [Multiplier::Int, Multiplier::Double, Multiplier::LogTable];

fn native_engines() -> Vec<Engine> {
    Backend::available().map(|backend| Engine::new().with_backend(backend).unwrap()).collect()
}

/// On an emulated CPU, which is slow, only the back end that it is there for.
fn engines() -> Vec<Engine> {
    if std::env::var_os("NTT_TEST_EXPECT_BACKEND").is_some() {
        return vec![Engine::new()];
    }
    let mut emulated = Engine::new();
    emulated.settings.isa = Some(InstructionSet::Emulated(EmulatedAvx512));
    [native_engines(), vec![emulated]].concat()
}

/// Every back end and every pinned multiplier, with every algorithm; and every pinned method.
fn all_settings() -> Vec<Engine> {
    // The double multiplier's vector forms are the automatic choice, and the tables have none.
    let scalar = Engine::new().with_backend(Backend::Scalar).unwrap();
    let one_lane = PINNED[1..].iter().map(|&multiplier| scalar.clone().with_multiplier(multiplier));
    let int = engines().into_iter().map(|engine| engine.with_multiplier(Multiplier::Int));
    let double = Engine::new().with_multiplier(Multiplier::Double);
    let engines = engines().into_iter().chain(int).chain(one_lane).chain([double]);
    engines
        .flat_map(|engine| ALGORITHMS.map(|algorithm| engine.clone().with_algorithm(algorithm)))
        .chain(METHODS.map(|method| Engine::new().with_method(method)))
        .collect()
}

/// Leaves junk where the next call's scratch will be.
fn dirty_scratch(engine: &Engine) {
    let dirty = |words: &mut [u64]| {
        words.fill(0xFFF7_DEAD_BEEF_CAFE);
        Ok(())
    };
    engine.quiet_call(|cx| cx.with_scratch(1 << 16, dirty)).unwrap();
}

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn random(rng: &mut Rng, len: usize) -> Vec<u64> {
    (0..len).map(|_| rng.u64(..)).collect()
}

fn big(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn add_mod(a: u64, b: u64, modulus: u64) -> u64 {
    ((u128::from(a) + u128::from(b)) % u128::from(modulus)) as u64
}

fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    BigUint::from(base).modpow(&exponent.into(), &modulus.into()).try_into().unwrap()
}

/// The primes nearest to each limit of a kernel, on both sides, with roots of order 2^14.
fn edge_primes() -> Vec<u64> {
    let powers = [14, 29, 61, 30, 31, 32, 34, 49, 50, 51, 52, 56, 62, 63, 64].map(|bits| 1 << bits);
    let limits = powers.into_iter().chain([(1 << 49) / 100 * 99, BIASED_PRIMES.end.into()]);
    let is_prime = |c: &u128| u64::try_from(c << 14 | 1).is_ok_and(modmath_core::primes::is_prime);
    let nearest = |limit: u128| {
        [(0..limit >> 14).rfind(is_prime), (limit.div_ceil(1 << 14)..).take(999).find(is_prime)]
    };
    let edges = limits.flat_map(nearest).flatten().map(|c| (c << 14 | 1) as u64);
    edges.chain(dot_primes()).chain([2_013_265_921, 0xFFFF_FFFF_0000_0001]).collect()
}

/// The primes `c 2^16 + 1` on both sides of each limit of the dot-product field, and its favourite.
fn dot_primes() -> impl Iterator<Item = u64> {
    let is_prime = |c: &u64| modmath_core::primes::is_prime(c << 16 | 1);
    let limits: [u64; 3] = [1 << 18, (1 << 32) / 6, (1 << 30) - (1 << 20)];
    let nearest = move |limit: u64| {
        let above = limit.div_ceil(1 << 16);
        [(0..above).rfind(is_prime), (above..).find(is_prime)]
    };
    limits.into_iter().flat_map(nearest).flatten().map(|c| c << 16 | 1).chain([998_244_353])
}

/// CI names the back end that an emulated CPU must offer, so that none is skipped in silence.
#[test]
fn the_widest_back_end_is_the_default() {
    let available: Vec<_> = Backend::available().collect();
    println!("back ends under test: {available:?} and emulated AVX-512");
    assert_eq!(available.first(), Some(&Backend::Scalar));
    assert_eq!(available.last(), Some(&Engine::new().backend()));
    if let Ok(expected) = std::env::var("NTT_TEST_EXPECT_BACKEND") {
        assert_eq!(Engine::new().backend().to_string(), expected);
    }
}

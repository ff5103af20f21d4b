//! Settings, inputs and answer checks that the benchmarks of `ntt` share.

// Each benchmark is a crate of its own and uses only some of this.
#![allow(dead_code)]

use std::time::Duration;

use criterion::Criterion;
use fastrand::Rng;

/// 2^64 - 59, a prime that the library does not compute with.
pub const CHECK_PRIME: u64 = u64::MAX - 58;

/// Runs `groups` briefly, and on one thread so that the figures do not depend on the core count.
pub fn run(groups: &[fn(&mut Criterion)]) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("no pool exists yet");
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    for group in groups {
        group(&mut criterion);
    }
    criterion.final_summary();
}

/// Two sequences of `len` seeded random words.
pub fn operands<W>(len: usize, word: impl Fn(&mut Rng) -> W) -> [Vec<W>; 2] {
    let mut rng = Rng::with_seed(1);
    [(); 2].map(|()| (0..len).map(|_| word(&mut rng)).collect())
}

/// The value at `point` of the polynomial with these terms, lowest first.
pub fn evaluate<W: Copy + Into<u128>>(terms: &[W], point: u64, modulus: u64) -> u128 {
    let (point, modulus) = (u128::from(point), u128::from(modulus));
    terms.iter().rfold(0, |high, &term| (high * point + term.into()) % modulus)
}

/// The number with these limbs, modulo [`CHECK_PRIME`], in which 2^64 is 59.
pub fn residue(limbs: &[u64]) -> u128 {
    evaluate(limbs, 59, CHECK_PRIME)
}

//! Settings and inputs that the benchmarks of `ntt` share.

use std::time::Duration;

use criterion::Criterion;
use fastrand::Rng;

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

//! The rules of a race against other libraries.

use std::time::Duration;

use anyhow::{Result, ensure};
use bench_harness::{Contestant, Schedule, Timing};

use crate::c_peers::FLINT;
use crate::ours::EARLIER;

/// A turn lasts about this long: time for a second core to wake.
const TURN: Duration = Duration::from_millis(10);
/// A peer gets no more turns once it is this many times slower than the best peer...
const HOPELESS_RATIO: f64 = 3.0;
/// ...at a job this long, for which a cold start cannot be the reason.
const HOPELESS_SECONDS: f64 = 0.05;

/// A contestant's best time for one call.
pub struct Best {
    pub name: String,
    pub seconds: f64,
}

/// Which sizes and peers take part, and for how long.
#[derive(clap::Args)]
pub struct Rules {
    /// Skip sizes below this many limbs, terms or digits
    #[arg(long, value_name = "N")]
    min_size: Option<usize>,
    /// Skip sizes above this many limbs, terms or digits
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
    /// Start no new round at a size after this many milliseconds; a busy machine needs more
    #[arg(long, value_name = "MS", default_value_t = 400)]
    budget: u64,
    /// Run at least this many rounds at each size, which matters where one outlasts the budget
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Race only these peers, such as flint or flint,dashu
    #[arg(long, value_name = "PEER", value_delimiter = ',', ignore_case = true, value_parser = [
        "flint", "gmp", "malachite", "dashu", "num-bigint", "ac-library-rs", "tfhe-ntt",
        "decimal", "gmpy2",
    ])]
    only: Vec<String>,
}

impl Rules {
    pub fn admits_size(&self, size: usize) -> bool {
        (self.min_size.unwrap_or(0)..=self.max_size.unwrap_or(usize::MAX)).contains(&size)
    }

    pub fn admits_peer(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|only| only.eq_ignore_ascii_case(name))
    }
}

/// Times the contestants, ours first, and checks that they give the same answer.
pub fn race(rules: &Rules, mut field: Vec<Contestant>) -> Result<Vec<Best>> {
    let names = Vec::from_iter(field.iter().map(|contestant| contestant.name));
    let bests = |timings: &[Timing]| {
        let named = names.iter().zip(timings);
        Vec::from_iter(
            named.map(|(&name, timing)| Best { name: name.into(), seconds: timing.best() }),
        )
    };
    let budget = Duration::from_millis(rules.budget);
    let schedule = Schedule { turn: TURN, budget, min_rounds: rules.rounds };
    let timings = bench_harness::race(&mut field, schedule, |index, timings| {
        let best_peer = fastest_peer(&bests(timings)).map_or(f64::INFINITY, |peer| peer.seconds);
        let is_in_a_ratio = index == 0 || [FLINT, EARLIER].contains(&names[index]);
        is_in_a_ratio || timings[index].best() <= HOPELESS_SECONDS.max(HOPELESS_RATIO * best_peer)
    });
    let (ours, answer) = (field[0].name, field[0].fingerprint());
    for peer in &field[1..] {
        ensure!(peer.fingerprint() == answer, "{ours} and {} give different answers", peer.name);
    }
    Ok(bests(&timings))
}

/// Of `bests`, which start with ours.
pub fn fastest_peer(bests: &[Best]) -> Option<&Best> {
    let peers = bests[1..].iter().filter(|best| best.name != EARLIER);
    peers.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

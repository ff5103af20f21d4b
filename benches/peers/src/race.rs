//! The timing loop.
//!
//! A shared machine's speed drifts within minutes, so contestants take turns in short rounds
//! and each keeps its best.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use native_peers::Contestant;

use crate::c_peers::FLINT;
use crate::ours::EARLIER;

/// A turn repeats a short job until it has lasted about this long: time for a second core to wake.
const TURN_SECONDS: f64 = 0.01;
/// A round that lasts this long has averaged the drift out, and is not repeated.
const LONG_ROUND: Duration = Duration::from_secs(60);
/// A peer gets no more turns once it is this many times slower than the best peer...
const HOPELESS_RATIO: f64 = 3.0;
/// ...at a job this long, for which a cold start cannot be the reason.
const HOPELESS_SECONDS: f64 = 0.05;

/// A contestant's best time for one call.
#[derive(Clone, Copy)]
pub struct Best {
    pub name: &'static str,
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
    let unraced = |contestant: &Contestant| Best { name: contestant.name, seconds: f64::INFINITY };
    let mut bests: Vec<Best> = field.iter().map(unraced).collect();
    let start = Instant::now();
    for round in 0.. {
        let has_enough = round >= rules.rounds || round == 1 && start.elapsed() > LONG_ROUND;
        if has_enough && start.elapsed() > Duration::from_millis(rules.budget) {
            break;
        }
        let best_peer = fastest_peer(&bests).map_or(f64::INFINITY, |peer| peer.seconds);
        let hopeless = HOPELESS_SECONDS.max(HOPELESS_RATIO * best_peer);
        for (index, (contestant, best)) in field.iter_mut().zip(&mut bests).enumerate() {
            let is_in_a_ratio = index == 0 || [FLINT, EARLIER].contains(&best.name);
            if is_in_a_ratio || best.seconds <= hopeless {
                let calls = (TURN_SECONDS / best.seconds).clamp(1.0, 1e6) as u32;
                best.seconds = best.seconds.min(contestant.time(calls));
            }
        }
    }
    let (ours, answer) = (field[0].name, field[0].fingerprint());
    for peer in &field[1..] {
        ensure!(peer.fingerprint() == answer, "{ours} and {} give different answers", peer.name);
    }
    Ok(bests)
}

/// Of `bests`, which start with ours.
pub fn fastest_peer(bests: &[Best]) -> Option<Best> {
    let peers = bests[1..].iter().filter(|best| best.name != EARLIER);
    peers.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).copied()
}

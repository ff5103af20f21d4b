//! Proves a STARK on Plonky3's own transform and on ours, and verifies both proofs:
//! `cargo run --release -p ntt-plonky3 --example prove -- LOG_ROWS COLUMNS`.
//!
//! Plonky3 is built here without its threads, so set `RAYON_NUM_THREADS=1` for a fair comparison.

#[path = "../tests/stark/mod.rs"]
mod stark;

use p3_dft::{Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::Field;
use stark::{LOG_BLOWUP, Val};
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument = |index: usize, default: usize| {
        std::env::args().nth(index).map_or(Ok(default), |text| text.parse())
    };
    let (log_rows, width) = (argument(1, 18)?, argument(2, 100)?);
    if !(1..=24).contains(&log_rows) || !(1..=10_000).contains(&width) {
        return Err("LOG_ROWS must be from 1 to 24, and COLUMNS from 1 to 10000".into());
    }
    report("Radix2DitParallel", Radix2DitParallel::default(), log_rows, width)?;
    report("ntt_plonky3::Dft", ntt_plonky3::Dft::default(), log_rows, width)
}

/// Prints the best of three times for the whole proof, and for the extension of its trace alone.
fn report<D: TwoAdicSubgroupDft<Val> + Sync>(
    name: &str,
    dft: D,
    log_rows: usize,
    width: usize,
) -> Result<(), Box<dyn std::error::Error>> {
    let (mut proving, mut extending) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..3 {
        let (trace, result) = stark::trace(log_rows, width);
        let (copy, start) = (trace.clone(), Instant::now());
        dft.coset_lde_batch(copy, LOG_BLOWUP, Val::GENERATOR);
        extending = extending.min(start.elapsed().as_secs_f64());
        let (config, start) = (stark::config(dft.clone()), Instant::now());
        let proof = stark::prove(&config, trace, result);
        proving = proving.min(start.elapsed().as_secs_f64());
        stark::verify(&config, &proof, width, result)?;
    }
    let share = 100.0 * extending / proving;
    println!(
        "{name}: the proof takes {proving:.3} s, and the trace's extension {extending:.3} s, or {share:.0}%"
    );
    Ok(())
}

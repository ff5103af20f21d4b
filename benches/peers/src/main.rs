//! Races ntt against other libraries and prints the results as Markdown. Start it with `run`.

#[allow(unsafe_code)]
mod c_peers;
mod child;
mod ours;
mod process;
mod race;
mod report;
mod suites;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use bench_harness::cpu::Cpu;
use clap::Parser;
use rayon::ThreadPoolBuilder;

use race::Rules;
use suites::Suite;

/// Races ntt against other libraries, checks that the answers agree, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "benches/peers/run")]
struct Options {
    /// The suites to run [default: all but pi, huge and bigmul]
    #[arg(value_name = "SUITE")]
    suites: Vec<Suite>,
    #[command(flatten)]
    rules: Rules,
    /// Race an earlier commit of ntt too
    #[arg(long, value_name = "COMMIT")]
    against: Option<String>,
    /// Write each table to a CSV file in this directory
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

fn main() -> Result<()> {
    if child::is_requested() {
        return child::serve();
    }
    let mut options = Options::parse();
    if options.suites.is_empty() {
        options.suites = Suite::defaults();
    }
    c_peers::require_fast_flint();
    use_threads(1)?;

    let backend = ntt::Engine::new().backend();
    let commit = std::env::var("PEERS_COMMIT").context("start with benches/peers/run")?;
    let mut origin =
        format!("CPU: {}; ntt's back end: {backend}; commit: {commit}", Cpu::detect().name);
    if let Some(commit) = options.against {
        origin += &format!("; {}: {commit}", ours::EARLIER);
    }
    println!("{origin}.");
    for suite in options.suites {
        let tables = suite.run(&options.rules)?;
        if let Some(directory) = &options.data {
            fs::create_dir_all(directory)?;
            tables.iter().try_for_each(|table| table.save(directory, &origin))?;
        }
    }
    Ok(())
}

/// Sets up the global pool with the calling thread as one of its `count` threads.
fn use_threads(count: usize) -> Result<()> {
    let pool = ThreadPoolBuilder::new().num_threads(count);
    Ok(pool.use_current_thread().build_global()?)
}

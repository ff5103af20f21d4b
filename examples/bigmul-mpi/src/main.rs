//! Multiplies two integers across the ranks of an MPI job, exactly. The manual is `docs/mpi.md`.
//!
//! Whatever can fail on one rank alone goes through `Cluster::agree`, so all ranks end together, and
//! the first one speaks for them.

mod args;
mod error;
mod input;
mod launch;
mod output;
mod progress;
mod shared_file;

use std::io::{self, Write};
use std::process::{self, ExitCode};

use clap::Parser;
use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::Communicator;
use ntt_mpi::mpi::{self, Threading};
use ntt_mpi::{Cluster, Result};

use args::Args;
use output::Output;
use progress::Progress;

fn main() -> ExitCode {
    // With a handler in place, passing `ulimit -f` is a write error and not a kill.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    // Unwinding would finalise MPI, and so wait for ranks that are waiting for this one.
    std::panic::set_hook(Box::new(|panic| {
        note(&format!("bigmul-mpi: {panic}"));
        process::abort();
    }));
    let (universe, threading) =
        mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts only here");
    let world = universe.world();
    let (cluster, speaks) = (Cluster::new(&world), launch::is_first(&world));

    let parsed = Args::try_parse();
    let wants_help = parsed.as_ref().is_err_and(|error| !error.use_stderr());
    match cluster.agree(parsed).map(|args| run(&world, threading, cluster, &args)) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(error)) => {
            if speaks {
                note(&format!("bigmul-mpi: {}", error.to_string().replace(char::is_control, "?")));
            }
            ExitCode::FAILURE
        }
        Err(usage) => {
            if speaks && let ntt_mpi::Error::Rank { message, .. } = usage {
                let _ = if wants_help {
                    write!(io::stdout(), "{message}")
                } else {
                    write!(io::stderr(), "{message}")
                };
            }
            ExitCode::from(if wants_help { 0 } else { 2 })
        }
    }
}

fn run(
    world: &SimpleCommunicator,
    threading: Threading,
    cluster: Cluster,
    args: &Args,
) -> Result<()> {
    let cluster = cluster.with_message_limit(args.message_limit.try_into().unwrap_or(usize::MAX));
    cluster.agree(launch::check_launcher(world))?;
    let threads = cluster.agree(launch::start_pool(world, threading, args.threads))?;
    let mut progress = Progress::new(world.rank() == 0 && !args.quiet);

    progress.enter("reading", 0.0);
    let output = Output::new(world, &cluster, &args.output);
    output.try_out()?;
    let (a, b) = (input::block(world, &cluster, &args.a)?, input::block(world, &cluster, &args.b)?);

    let observer = &mut |stage: ntt_mpi::Stage, done: f64| {
        progress.enter(&stage.to_string(), 0.05 + 0.85 * done)
    };
    let product = cluster.mul_observed(&a, &b, observer)?;

    progress.enter("writing", 0.9);
    let written = output.write(product)?;
    progress.enter("verifying", 0.97);
    written.commit_if(|stored| cluster.check(&a, &b, stored))?;

    let times = progress.finish();
    // Every rank takes part, in case their command lines differ.
    let report = progress::report(world, &cluster, threads, &times);
    if args.stats && world.rank() == 0 {
        note(&report);
    }
    Ok(())
}

/// Like `eprintln!`, but does not panic when standard error is closed or full.
fn note(message: &str) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

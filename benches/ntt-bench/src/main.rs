//! Times transforms, convolutions and products of any size on this machine.
//!
//! `sweep` turns the arguments into races of cases, `measure` runs and checks them, and `report`,
//! `chart` and `files` show the records.

mod args;
mod baseline;
mod case;
mod chart;
mod files;
mod lengths;
mod measure;
mod memory;
mod primes;
mod record;
mod report;
mod sweep;
mod workload;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use bench_harness::cpu::Cpu;
use clap::Parser;

use args::Args;
use baseline::Baseline;
use files::Outputs;
use sweep::Sweep;

fn main() -> ExitCode {
    let Err(error) = run(&Args::parse()) else { return ExitCode::SUCCESS };
    // A reader such as `head` has seen enough.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}

fn run(args: &Args) -> Result<()> {
    // All that can be refused is refused before anything is timed.
    let sweep = Sweep::new(args)?;
    let baseline = args.baseline.as_deref().map(|path| Baseline::load(path, &sweep)).transpose()?;
    let outputs = Outputs::find(args)?;

    let cpu = Cpu::detect();
    let run = measure::run(args, &cpu, sweep)?;
    let text = report::text(args, &cpu, &run, baseline.as_ref());
    // The figures are shown even if a file cannot be written, and saved even if they cannot be shown.
    let shown = if outputs.takes_stdout() {
        io::stderr().write_all(text.as_bytes())
    } else {
        io::stdout().write_all(text.as_bytes())
    };
    outputs.write(&cpu, &run.records)?;
    Ok(shown?)
}

//! Multiplies integers of any size, exactly. The manual is `docs/bigmul.md`.
//!
//! `product.rs` holds the calls into the `ntt` library; the rest gets numbers in and out.

mod args;
mod error;
mod input;
mod memory;
mod number;
mod output;
mod product;
mod progress;
mod stats;
mod threads;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use ntt::Engine;

use args::Args;
use error::Result;
use number::{Number, Radix};
use output::Output;
use progress::Progress;
use stats::{Stage, Stats};
use verify::Fingerprint;

fn main() -> ExitCode {
    match run(&Args::from_command_line()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            note(&format!("bigmul: {}", error::escape(&error.to_string())));
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let mut output = Output::new(args.output.as_deref())?;
    threads::start_pool(args.threads)?;
    let progress = Progress::new(args.threads != Some(1));
    let engine = Engine::new().with_multiplier(args.multiplier).with_algorithm(args.algorithm);

    if args.operands.is_empty() && args.random.is_none() {
        let mut lines = input::Lines::stdin(args.join_lines)?;
        loop {
            // Progress stays off here: waiting for the next line is not work.
            let stats = Stats::start(&progress);
            let Some(factors) = lines.next_factors()? else {
                break;
            };
            print_product(factors, args, &engine, stats, &mut output)?;
        }
    } else {
        let mut stats = Stats::start(&progress);
        stats.enter(Stage::Read, 0);
        let factors = match args.random {
            Some(digits) => input::random_pair(digits.get())?,
            None => input::operands(&args.operands, args.join_lines)?,
        };
        print_product(factors, args, &engine, stats, &mut output)?;
    }
    output.commit()
}

fn print_product(
    factors: Vec<Number>,
    args: &Args,
    engine: &Engine,
    mut stats: Stats,
    output: &mut Output,
) -> Result<()> {
    let digits = factors.iter().map(|factor| factor.digits.len()).sum();
    let expected = args.verify.then(|| {
        stats.enter(Stage::Verify, digits);
        Fingerprint::of_product(&factors)
    });

    let radix = if args.hex { Radix::Hex } else { Radix::Decimal };
    let product = product::multiply(engine, factors, radix, &mut stats)?;

    if let Some(expected) = &expected {
        stats.enter(Stage::Verify, digits);
        expected.check(&product)?;
    }
    stats.enter(Stage::Write, digits);
    output.write(&product)?;

    if args.stats {
        note(&stats.report(engine, args.multiplier, &product)?);
    }
    if args.verify {
        note("verified modulo three independent 64-bit primes");
    }
    Ok(())
}

/// Like `eprintln!`, but does not panic when standard error is closed or full.
fn note(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

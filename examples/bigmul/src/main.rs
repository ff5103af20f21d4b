//! Multiplies integers of any size, exactly. The manual is `docs/bigmul.md`.
//!
//! `product.rs` holds the calls into the `ntt` library; the rest gets numbers in and out.

mod args;
mod budget;
mod cgroup;
mod descriptor;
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
use std::path::Path;
use std::process::ExitCode;

use ntt::Engine;

use args::Args;
use budget::{Budget, Work};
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
    let engine = progress.observe(engine);
    let limits = [args.memory, cgroup::room(Path::new("/"))];
    let budget = Budget(limits.into_iter().flatten().min());

    if args.operands.is_empty() && args.random.is_none() {
        let mut lines = input::Lines::stdin(args.join_lines)?;
        loop {
            // Progress stays off here: waiting for the next line is not work.
            let stats = Stats::start(&progress);
            memory::limit_input(budget.0);
            let Some(factors) = lines.next_factors()? else {
                break;
            };
            print_product(factors, args, &engine, budget, stats, &mut output)?;
        }
    } else {
        let mut stats = Stats::start(&progress);
        stats.enter(Stage::Read, 0);
        memory::limit_input(budget.0);
        let random_digits = args.random.map(|digits| (digits.get() as u64).saturating_mul(2));
        let bytes = random_digits.unwrap_or_else(|| input::file_bytes(&args.operands));
        // A file may be half zero bytes or spaces, so only one that cannot fit is refused unread.
        if budget.0.is_some_and(|room| bytes > room / 2) {
            budget.fit(&engine, bytes, Work::Multiply)?;
        }
        let factors = match args.random {
            Some(digits) => input::random_pair(digits.get())?,
            None => input::operands(&args.operands, args.join_lines)?,
        };
        print_product(factors, args, &engine, budget, stats, &mut output)?;
    }
    output.commit()
}

fn print_product(
    factors: Vec<Number>,
    args: &Args,
    engine: &Engine,
    budget: Budget,
    mut stats: Stats,
    output: &mut Output,
) -> Result<()> {
    let radix = if args.hex { Radix::Hex } else { Radix::Decimal };
    let digits = factors.iter().map(|factor| factor.digits.len() as u64).sum();
    let prints = !args.hex && factors.iter().any(|factor| factor.radix == Radix::Hex);
    let engine = &budget.fit(engine, digits, if prints { Work::Print } else { Work::Multiply })?;
    let expected = args.verify.then(|| {
        stats.enter(Stage::Verify, 0);
        Fingerprint::of_product(&factors)
    });

    let product = product::multiply(engine, factors, radix, &mut stats)?;

    if let Some(expected) = &expected {
        stats.enter(Stage::Verify, 0);
        expected.check(&product)?;
    }
    stats.enter(Stage::Write, 0);
    output.write(&product)?;

    if args.stats {
        note(&stats.report(engine, &product)?);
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

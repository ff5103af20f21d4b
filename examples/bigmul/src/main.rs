//! Multiplies integers of any size, exactly. The manual is `docs/bigmul.md`.
//!
//! `product.rs` and `disk/mod.rs` hold the calls into the `ntt` library;
//! the rest gets numbers in and out.

mod args;
mod budget;
mod cgroup;
mod descriptor;
mod disk;
mod error;
mod input;
mod memory;
mod number;
mod output;
mod product;
mod progress;
mod raw;
mod stats;
mod threads;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use ntt::Engine;

use args::Args;
use budget::{Budget, Work};
use disk::{Folder, OnDisk};
use error::Result;
use number::Number;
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
    let engine = Engine::new()
        .with_method(args.method)
        .with_multiplier(args.multiplier)
        .with_algorithm(args.algorithm);
    // With one thread, the library starts none for the disk either.
    let engine = progress.observe(engine.with_threads(usize::from(args.threads == Some(1))));
    let budget = Budget::new(args, &output);

    if args.operands.is_empty() && args.random.is_none() {
        let mut lines = input::Lines::stdin(args.join_lines)?;
        loop {
            // Progress stays off here: waiting for the next line is not work.
            let stats = Stats::start(&progress);
            memory::limit_input(budget.room());
            let Some(factors) = lines.next_factors()? else {
                break;
            };
            print_product(factors, args, &engine, budget, stats, &mut output)?;
        }
    } else {
        let mut stats = Stats::start(&progress);
        stats.enter(Stage::Read, 0);
        if args.raw {
            return raw::print_product(args, &engine, budget, stats, output);
        }
        memory::limit_input(budget.room());
        let random_digits = args.random.map(|digits| (digits.get() as u64).saturating_mul(2));
        let lens = input::file_bytes(&args.operands);
        let bytes = random_digits.unwrap_or(lens.iter().copied().fold(0, u64::saturating_add));
        let format = disk::text::format(args.radix());
        if let Err(refusal) = budget.fit(&engine, bytes, Work::Multiply)
            && !lens.is_empty()
            && input::may_all_be_in(args.radix(), &args.operands)
            && let Some(engine) = budget.fit_on_disk(&engine, format, &lens, &refusal)?
        {
            let folder = &Folder::new(args, &output, budget)?;
            let disk = OnDisk { args, budget, engine, format, folder };
            return disk::text::print_product(disk, stats, output, refusal);
        }
        // A file may be half zero bytes or spaces, so only one that cannot fit is refused unread.
        if budget.room().is_some_and(|room| bytes > room / 2) {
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
    let digits = factors.iter().map(|factor| factor.digits.len() as u64).sum();
    let prints =
        !args.hex && factors.iter().any(|factor| product::is_multiplied_in_binary(engine, factor));
    let engine = &budget.fit(engine, digits, if prints { Work::Print } else { Work::Multiply })?;
    let expected = args.verify.then(|| {
        stats.enter(Stage::Verify, 0);
        Fingerprint::of_product(&factors)
    });

    let product = product::multiply(engine, factors, args.radix(), &mut stats)?;

    if let Some(expected) = &expected {
        stats.enter(Stage::Verify, 0);
        expected.check(&Fingerprint::of_product(std::slice::from_ref(&product)))?;
    }
    stats.enter(Stage::Write, 0);
    output.write(&product)?;

    if args.stats {
        note(&stats.report(engine, &[("product", format!("{} digits", product.digits.len()))])?);
    }
    if args.verify {
        note(Fingerprint::PASSED);
    }
    Ok(())
}

/// Like `eprintln!`, but does not panic when standard error is closed or full.
fn note(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

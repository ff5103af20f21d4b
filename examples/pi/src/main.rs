//! Prints the digits of pi. Start reading at `chudnovsky.rs`.

mod chudnovsky;
mod gauss_legendre;
mod progress;

use clap::Parser;
use ntt::{Engine, Result};
use progress::Progress;
use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

/// Places beyond those that are asked for, which take the rounding errors.
const GUARD_PLACES: u64 = 24;
/// The last places, which those errors reach.
const WRONG_PLACES: usize = 4;

/// Prints pi, cut off after that many decimal places. RAYON_NUM_THREADS limits the threads.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Options {
    /// The digits after the point
    #[arg(value_parser = clap::value_parser!(u64).range(..=100_000_000_000))]
    places: u64,
    /// Print them only if the Gauss-Legendre iteration gives the same; takes several times as long
    #[arg(long)]
    check: bool,
}

fn main() -> ExitCode {
    let (options, progress) = (Options::parse(), Progress::default());
    let digits = checked_digits(&options, &progress);
    progress.clear();
    let Err(error) = digits.and_then(|digits| Ok(print(&digits)?)) else {
        return ExitCode::SUCCESS;
    };
    let _ = writeln!(io::stderr(), "error: {error}");
    ExitCode::FAILURE
}

fn checked_digits(
    options: &Options,
    progress: &Progress,
) -> std::result::Result<String, Box<dyn Error>> {
    let by = |method| digits(method, options.places, GUARD_PLACES, progress);
    let digits = by(chudnovsky::scaled_pi)?;
    if options.check && digits != by(gauss_legendre::scaled_pi)? {
        return Err("the two methods give different digits".into());
    }
    Ok(digits)
}

/// A way to find `pi * 10^places`, nearly.
type Method = fn(u64, &Progress) -> Result<Vec<u64>>;

/// The digit 3 and `places` more, all of them right.
fn digits(method: Method, places: u64, guard: u64, progress: &Progress) -> Result<String> {
    let pi = method(places + guard, progress)?;
    let mut text = progress.step("decimal digits").to_str_radix(&pi, 10)?;
    let end = text.len() - guard as usize;
    // An error could have carried through a run of nines or zeros.
    let between = &text[end..text.len() - WRONG_PLACES];
    if ['0', '9'].iter().any(|&digit| between.trim_start_matches(digit).is_empty()) {
        return digits(method, places, 2 * guard, progress);
    }
    text.truncate(end);
    Ok(text)
}

fn print(digits: &str) -> io::Result<()> {
    let (three, places) = digits.split_at(1);
    let point = if places.is_empty() { "" } else { "." };
    match writeln!(io::stdout(), "{three}{point}{places}") {
        // A reader such as `head` has had enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Places 762 to 767 are nines, and are followed by 837.
    #[test]
    fn an_error_that_carries_through_the_guard_is_noticed() {
        let too_large: Method = |places, progress| {
            Engine::new().add(&chudnovsky::scaled_pi(places, progress)?, &[9000])
        };
        let digits = digits(too_large, 761, 8, &Progress::default()).unwrap();
        assert!(digits.ends_with("0721134"), "{digits}");
    }
}

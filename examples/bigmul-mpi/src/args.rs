//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Parser, value_parser};
use clap_lex::OsStrExt;

/// Multiply two integers across the ranks of an MPI job, exactly.
///
/// Operands and product are unsigned little-endian bytes, as for `bigmul --raw`, in files that every
/// rank can reach.
#[derive(Parser)]
#[command(version, after_help = "Example:\n  mpirun -n 8 bigmul-mpi @a @b -o product")]
pub struct Args {
    /// The file of the first operand
    #[arg(value_name = "@A", value_parser = OsStringValueParser::new().try_map(file))]
    pub a: PathBuf,

    /// The file of the second
    #[arg(value_name = "@B", value_parser = OsStringValueParser::new().try_map(file))]
    pub b: PathBuf,

    /// Write to FILE, whole or not at all; it may be one of the inputs
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,

    /// Print the time of each stage, the bytes sent and the peak memory to standard error
    #[arg(long)]
    pub stats: bool,

    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,

    /// Threads of each rank [default: its share of the node's cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Split longer messages; at most 1G
    #[arg(long, value_name = "SIZE", default_value = "1G")]
    #[arg(value_parser = |text: &str| parse_size::Config::new().with_binary().parse_size(text))]
    pub message_limit: u64,

    /// The only format, accepted so that bigmul's command lines carry over
    #[arg(long = "raw", hide = true)]
    _raw: bool,
}

fn file(word: OsString) -> Result<PathBuf, &'static str> {
    word.strip_prefix("@")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
        .ok_or("an operand is @FILE")
}

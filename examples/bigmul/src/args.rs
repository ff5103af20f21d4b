//! The command line.

use std::env;
use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, value_parser};
use ntt::{Algorithm, Method, Multiplier};

use crate::error::escape;
use crate::number::Radix;

const EXAMPLES: &str = "\
Examples:
  bigmul 123456789 -987654321 0xff
  bigmul @a.txt @b.txt -o product.txt
  bigmul --random 10000000 --stats --verify -o /dev/null
  bigmul --raw @a @b -o product --memory 128M --scratch /var/tmp
  printf '2 3\\n4 5 6\\n' | bigmul";

/// Multiply integers of any size, exactly.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct Args {
    /// A signed decimal or 0x number, or @FILE to read one from a file (@- for standard input).
    /// With none, each line of standard input is one product
    #[arg(value_name = "OPERAND", verbatim_doc_comment)]
    pub operands: Vec<OsString>,

    /// Print the product in hexadecimal
    #[arg(long)]
    pub hex: bool,

    /// Read each @FILE, and write the product, as unsigned little-endian bytes
    #[arg(long, requires = "operands", conflicts_with_all = ["hex", "join_lines", "random"])]
    pub raw: bool,

    /// Write to FILE, whole or not at all; it may be one of the inputs
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Read several lines of digits in an @FILE as one number
    #[arg(long)]
    pub join_lines: bool,

    /// Multiply two pseudo-random numbers of DIGITS digits each
    #[arg(long, value_name = "DIGITS", conflicts_with = "operands")]
    #[arg(allow_negative_numbers = true)]
    pub random: Option<NonZeroUsize>,

    /// Check the product modulo independent primes before writing it
    #[arg(long)]
    pub verify: bool,

    /// Print back end, method, primes, algorithm, length and times to standard error
    #[arg(long)]
    pub stats: bool,

    /// Number of threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    #[arg(allow_negative_numbers = true)]
    pub threads: Option<u16>,

    /// Stay within SIZE of memory, such as 500M or 2G, on disk if need be [default: the cgroup's limit]
    #[arg(long, value_name = "SIZE")]
    #[arg(value_parser = |text: &str| parse_size::Config::new().with_binary().parse_size(text))]
    pub memory: Option<u64>,

    /// The folder for work on disk and its checkpoints [default: a new one beside the output, or on a real disk]
    #[arg(long, value_name = "DIR")]
    pub scratch: Option<PathBuf>,

    /// Method of multiplying
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = one_of::<Method>(&["auto", "base-case", "floating-point", "primes"]))]
    pub method: Method,

    /// Modular multiplier for the transforms
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = one_of::<Multiplier>(&["auto", "int", "double", "log-table"]))]
    pub multiplier: Multiplier,

    /// Transform algorithm
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = one_of::<Algorithm>(&["auto", "radix2", "six-step"]))]
    pub algorithm: Algorithm,
}

impl Args {
    /// Parses the arguments of this process. Exits on `--help`, `--version` and misuse.
    pub fn from_command_line() -> Self {
        let words = operands_last(env::args_os());
        Self::try_parse_from(&words).unwrap_or_else(|error| {
            // clap quotes words as they are, so have it complain about escaped ones.
            let escaped = words.iter().map(|word| escape(&word.to_string_lossy()));
            Self::try_parse_from(escaped).err().unwrap_or(error).exit()
        })
    }

    /// That of the product, unless it is raw.
    pub fn radix(&self) -> Radix {
        if self.hex { Radix::Hex } else { Radix::Decimal }
    }
}

/// Moves the operands behind a `--`, since clap would take `-0x1f` or `-1,000` for flags.
fn operands_last(mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut options = Vec::from_iter(words.next());
    let mut operands = vec!["--".into()];
    while let Some(word) = words.next() {
        match word.as_encoded_bytes() {
            b"--" => operands.extend(&mut words),
            [b'-', b'-' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
                let value = takes_value(&word).then(|| words.next()).flatten();
                options.push(word);
                options.extend(value);
            }
            _ => operands.push(word),
        }
    }
    options.append(&mut operands);
    options
}

fn takes_value(option: &OsStr) -> bool {
    Args::command().get_arguments().any(|arg| {
        let long = arg.get_long().map(|name| format!("--{name}"));
        let short = arg.get_short().map(|letter| format!("-{letter}"));
        arg.get_action().takes_values() && long.iter().chain(&short).any(|name| option == &**name)
    })
}

/// One of `names`, which `--help` then lists.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = ntt::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

//! The command line.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Parser, value_parser};
use ntt::{Algorithm, Backend, Method, Multiplier};

use crate::case::{Direction, Layout, Order, Work, Wrap};
use crate::lengths::{Span, parse_length, parse_number};

const EXAMPLES: &str = "\
A LIST is separated by commas, and its variants run side by side.

Examples:
  ntt-bench --lengths 2^8..2^12,3072 --prime 2013265921 --csv out.csv --plot out.svg
  ntt-bench --multiplier int,double,log-table
  ntt-bench --lengths 2^16..2^24 --algorithm radix2,six-step --threads 1,2
  ntt-bench --lengths 2^14..2^20 --bits 31 --batch 45 --layout columns --direction forward,extend
  ntt-bench --at-least 100000
  ntt-bench product --lengths 1000..1e6 --steps 4 --baseline before.csv";

/// Times transforms, convolutions and big-integer products on this machine, and checks every answer.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct Args {
    /// What to time
    #[arg(value_enum, default_value_t = Work::Transform)]
    pub work: Work,

    /// Lengths and ranges, such as 1000,3*2^10,64K,1e6 or 2^8..2^12 [default: 2^4..2^24, or to 2^22
    /// for convolutions and products]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', help_heading = "Sizes")]
    pub lengths: Vec<Span>,
    /// Lengths to each doubling within a range: 4 gives 1, 1.25, 1.5 and 1.75 times each
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=64), help_heading = "Sizes")]
    pub steps: u32,
    /// Find the fastest length and prime for a transform of at least this many terms
    #[arg(long, value_name = "N", value_parser = parse_length, conflicts_with_all = ["lengths", "steps"], help_heading = "Sizes")]
    pub at_least: Option<usize>,
    /// Transforms in each call
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = parse_length, help_heading = "Sizes")]
    pub batch: Vec<usize>,
    /// How a batch lies in memory [default: end-to-end; an extension is always of columns]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Sizes")]
    pub layout: Vec<Layout>,

    /// Primes, such as 998244353 or 2^64-2^32+1. A convolution takes any modulus [default: one that
    /// suits the multiplier and the lengths]
    #[arg(short, long, visible_alias = "modulus", value_name = "LIST", value_delimiter = ',', value_parser = parse_number, help_heading = "Arithmetic")]
    pub prime: Vec<u64>,
    /// Widths of primes: each stands for a prime of that many bits with the roots of unity
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u32).range(2..=64), help_heading = "Arithmetic")]
    pub bits: Vec<u32>,
    /// Work modulo x^n - 1, as transforms do by default
    #[arg(long, help_heading = "Arithmetic")]
    pub cyclic: bool,
    /// Work modulo x^n + 1. With --cyclic, both run side by side
    #[arg(long, help_heading = "Arithmetic")]
    pub negacyclic: bool,
    /// The order of a spectrum's terms [default: bit-reversed]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Arithmetic")]
    pub order: Vec<Order>,
    /// Which way to transform [default: forward]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Arithmetic")]
    pub direction: Vec<Direction>,

    /// Of auto, int, double and log-table
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', help_heading = "Engine")]
    pub multiplier: Vec<Multiplier>,
    /// Of auto, radix2 and six-step
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', help_heading = "Engine")]
    pub algorithm: Vec<Algorithm>,
    /// Of auto, base-case, floating-point and primes; for convolutions and products
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Engine")]
    pub method: Vec<Method>,
    /// Of scalar, neon, avx2 and avx512 [default: the widest that the CPU has]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', help_heading = "Engine")]
    pub backend: Vec<Backend>,
    /// Thread counts [default: 1]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u16).range(1..=1024), help_heading = "Engine")]
    pub threads: Vec<u16>,

    /// Write the records as CSV; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub csv: Option<PathBuf>,
    /// Write the records as JSON; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub json: Option<PathBuf>,
    /// Draw the time per term as an SVG; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Compare with the CSV or JSON file of an earlier run
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub baseline: Option<PathBuf>,
    /// Milliseconds of timing for each variant at each length; a busy machine needs more
    #[arg(long, value_name = "MS", default_value_t = 200, help_heading = "Output")]
    pub budget: u32,
    /// Show no progress
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
}

impl Args {
    /// Refuses a flag that would mean nothing for the work.
    pub fn check(&self) -> Result<()> {
        let (transforms, products) = (self.work == Work::Transform, self.work == Work::Product);
        let flags = [
            ("--at-least", self.at_least.is_some(), transforms),
            ("--batch", !self.batch.is_empty(), transforms),
            ("--layout", !self.layout.is_empty(), transforms),
            ("--order", !self.order.is_empty(), transforms),
            ("--direction", !self.direction.is_empty(), transforms),
            ("--method", !self.method.is_empty(), !transforms),
            ("--prime", !self.prime.is_empty(), !products),
            ("--bits", !self.bits.is_empty(), !products),
            ("--cyclic", self.cyclic, !products),
            ("--negacyclic", self.negacyclic, !products),
        ];
        for (flag, is_given, applies) in flags {
            ensure!(applies || !is_given, "{flag} does not apply to a {}", self.work);
        }
        Ok(())
    }

    /// The rings that were asked for, or else the usual one.
    pub fn wraps(&self) -> Vec<Wrap> {
        match (self.cyclic, self.negacyclic) {
            (true, true) => vec![Wrap::Cyclic, Wrap::Negacyclic],
            (false, true) => vec![Wrap::Negacyclic],
            (false, false) if self.work != Work::Transform => vec![Wrap::Linear],
            _ => vec![Wrap::Cyclic],
        }
    }
}

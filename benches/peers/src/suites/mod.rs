//! What is measured.

mod bigmul;
mod division;
mod fresh_process;
mod large;
mod number_theory;
mod pi;
mod polynomial;
mod powers;
mod products;
mod prover;
mod radix;
mod scaling;
mod transforms;

use anyhow::Result;
use bench_harness::table::Table;
use clap::ValueEnum;

use crate::race::Rules;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Suite {
    /// Products of 1 to 31 limbs, against num-bigint
    Small,
    /// Products and squares of 8 to 400 limbs, against FLINT, GMP, malachite and dashu
    Medium,
    /// Products of 512 to 4M limbs
    Mul,
    /// Squares of 512 to 4M limbs
    Square,
    /// Products, squares, two threads and convolutions in 64-bit words, at FLINT's best lengths
    Large,
    /// Products from 100,000 x 700 to 2,000,000 x 500,000 limbs
    Lopsided,
    /// Two threads against FLINT's two, and against our one
    Threads,
    /// Products of 4K to 1M limbs with the int and the double multiplier pinned, against FLINT
    Pinned,
    /// Our time per limb across each power of two, and each change of method or digit width
    Staircase,
    /// Modular convolutions, against FLINT and ac-library-rs
    Convolution,
    /// Power series, division, evaluation and interpolation, against FLINT
    Polynomial,
    /// Negacyclic transforms, against tfhe-ntt
    Plan,
    /// Transforms and extensions down the columns of a matrix, against Plonky3
    Prover,
    /// Decimal parsing and printing, against FLINT
    Radix,
    /// 2n / n divisions of 16 to 2,000 limbs, against FLINT and GMP
    DivisionSmall,
    /// The same from 4K to 1M limbs
    Division,
    /// Short divisors and short quotients
    DivisionShapes,
    /// Divisions by a prepared divisor
    Divisor,
    /// Square roots of 4 to 1M limbs
    Sqrt,
    /// Powers, modular powers and products of many factors
    Powers,
    /// Modular powers of 4 to 64 limbs, with odd and even moduli
    PowModSmall,
    /// Greatest common divisors of 16 to 2,000 limbs
    GcdSmall,
    /// Greatest common divisors and inverses of 16K to 1M limbs
    Gcd,
    /// Factorials of 10^5 to 10^7
    Factorial,
    /// Products modulo 2^bits - 1
    Mersenne,
    /// 10^6 to 10^8 digits of pi, by the same algorithm on FLINT and on GMP
    Pi,
    /// The first product in a fresh process, against FLINT
    FirstCall,
    /// Peak memory of a process, beside FLINT and GMP
    Memory,
    /// One product of 10^8 x 10^8 limbs, with its time and peak memory
    Huge,
    /// The bigmul program, against Python's decimal module and gmpy2
    Bigmul,
}

impl Suite {
    pub fn defaults() -> Vec<Self> {
        let all = Self::value_variants().iter().copied();
        all.filter(|suite| !matches!(suite, Self::Pi | Self::Huge | Self::Bigmul)).collect()
    }

    /// Prints the suite's tables, and returns them.
    pub fn run(self, rules: &Rules) -> Result<Vec<Table>> {
        let suite = match self {
            Self::Small => products::small,
            Self::Medium => products::medium,
            Self::Mul => products::mul,
            Self::Square => products::square,
            Self::Large => large::at_flints_best,
            Self::Lopsided => products::lopsided,
            Self::Threads => scaling::threads,
            Self::Pinned => products::pinned,
            Self::Staircase => scaling::staircase,
            Self::Convolution => transforms::convolution,
            Self::Polynomial => polynomial::all,
            Self::Plan => transforms::plan,
            Self::Prover => prover::columns,
            Self::Radix => radix::decimal,
            Self::DivisionSmall => division::small,
            Self::Division => division::large,
            Self::DivisionShapes => division::shapes,
            Self::Divisor => division::prepared,
            Self::Sqrt => division::sqrt,
            Self::Powers => powers::powers,
            Self::PowModSmall => number_theory::short_modular_powers,
            Self::GcdSmall => number_theory::short_gcds,
            Self::Gcd => number_theory::long_gcds,
            Self::Factorial => number_theory::factorials,
            Self::Mersenne => powers::mersenne,
            Self::Pi => pi::digits,
            Self::FirstCall => fresh_process::first_call,
            Self::Memory => fresh_process::memory,
            Self::Huge => fresh_process::huge,
            Self::Bigmul => bigmul::whole_process,
        };
        suite(rules)
    }
}

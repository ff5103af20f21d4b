//! What is timed: a *variant* is every setting but the length, and a *case* is a variant at one length.

use std::fmt;

use clap::ValueEnum;
use ntt::{Algorithm, Backend, Engine, Method, Multiplier};

use crate::primes::PrimeChoice;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Work {
    /// A number-theoretic transform, in place
    Transform,
    /// A modular convolution of two sequences of each length
    Convolution,
    /// A product of two integers, of each length in 64-bit limbs
    Product,
}

/// The polynomial that the work is modulo: none, `x^n - 1` or `x^n + 1`.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Wrap {
    Linear,
    Cyclic,
    Negacyclic,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Order {
    #[value(alias = "bitrev")]
    BitReversed,
    Natural,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Direction {
    Forward,
    Inverse,
    /// The low-degree extension down columns, to a coset of twice the length
    Extend,
}

/// How the transforms of a batch lie in memory.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Layout {
    EndToEnd,
    /// As the columns of a row-major matrix
    Columns,
}

/// Each shows as the command line spells it.
macro_rules! display_as_typed {
    ($($type:ty),*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
            }
        }
    )*};
}

display_as_typed!(Work, Wrap, Order, Direction, Layout);

#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub work: Work,
    pub prime: PrimeChoice,
    pub wrap: Wrap,
    pub order: Order,
    pub direction: Direction,
    pub batch: usize,
    pub layout: Layout,
    pub multiplier: Multiplier,
    pub algorithm: Algorithm,
    pub method: Method,
    pub backend: Backend,
    pub threads: usize,
}

#[derive(Clone)]
pub struct Case {
    pub variant: Variant,
    /// The settings in which the variant differs from the others. It is empty if there are no others.
    pub label: String,
    pub len: usize,
    /// The prime or other modulus, and 0 for a product.
    pub modulus: u64,
}

impl Variant {
    pub fn engine(&self) -> ntt::Result<Engine> {
        let engine = Engine::new().with_multiplier(self.multiplier).with_algorithm(self.algorithm);
        engine.with_method(self.method).with_threads(self.threads).with_backend(self.backend)
    }

    /// The order of the root of unity that a transform of `len` terms needs.
    pub fn root_order(&self, len: usize) -> u64 {
        let doublings = [self.wrap == Wrap::Negacyclic, self.direction == Direction::Extend];
        (len as u64).saturating_mul(1 << doublings.map(u32::from).iter().sum::<u32>())
    }

    /// The settings in which this variant differs from any of `all`.
    pub fn label(&self, all: &[Self]) -> String {
        let varies =
            |index: usize, own: &String| all.iter().any(|other| other.settings()[index] != *own);
        let settings = self.settings().into_iter().enumerate();
        let differing = settings.filter(|(index, own)| varies(*index, own)).map(|(_, own)| own);
        Vec::from_iter(differing).join(", ")
    }

    fn settings(&self) -> [String; 11] {
        [
            self.prime.to_string(),
            self.wrap.to_string(),
            self.order.to_string(),
            self.direction.to_string(),
            format!("batch of {}", self.batch),
            self.layout.to_string(),
            self.multiplier.to_string(),
            self.algorithm.to_string(),
            self.method.to_string(),
            self.backend.to_string(),
            format!("{} thread{}", self.threads, if self.threads == 1 { "" } else { "s" }),
        ]
    }
}

impl Case {
    /// The bytes in a word of the data. It is the word that the multiplier computes in, so that no
    /// conversion is timed.
    pub fn word_bytes(&self) -> usize {
        let is_wide = matches!(self.variant.multiplier, Multiplier::Double | Multiplier::LogTable);
        if is_wide || self.variant.work == Work::Product || self.modulus >> 32 != 0 { 8 } else { 4 }
    }

    /// The bytes of the inputs and outputs of one call, for each unit of length.
    pub fn data_bytes_per_term(&self) -> usize {
        let words = match (self.variant.work, self.variant.wrap) {
            (Work::Transform, _) if self.variant.direction == Direction::Extend => {
                self.variant.batch.saturating_mul(3)
            }
            (Work::Transform, _) => self.variant.batch,
            (_, Wrap::Linear) => 4,
            _ => 3,
        };
        words.saturating_mul(self.word_bytes())
    }
}

/// Such as `length 4096 (int, six-step)`.
impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "length {}", self.len)?;
        if self.label.is_empty() { Ok(()) } else { write!(formatter, " ({})", self.label) }
    }
}

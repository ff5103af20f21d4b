//! The options' names, as `Display` writes them and `FromStr` reads them.

use crate::error::Error;
use crate::options::{Algorithm, Backend, Method, Multiplier};
use std::fmt;
use std::str::FromStr;

/// Gives an option the names that `Display` writes and `FromStr` reads.
macro_rules! named {
    ($type:ident, $option:literal, $($variant:ident = $name:literal),*) => {
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name),* })
            }
        }

        /// Reads what `Display` writes, in either case.
        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                $(if name.eq_ignore_ascii_case($name) { return Ok(Self::$variant); })*
                Err(Error::UnknownName { option: $option, name: name.into(), choices: &[$($name),*] })
            }
        }
    };
}

named!(Backend, "back end", Scalar = "scalar", Neon = "neon", Avx2 = "avx2", Avx512 = "avx512");
named!(
    Multiplier,
    "multiplier",
    Auto = "auto",
    Int = "int",
    Double = "double",
    LogTable = "log-table"
);
named!(Algorithm, "algorithm", Auto = "auto", Radix2 = "radix2", SixStep = "six-step");
named!(
    Method,
    "method",
    Auto = "auto",
    BaseCase = "base-case",
    FloatingPoint = "floating-point",
    Primes = "primes"
);

//! Drives the real binary. num-bigint is the oracle.

mod formats;
mod options;
mod products;
mod refusals;
mod support;
#[cfg(target_os = "linux")]
mod system;

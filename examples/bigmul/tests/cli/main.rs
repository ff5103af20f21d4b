//! Drives the real binary. num-bigint is the oracle.

#[cfg(target_os = "linux")]
mod disk;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod file_systems;
mod formats;
mod options;
mod products;
mod raw;
mod refusals;
mod support;
#[cfg(target_os = "linux")]
mod system;

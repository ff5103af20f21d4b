//! The environment's variables, which are read when the library loads.

use crate::report::say;
use ntt::Backend;
use std::sync::LazyLock;

/// Lazy, because another library's constructor may call GMP before ours has run.
pub static SETTINGS: LazyLock<Settings> = LazyLock::new(|| Settings {
    backend: Backend::available().last().unwrap_or(Backend::Scalar),
    threads: number("NTT_GMP_THREADS").unwrap_or(1),
    min_limbs: number("NTT_GMP_MIN_LIMBS").map(|limbs| limbs.max(1)),
    kept_bytes: number("NTT_GMP_KEEP"),
    reports: number("NTT_GMP_REPORT").is_some_and(|level| level > 0),
});

pub struct Settings {
    pub backend: Backend,
    /// 0 for one on each CPU.
    pub threads: usize,
    /// Replaces every threshold.
    pub min_limbs: Option<usize>,
    /// The most memory that each thread keeps between calls, if not the engine's default.
    pub kept_bytes: Option<usize>,
    pub reports: bool,
}

/// A bad value gets a warning, and must not stop a program that knows nothing of us.
fn number(variable: &str) -> Option<usize> {
    let value = std::env::var_os(variable).filter(|value| !value.is_empty())?;
    let number = value.to_str().and_then(|text| text.trim().parse().ok());
    if number.is_none() {
        say(format_args!("ignoring {variable}={value:?}: it must be a whole number from 0 up"));
    }
    number
}

//! The instruction sets, and which one this process uses.

use crate::{Error, Result};
use modmath_core::lanes::{self, Isa};
use std::fmt;
use std::sync::LazyLock;

/// An instruction set that the kernels can run on. Results are the same on all of them.
///
/// The default is the widest that the CPU has. The environment variable `NTT_BACKEND`, read once,
/// caps it at `scalar`, `neon`, `avx2` or `avx512`, in that order. Any other value makes
/// products, convolutions and plans fail with [`UnknownBackend`](Error::UnknownBackend).
///
/// ```
/// use ntt::{Backend, Engine};
///
/// for backend in Backend::available() {
///     assert_eq!(Engine::new().with_backend(backend)?.mul(&[6], &[7])?, [42]);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Portable code, one word at a time.
    Scalar,
    /// NEON on AArch64.
    Neon,
    /// AVX2 with FMA on x86-64.
    Avx2,
    /// AVX-512 with IFMA and VNNI on x86-64.
    Avx512,
}

/// From the narrowest up.
const ALL: [Backend; 4] = [Backend::Scalar, Backend::Neon, Backend::Avx2, Backend::Avx512];

/// The back ends that `NTT_BACKEND` allows, or its value if that names none.
static ALLOWED: LazyLock<std::result::Result<&[Backend], String>> = LazyLock::new(|| {
    let value = std::env::var_os("NTT_BACKEND").unwrap_or_default();
    let name = value.to_string_lossy();
    match ALL.iter().position(|backend| name.trim().eq_ignore_ascii_case(backend.name())) {
        Some(cap) => Ok(&ALL[..=cap]),
        None if name.trim().is_empty() => Ok(&ALL),
        None => Err(name.into_owned()),
    }
});

fn allowed() -> Result<&'static [Backend]> {
    ALLOWED.clone().map_err(|name| Error::UnknownBackend { name })
}

impl Backend {
    /// The back ends that this CPU has and `NTT_BACKEND` allows, from the narrowest up.
    pub fn available() -> impl Iterator<Item = Self> {
        allowed().unwrap_or(&ALL[..1]).iter().copied().filter(|backend| backend.detect().is_some())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    fn detect(self) -> Option<Proof> {
        match self {
            Self::Scalar => Some(Proof::Scalar),
            #[cfg(neon)]
            Self::Neon => Some(Proof::Neon(lanes::Neon)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => lanes::Avx2::detect().map(Proof::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => lanes::Avx512::detect().map(Proof::Avx512),
            _ => None,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A back end, with the evidence that it can run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Proof {
    Scalar,
    #[cfg(neon)]
    Neon(lanes::Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(lanes::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(lanes::Avx512),
    /// The IFMA and dot-product kernels on portable lanes.
    #[cfg(test)]
    Emulated(lanes::EmulatedAvx512),
}

impl Proof {
    pub fn of(backend: Backend) -> Result<Self> {
        let allowed = allowed()?;
        backend
            .detect()
            .filter(|_| allowed.contains(&backend))
            .ok_or(Error::UnavailableBackend { backend })
    }

    pub fn widest() -> Result<Self> {
        Ok(allowed()?.iter().rev().find_map(|backend| backend.detect()).unwrap_or(Self::Scalar))
    }

    pub fn backend(self) -> Backend {
        match self {
            Self::Scalar => Backend::Scalar,
            #[cfg(neon)]
            Self::Neon(_) => Backend::Neon,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Backend::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Backend::Avx512,
            #[cfg(test)]
            Self::Emulated(_) => Backend::Avx512,
        }
    }

    /// Lets the compiler use this instruction set on a plain loop in an `#[inline(always)]`
    /// closure.
    #[inline(always)]
    pub fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.enter(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.enter(work),
            _ => lanes::Scalar.enter(work),
        }
    }
}

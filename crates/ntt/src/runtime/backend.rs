//! The instruction sets, and which one this process uses.

use crate::error::{Error, Result};
use crate::options::Backend;
use modmath_core::isa::{self, Isa};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The back ends that `NTT_BACKEND` allows, from the narrowest up.
///
/// Threads that race to read the variable each do so. A lock could be left held by a fork.
#[inline]
fn allowed() -> Result<&'static [Backend]> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    if COUNT.load(Relaxed) == 0 {
        COUNT.store(count_allowed()?, Relaxed);
    }
    Ok(&Backend::ALL[..COUNT.load(Relaxed)])
}

#[cold]
fn count_allowed() -> Result<usize> {
    let value = std::env::var_os("NTT_BACKEND").unwrap_or_default();
    let name = value.to_string_lossy();
    match name.trim().parse::<Backend>() {
        Ok(cap) => Ok(1 + Backend::ALL.iter().take_while(|&&backend| backend != cap).count()),
        Err(_) if name.trim().is_empty() => Ok(Backend::ALL.len()),
        Err(_) => Err(Error::UnknownBackend { name: name.into_owned() }),
    }
}

impl Backend {
    /// The back ends that this CPU has and `NTT_BACKEND` allows, from the narrowest up.
    pub fn available() -> impl Iterator<Item = Self> {
        let allowed = allowed().unwrap_or(&[Self::Scalar]).iter().copied();
        allowed.filter(|&backend| InstructionSet::detect(backend).is_some())
    }
}

/// A back end, with the evidence that it can run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum InstructionSet {
    Scalar,
    #[cfg(neon)]
    Neon(isa::Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(isa::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(isa::Avx512),
    /// The AVX-512 kernels on portable lanes.
    #[cfg(test)]
    Emulated(isa::EmulatedAvx512),
}

impl InstructionSet {
    #[inline]
    fn detect(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Scalar => Some(Self::Scalar),
            #[cfg(neon)]
            Backend::Neon => Some(Self::Neon(isa::Neon)),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => isa::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => isa::Avx512::detect().map(Self::Avx512),
            _ => None,
        }
    }

    pub fn of(backend: Backend) -> Result<Self> {
        let allowed = allowed()?;
        Self::detect(backend)
            .filter(|_| allowed.contains(&backend))
            .ok_or(Error::UnavailableBackend { backend })
    }

    #[inline]
    pub fn widest() -> Result<Self> {
        let allowed = allowed()?.len();
        let widest_first = Backend::ALL.into_iter().enumerate().rev();
        let mut candidates = widest_first.filter(|&(index, _)| index < allowed);
        Ok(candidates.find_map(|(_, backend)| Self::detect(backend)).unwrap_or(Self::Scalar))
    }

    #[inline]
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

    #[inline]
    pub fn has_ifma(self) -> bool {
        self.backend() == Backend::Avx512
    }

    /// Lets the compiler use this instruction set on a simple loop in an `#[inline(always)]`
    /// closure.
    #[inline(always)]
    pub fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.enter(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.enter(work),
            _ => isa::Scalar.enter(work),
        }
    }
}

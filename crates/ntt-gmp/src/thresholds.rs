//! The sizes from which we take a call. None affects a result.
//!
//! Each is where we draw ahead of a GMP 6.3.0 that is built for the CPU, on Zen 4. For division,
//! roots and text, that GMP already has our products. NEON is unmeasured, and gets scalar's figures.

use ntt::Backend;

pub const NEVER: usize = usize::MAX;

/// Smaller calls stay on the calling thread, and so need no system call to hold back signals.
pub const PARALLEL_MIN_LIMBS: usize = 2000;

/// What is done, and which length is its size.
#[derive(Clone, Copy)]
pub enum Operation {
    /// The shorter operand.
    Product,
    /// The operand.
    Square,
    /// The shorter operand.
    Wrapped,
    /// The shorter of the divisor and the quotient.
    Division,
    /// Likewise, but GMP need not find the remainder.
    Quotient,
    /// The operand.
    Root,
    /// The operand.
    Print,
    /// The result.
    Parse,
}

impl Operation {
    pub fn min_limbs(self, backend: Backend) -> usize {
        let [avx512, avx2, others] = match self {
            Self::Product => [16, 250, NEVER],
            Self::Square => [32, 300, NEVER],
            Self::Wrapped => [100, 300, NEVER],
            Self::Division => [500, 1000, NEVER],
            Self::Quotient => [1000, 1000, NEVER],
            Self::Root => [1000, 1000, NEVER],
            Self::Print => [500, 2000, NEVER],
            Self::Parse => [2000, 2000, NEVER],
        };
        match backend {
            Backend::Avx512 => avx512,
            Backend::Avx2 => avx2,
            _ => others,
        }
    }
}

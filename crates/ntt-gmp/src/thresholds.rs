//! The sizes from which we take a call. None affects a result.
//!
//! Each is about where we draw ahead of GMP 6.3.0 with its code for Zen, on Zen 4, by
//! `benches/operations.c`. For division, roots and printing, that GMP already has our products.
//! That of gcds is from the suite `gcd-small` of `benches/peers`, on Zen 5.
//! NEON is unmeasured, and gets the figures of the scalar back end.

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
    /// The operand.
    Root,
    /// The shorter operand.
    Gcd,
    /// The operand.
    Print,
}

impl Operation {
    pub fn min_limbs(self, backend: Backend) -> usize {
        let [avx512, avx2, others] = match self {
            Self::Product => [16, 100, 500],
            Self::Square => [24, 120, 500],
            Self::Wrapped => [100, 200, NEVER],
            Self::Division => [500, 500, NEVER],
            Self::Root => [1000, 1000, NEVER],
            Self::Gcd => [600, 600, NEVER],
            Self::Print => [1000, 1000, NEVER],
        };
        match backend {
            Backend::Avx512 => avx512,
            Backend::Avx2 => avx2,
            _ => others,
        }
    }
}

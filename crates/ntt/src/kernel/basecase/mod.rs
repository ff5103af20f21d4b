//! Products below the transform's range. They allocate nothing.

mod ifma;
mod karatsuba;
mod montgomery;
mod radix52;
mod schoolbook;

pub(crate) use montgomery::Montgomery;

use crate::runtime::InstructionSet;
use crate::tuning::{IFMA_MIN_AREA, IFMA_MIN_LIMBS};
use schoolbook::Portable;

/// The longest short operand that any back end takes.
pub(crate) const MAX_SHORT_LIMBS: usize = karatsuba::MAX_LIMBS;

/// The longest short operand that this back end takes.
#[inline]
pub(crate) fn max_short_limbs(isa: InstructionSet) -> usize {
    if isa.has_ifma() { ifma::MAX_LIMBS } else { karatsuba::MAX_LIMBS }
}

/// `out = long * short`, where `out` is as long as the two together, and `short` is no longer than
/// `long` or than [`max_short_limbs`].
#[inline(always)]
pub(crate) fn multiply(isa: InstructionSet, out: &mut [u64], long: &[u64], short: &[u64]) {
    let suits_ifma = || {
        short.len() >= IFMA_MIN_LIMBS
            && long.len().min(IFMA_MIN_AREA) * short.len() >= IFMA_MIN_AREA
    };
    match isa {
        _ if short.is_empty() => out.fill(0),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) if suits_ifma() => ifma::multiply(lanes, out, long, short),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if suits_ifma() => ifma::multiply(lanes, out, long, short),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(_) | InstructionSet::Avx2(_) => {
            match modmath_core::isa::Adx::detect() {
                Some(adx) => karatsuba::multiply(adx, out, long, short),
                None => portable(out, long, short),
            }
        }
        _ => portable(out, long, short),
    }
}

fn portable(out: &mut [u64], long: &[u64], short: &[u64]) {
    karatsuba::multiply(Portable, out, long, short);
}

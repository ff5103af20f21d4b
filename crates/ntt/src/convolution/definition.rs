//! Unsigned convolutions by the definition: on vectors where the ring suits them, and else term by term.

use super::ring::Ring;
use super::window::{Convolution, prefers_definition};
use crate::Result;
use crate::kernel::direct::{self, Arithmetic, MAX_MODULAR_TAPS};
use crate::runtime::Context;
use crate::tuning::{DIRECT_VECTORS_MIN_PRODUCTS, direct_limits};
use modmath_core::isa::Word;

/// The kernel's arithmetic for a ring, or `None` if that is modulo more than 32 bits, and not a power of two.
fn arithmetic(ring: Ring) -> Option<Arithmetic> {
    match ring {
        Ring::Masked(mask) => {
            Some(if mask >> 32 == 0 { Arithmetic::SignedHalves } else { Arithmetic::Wrapping })
        }
        Ring::Modulo(_) => u32::try_from(ring.max() + 1).ok().map(Arithmetic::Modulo),
    }
}

/// The length of a filter at which the definition and a transform take the same time.
#[inline]
pub(super) fn max_taps(cx: Context, ring: Ring) -> usize {
    let limits = direct_limits(cx.isa.backend());
    match arithmetic(ring) {
        None => limits.wide_modulus,
        Some(Arithmetic::Modulo(modulus)) if (modulus - 1).trailing_zeros() >= 8 => {
            limits.own_prime
        }
        Some(Arithmetic::Modulo(_)) => limits.narrow_modulus,
        Some(Arithmetic::SignedHalves) => limits.halves,
        Some(Arithmetic::Wrapping) => limits.words,
    }
}

/// Whether the whole convolution of operands of these lengths goes by the definition.
pub(super) fn is_faster(cx: Context, ring: Ring, lens: [usize; 2]) -> bool {
    prefers_definition(cx, lens, usize::MAX, max_taps(cx, ring))
}

/// Fills `out` with the window. The operands may be any words.
#[inline]
pub(super) fn convolve<W: Word>(
    cx: Context,
    ring: Ring,
    out: &mut [W],
    work: &Convolution<W>,
) -> Result<()> {
    let taps = work.short.len();
    let suits_vectors = |arithmetic: &Arithmetic| {
        out.len().saturating_mul(taps) >= DIRECT_VECTORS_MIN_PRODUCTS
            && (taps <= MAX_MODULAR_TAPS || !matches!(arithmetic, Arithmetic::Modulo(_)))
    };
    let Some(arithmetic) = arithmetic(ring).filter(suits_vectors) else {
        return work.term_by_term(cx, out, |k| Ok(ring.sum_of_products(work.pairs(k))));
    };
    work.in_runs(cx, out, |out, start| {
        direct::convolve(cx.isa, arithmetic, (out, start), work.long, work.short);
        if let Ring::Masked(mask) = ring
            && mask != u64::MAX
        {
            out.iter_mut().for_each(|term| *term = W::truncate((*term).into() & mask));
        }
        Ok(())
    })
}

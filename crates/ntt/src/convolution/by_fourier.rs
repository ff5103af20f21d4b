//! Convolutions of small residues by the floating-point transform, which takes each in two parts.

use super::mend::mend;
use super::ring::Ring;
use crate::kernel::{Terms, TermsMut};
use crate::product::Wrap;
use crate::product::fourier::ResidueProduct;
use crate::runtime::Context;
use crate::{Result, Word};

/// Fills `out` with the convolution of residues, or of any `u32`s. Returns `false` instead if
/// these operands are too large for it to be exact.
pub(super) fn run<W: Word>(
    cx: Context,
    product: &ResidueProduct,
    ring: Ring,
    out: &mut [W],
    [long, short]: [&[W]; 2],
) -> Result<bool> {
    let (body, _) = out.split_at_mut(product.len().min(out.len()));
    let is_exact = product.run(cx, TermsMut::new(body), [long, short].map(Terms::new))?;
    if is_exact {
        mend(cx, ring, (Wrap::Negacyclic, product.len()), out, [long, short])?;
    }
    Ok(is_exact)
}

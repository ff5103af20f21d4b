//! Convolutions of small residues by the floating-point transform, which takes each in two parts.

use super::mend::mend;
use super::ring::Ring;
use crate::product::Wrap;
use crate::product::fourier::ResidueProduct;
use crate::runtime::{Context, memory};
use crate::{Result, Word};
use bytemuck::{cast_slice, cast_slice_mut};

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
    let is_exact = if W::BITS == 32 {
        product.run(cx, cast_slice_mut(body), [cast_slice(long), cast_slice(short)])?
    } else {
        let narrowed = |terms: &[W]| memory::collect(terms.iter().map(|&term| term.into() as u32));
        let mut residues = memory::zeroed(body.len())?;
        let is_exact = product.run(cx, &mut residues, [&narrowed(long)?, &narrowed(short)?])?;
        body.iter_mut()
            .zip(residues)
            .for_each(|(term, residue)| *term = W::truncate(residue.into()));
        is_exact
    };
    if is_exact {
        mend(cx, ring, (Wrap::Negacyclic, product.len()), out, [long, short])?;
    }
    Ok(is_exact)
}

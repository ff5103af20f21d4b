//! From a convolution that has wrapped round to the whole one.

use super::modular::convolve;
use super::ring::Ring;
use crate::product::Wrap;
use crate::runtime::Context;
use crate::{Result, Word};

/// Completes the convolution `c` of the `operands` in `out`, whose first `cycle` terms hold it wrapped.
///
/// For each `k < out.len() - cycle`, term `k` holds `c[k] ± c[cycle + k]`. A short convolution of the
/// operands' first terms gives those `c[k]` alone, and so `c[cycle + k]` too.
pub(super) fn mend<W: Word>(
    cx: Context,
    ring: Ring,
    (wrap, cycle): (Wrap, usize),
    out: &mut [W],
    operands: [&[W]; 2],
) -> Result<()> {
    let (wrapped, top) = out.split_at_mut(cycle.min(out.len()));
    let [first, second] = operands.map(|terms| &terms[..top.len()]);
    let bottom = convolve(cx.part(0, 1), ring, first, second)?;
    for ((top, wrapped), bottom) in top.iter_mut().zip(wrapped).zip(bottom) {
        *top = match wrap {
            Wrap::Cyclic => ring.sub(*wrapped, bottom),
            Wrap::Negacyclic => ring.sub(bottom, *wrapped),
        };
        *wrapped = bottom;
    }
    Ok(())
}

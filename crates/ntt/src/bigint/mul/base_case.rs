//! Products with no transform. The kernels do the arithmetic; this cuts long operands up for them.

use super::longer_first;
use crate::Result;
use crate::kernel::basecase::{self, MAX_SHORT_LIMBS, max_short_limbs};
use crate::kernel::limbs::add_assign;
use crate::runtime::Context;
use crate::tuning::UNREPORTED_LIMBS;

/// `out = long * short`, where `out.len() == long.len() + short.len()`.
pub(super) fn multiply(cx: Context, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
    if short.len() > max_short_limbs(cx.isa) {
        return by_blocks(cx, out, long, short);
    }
    // `long` goes in pieces, so that the observer hears of each. A piece's product overwrites the top
    // of the one before, which is saved first and then added back.
    let mut saved_top = None;
    for (index, piece) in long.chunks(UNREPORTED_LIMBS).enumerate() {
        let out = &mut out[index * UNREPORTED_LIMBS..][..piece.len() + short.len()];
        if index > 0 {
            saved_top.get_or_insert([0; MAX_SHORT_LIMBS])[..short.len()]
                .copy_from_slice(&out[..short.len()]);
        }
        let (longer, shorter) = longer_first(piece, short);
        basecase::multiply(cx.isa, out, longer, shorter);
        if let Some(top) = &saved_top {
            add_assign(out, &top[..short.len()]);
        }
        cx.part(piece.len(), long.len()).done()?;
    }
    Ok(())
}

/// Schoolbook on blocks of the kernels' longest length. Only a pinned base case gets here.
#[cold]
fn by_blocks(cx: Context, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
    let (block_len, mut buffer) = (max_short_limbs(cx.isa), [0; 2 * MAX_SHORT_LIMBS]);
    out.fill(0);
    for (i, a) in long.chunks(block_len).enumerate() {
        for (j, b) in short.chunks(block_len).enumerate() {
            let ((longer, shorter), product) =
                (longer_first(a, b), &mut buffer[..a.len() + b.len()]);
            basecase::multiply(cx.isa, product, longer, shorter);
            add_assign(&mut out[(i + j) * block_len..], product);
            cx.part(a.len(), long.len()).part(b.len(), short.len()).done()?;
        }
    }
    Ok(())
}

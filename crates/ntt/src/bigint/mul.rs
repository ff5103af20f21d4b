//! The engine's products, and the choice between the base case and the transform.

use super::by_fourier::ByFourier;
use super::transformed::Transformed;
use crate::error::{check_len, total_len};
use crate::kernel::basecase;
use crate::kernel::limbs::{add_assign, trim, trimmed};
use crate::product::Second;
use crate::runtime::{Context, Settings, memory};
use crate::tuning::{TRANSFORM_MIN_SHORT_LIMBS, UNREPORTED_LIMBS};
use crate::{Engine, Result, Strategy};

impl Engine {
    /// [`bigint::mul`](super::mul) on this engine.
    #[inline]
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (a, b) = (trimmed(a), trimmed(b));
        match (a, b) {
            // Anything more than the allocation would be felt.
            (&[a], &[b]) if !self.settings.is_pinned() => {
                self.settings.isa()?;
                let product = u128::from(a) * u128::from(b);
                let mut limbs =
                    memory::collect([product as u64, (product >> 64) as u64].into_iter())?;
                trim(&mut limbs);
                Ok(limbs)
            }
            _ => trimmed_product(a, b, |out| self.mul_into(out, a, b)),
        }
    }

    /// [`bigint::mul_into`](super::mul_into) on this engine.
    #[inline(always)]
    pub fn mul_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
        check_len(out.len(), a.len() + b.len())?;
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if long.len() >= TRANSFORM_MIN_SHORT_LIMBS || self.settings.is_pinned() {
            return self.mul_long(out, long, short);
        }
        basecase::multiply(self.settings.isa()?, out, long, short);
        Ok(())
    }

    /// [`bigint::square`](super::square) on this engine.
    #[inline]
    pub fn square(&self, a: &[u64]) -> Result<Vec<u64>> {
        self.mul(a, a)
    }

    /// [`bigint::square_into`](super::square_into) on this engine.
    #[inline]
    pub fn square_into(&self, out: &mut [u64], a: &[u64]) -> Result<()> {
        self.mul_into(out, a, a)
    }

    /// How operands of these many limbs would be multiplied, and with how much scratch memory.
    /// That is for the largest such operands. See [`Strategy`] for an example.
    ///
    /// # Errors
    ///
    /// [`TooLong`](crate::Error::TooLong) or [`MemoryLimit`](crate::Error::MemoryLimit), if the
    /// product would fail so.
    pub fn mul_strategy(&self, a_limbs: usize, b_limbs: usize) -> Result<Strategy> {
        total_len(a_limbs, b_limbs)?;
        let (long, short) = (a_limbs.max(b_limbs), a_limbs.min(b_limbs));
        if prefers_basecase(&self.settings, long, short)? {
            return Ok(Strategy::WITHOUT_TRANSFORM);
        }
        self.quiet_call(|cx| {
            let mut strategy =
                Transformed::plan(cx, [long, short], Second::Fresh, None)?.strategy(cx);
            let stand_in = ByFourier::plan(cx, [long, short], Second::Fresh, None)?;
            strategy.floating_point_scratch_bytes =
                stand_in.map(|product| product.scratch_bytes(cx));
            Ok(strategy)
        })
    }

    /// Apart, so that short products pay for none of it.
    #[inline(never)]
    fn mul_long(&self, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
        if long.len() > UNREPORTED_LIMBS
            || !prefers_basecase(&self.settings, long.len(), short.len())?
        {
            return self.call(|cx| mul_into(cx, out, long, short));
        }
        basecase::multiply(self.settings.isa()?, out, long, short);
        Ok(())
    }
}

#[inline]
pub(super) fn prefers_basecase(settings: &Settings, a: usize, b: usize) -> Result<bool> {
    let isa = settings.isa()?;
    Ok(a.min(b) == 0 || !settings.is_pinned() && basecase::is_faster(isa, a, b))
}

/// `a * b`, without high zero limbs.
pub(crate) fn mul(cx: Context, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    trimmed_product(a, b, |out| mul_into(cx, out, a, b))
}

/// `out = a * b`, where `out` is as long as the two together.
pub(super) fn mul_into(cx: Context, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
    let (a, b) = (trimmed(a), trimmed(b));
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let (out, zeros) = out.split_at_mut(long.len() + short.len());
    zeros.fill(0);
    if prefers_basecase(cx.settings, long.len(), short.len())? {
        return in_pieces(cx, out, long, short);
    }
    let (lens, second) = ([long.len(), short.len()], Second::of(long, short));
    if let Some(product) = ByFourier::plan(cx, lens, second, None)? {
        return product.run(cx, out, long, short);
    }
    let mut product = Transformed::for_operands(cx, [long, short], second)?;
    product.build_tables(cx)?;
    product.run(cx, out, long, short)
}

/// The base case, on pieces of `long` that keep the observer informed.
fn in_pieces(cx: Context, out: &mut [u64], long: &[u64], short: &[u64]) -> Result<()> {
    let (isa, mut overlap) = (cx.settings.isa()?, None);
    for (index, piece) in long.chunks(UNREPORTED_LIMBS).enumerate() {
        let out = &mut out[index * UNREPORTED_LIMBS..][..piece.len() + short.len()];
        if index > 0 {
            overlap.get_or_insert([0; basecase::MAX_SHORT_LIMBS])[..short.len()]
                .copy_from_slice(&out[..short.len()]);
        }
        let (long_piece, short_piece) =
            if piece.len() < short.len() { (short, piece) } else { (piece, short) };
        basecase::multiply(isa, out, long_piece, short_piece);
        if let Some(overlap) = &overlap {
            add_assign(out, &overlap[..short.len()]);
        }
        cx.part(piece.len(), long.len()).done()?;
    }
    Ok(())
}

/// The product that `fill` writes, without high zero limbs.
#[inline]
pub(super) fn trimmed_product(
    a: &[u64],
    b: &[u64],
    fill: impl FnOnce(&mut [u64]) -> Result<()>,
) -> Result<Vec<u64>> {
    let mut product = memory::zeroed(total_len(a.len(), b.len())?)?;
    fill(&mut product)?;
    trim(&mut product);
    Ok(product)
}

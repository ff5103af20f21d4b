//! Products modulo `2^bits - 1`.

use super::by_fourier::ByFourier;
use super::cyclic::Cycle;
use super::linear::{compact, copy, shr, whole_limbs};
use super::mul::{mul, prefers_basecase};
use super::transformed::Transformed;
use crate::kernel::limbs::{add_assign, bit_len, trim, trimmed};
use crate::product::{GROUP, Second};
use crate::runtime::Context;
use crate::tuning::{
    MERSENNE_MIN_LIMBS, MERSENNE_NARROWEST_DIGIT, fourier_cost_percent, transform_cost,
};
use crate::{Engine, Error, Result};
use std::borrow::Cow;

/// `a * b` modulo `2^bits - 1`, fully reduced. The operands may have any length.
///
/// A long one costs as little as half of a whole product if `bits` is `c * 2^k` for a `c` from 56 to
/// 64, as any power of two is, and never much more than the whole. From 2^25 bits on, the largest such
/// `c` falls by 1 for every fourfold growth.
///
/// ```
/// // 100 * 100 = 78 * 127 + 94
/// assert_eq!(ntt::bigint::mul_mod_mersenne(&[100], &[100], 7)?, [94]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroModulus`](Error::ZeroModulus) if `bits` is 0.
pub fn mul_mod_mersenne(a: &[u64], b: &[u64], bits: u64) -> Result<Vec<u64>> {
    Engine::shared().mul_mod_mersenne(a, b, bits)
}

impl Engine {
    /// [`bigint::mul_mod_mersenne`](mul_mod_mersenne) on this engine.
    pub fn mul_mod_mersenne(&self, a: &[u64], b: &[u64], bits: u64) -> Result<Vec<u64>> {
        if bits == 0 {
            return Err(Error::ZeroModulus);
        }
        self.call(|cx| {
            let (a, b) = (fold(trimmed(a).into(), bits)?, fold(trimmed(b).into(), bits)?);
            let cycle = match bits % 64 {
                0 => exact_cycle(cx, [a.len(), b.len()], whole_limbs(bits))?,
                _ => None,
            };
            let wrapped = cycle.map_or(Ok(None), |cycle| cycle.mul(cx, &a, &b))?;
            let mut product = wrapped.map_or_else(|| mul(cx, &a, &b), Ok)?;
            trim(&mut product);
            let product = fold(product.into(), bits)?.into_owned();
            compact(if is_modulus(&product, bits) { Vec::new() } else { product })
        })
    }
}

/// The cycle of just `limbs`, if there is one and it beats the whole product of `lens` limbs.
fn exact_cycle(cx: Context, lens: [usize; 2], limbs: usize) -> Result<Option<Cycle>> {
    let short = lens[0].min(lens[1]);
    if limbs >= lens[0] + lens[1]
        || short < MERSENNE_MIN_LIMBS && prefers_basecase(cx.settings, lens[0], lens[1])?
    {
        return Ok(None);
    }
    let widest = Cycle::holding(limbs, Transformed::cyclic_digit_bits(cx, short));
    let cycle = Cycle { bits: (limbs / (widest.terms / GROUP)) as u32, ..widest };
    let is_fast = cycle.bits >= MERSENNE_NARROWEST_DIGIT.min(widest.bits);
    Ok((cycle.limbs() == limbs && is_fast && pays(cx, limbs, lens)?).then_some(cycle))
}

/// Whether a cyclic product of `limbs` beats the whole one of `lens`.
fn pays(cx: Context, limbs: usize, lens: [usize; 2]) -> Result<bool> {
    let (short, long) = (lens[0].min(lens[1]), lens[0].max(lens[1]));
    let bits = Transformed::cyclic_digit_bits(cx, short);
    let percent = match ByFourier::plan(cx, [long, short], Second::Fresh, None)? {
        Some(_) => fourier_cost_percent(cx.settings.isa()?.backend()),
        None => 100,
    };
    let cyclic = Cycle::holding(limbs, bits).terms as u64;
    Ok(100 * cyclic < percent * transform_cost(long + short, bits))
}

/// A trimmed number of at most `bits` bits that is congruent to the trimmed `value`.
fn fold(mut value: Cow<[u64]>, bits: u64) -> Result<Cow<[u64]>> {
    while bit_len(&value) > bits {
        // Cutting at a multiple of `bits` near the middle makes the time linear.
        let cut = bit_len(&value).div_ceil(bits).div_ceil(2) * bits;
        let high = shr(&value, cut)?;
        let mut low = match value {
            Cow::Borrowed(limbs) => copy(&limbs[..=whole_limbs(cut)])?,
            Cow::Owned(limbs) => limbs,
        };
        low.truncate(whole_limbs(cut) + 1);
        low[whole_limbs(cut)] &= (1 << (cut % 64)) - 1;
        add_assign(&mut low, &high);
        trim(&mut low);
        value = low.into();
    }
    Ok(value)
}

/// Whether the trimmed `value` is `2^bits - 1`.
fn is_modulus(value: &[u64], bits: u64) -> bool {
    let [low @ .., top] = value else { return false };
    bit_len(value) == bits && top & top.wrapping_add(1) == 0 && low.iter().all(|&x| x == u64::MAX)
}

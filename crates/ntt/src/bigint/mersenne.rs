//! Products modulo `2^bits - 1`.

use super::cyclic::Cycle;
use super::linear::{compact, copy, shr, whole_limbs};
use super::mul::{mul, prefers_basecase};
use super::transformed::Transformed;
use crate::error::MAX_LEN;
use crate::kernel::limbs::{add_assign, bit_len, trim, trimmed};
use crate::product::GROUP;
use crate::runtime::Context;
use crate::tuning::{MERSENNE_MIN_LIMBS, MERSENNE_NARROWEST_FAST_DIGIT, transform_cost};
use crate::{Engine, Error, Result};
use std::borrow::Cow;

/// `a * b` modulo `2^bits - 1`, fully reduced. The operands may have any length.
///
/// It costs about half of a whole product if `bits` is `c * 2^k` for a `c` from 56 to 64, as
/// any power of two is, and never much more than the whole. From 2^25 bits the largest such `c`
/// falls, by 1 for every fourfold growth.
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

/// The length, from `limbs` up and below `1.5 * limbs`, at which [`mul_mod_mersenne`] with
/// `bits = 64 * length` is fastest. Its values may change with any release.
#[doc(hidden)]
pub fn next_mersenne_len(limbs: usize) -> usize {
    Engine::shared().next_mersenne_len(limbs)
}

impl Engine {
    /// [`bigint::mul_mod_mersenne`](mul_mod_mersenne) on this engine.
    pub fn mul_mod_mersenne(&self, a: &[u64], b: &[u64], bits: u64) -> Result<Vec<u64>> {
        if bits == 0 {
            return Err(Error::ZeroModulus);
        }
        self.call(|cx| {
            let (a, b) = (fold(trimmed(a).into(), bits)?, fold(trimmed(b).into(), bits)?);
            let wrapped = match exact_cycle(cx, [a.len(), b.len()], bits)? {
                Some(cycle) => cycle.mul(cx, &a, &b)?,
                None => None,
            };
            let mut product = wrapped.map_or_else(|| mul(cx, &a, &b), Ok)?;
            trim(&mut product);
            let product = fold(product.into(), bits)?.into_owned();
            compact(if is_modulus(&product, bits) { Vec::new() } else { product })
        })
    }

    /// [`bigint::next_mersenne_len`](next_mersenne_len) on this engine.
    #[doc(hidden)]
    pub fn next_mersenne_len(&self, limbs: usize) -> usize {
        if !(MERSENNE_MIN_LIMBS..=MAX_LEN).contains(&limbs) {
            return limbs;
        }
        let widest = |limbs| Transformed::cyclic_digit_bits(self.bare_context(), limbs);
        let mut cycle = Cycle::holding(limbs, widest(limbs));
        if widest(cycle.limbs()) < cycle.bits {
            cycle = Cycle::holding(limbs, widest(2 * limbs));
        }
        let narrowest = limbs.div_ceil(cycle.terms / GROUP) as u32;
        let lengths = [narrowest.max(MERSENNE_NARROWEST_FAST_DIGIT).min(cycle.bits), narrowest]
            .map(|bits| Cycle { bits, ..cycle }.limbs());
        lengths.into_iter().find(|&len| len < limbs + limbs / 2).unwrap_or(limbs)
    }
}

/// The cycle of just `bits`, if there is one and it beats the whole product of `lens` limbs.
fn exact_cycle(cx: Context, lens: [usize; 2], bits: u64) -> Result<Option<Cycle>> {
    let (limbs, short) = (whole_limbs(bits), lens[0].min(lens[1]));
    if !bits.is_multiple_of(64)
        || limbs >= lens[0] + lens[1]
        || short < MERSENNE_MIN_LIMBS && prefers_basecase(cx.settings, lens[0], lens[1])?
    {
        return Ok(None);
    }
    let widest = Cycle::holding(limbs, Transformed::cyclic_digit_bits(cx, short));
    let cycle = Cycle { bits: (limbs / (widest.terms / GROUP)) as u32, ..widest };
    let pays = transform_cost(widest.limbs(), widest.bits)
        < transform_cost(lens[0] + lens[1], widest.bits);
    Ok((cycle.limbs() == limbs && pays).then_some(cycle))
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

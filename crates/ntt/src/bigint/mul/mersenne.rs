//! Products modulo `2^bits - 1`.

use super::by_primes::CyclicProduct;
use super::choice::choose_mersenne_cycle;
use super::trimmed_mul;
use crate::bigint::linear::{compact, copy, shr, whole_limbs};
use crate::kernel::limbs::{add_assign, bit_len, trim, trimmed};
use crate::product::Second;
use crate::runtime::{Context, memory};
use crate::{Engine, Error, Result};
use std::borrow::Cow;

/// `a * b` modulo `2^bits - 1`, fully reduced. The operands may have any length.
///
/// A long product is fastest if `bits = c * 2^k` for some `c` from 56 to 64, as for any power of two.
/// It then takes one cyclic transform, and as little as half the time of the whole product. From 2^25
/// bits on, the largest such `c` falls by 1 each time that `bits` grows fourfold. Any other `bits`
/// costs the whole product and a linear reduction.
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
            let mut product = congruent_product(cx, &a, &b, bits)?;
            trim(&mut product);
            let product = fold(product.into(), bits)?.into_owned();
            compact(if is_modulus(&product, bits) { Vec::new() } else { product })
        })
    }
}

/// A number that is congruent to `a * b` modulo `2^bits - 1`.
fn congruent_product(cx: Context, a: &[u64], b: &[u64], bits: u64) -> Result<Vec<u64>> {
    if bits.is_multiple_of(64)
        && let Some(cycle) = choose_mersenne_cycle(cx, [a.len(), b.len()], whole_limbs(bits))
        && let Some(product) = CyclicProduct::plan(cx, cycle, Second::of(a, b))?
    {
        let mut limbs = memory::zeroed(cycle.len() + 2)?;
        return product.run(cx, &mut limbs, a, b).map(|()| limbs);
    }
    trimmed_mul(cx, a, b)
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

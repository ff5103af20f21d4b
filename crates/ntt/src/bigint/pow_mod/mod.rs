//! Modular powers. `B` is 2^64, and lengths count limbs. `window` orders the products, which are reduced in one of
//! these ways:
//!
//! | Modulus | Reduction |
//! |---|---|
//! | Short and odd | Montgomery's, in `montgomery` |
//! | Short and even | Montgomery's for its odd part, dropping high limbs for its power of two, and then CRT |
//! | Long | Division, with the transforms of the modulus and of its reciprocal made once |

mod montgomery;
mod window;

use super::div::Normalized;
use super::linear::{compact, padded, shr};
use super::mul::trimmed_mul;
use crate::kernel::limbs::{bit_len, trailing_zeros, trimmed};
use crate::runtime::Context;
use crate::tuning::{MONTGOMERY_MIN_EXPONENT_BITS, montgomery_max_limbs};
use crate::{Engine, Error, Result};

/// `base` to the power `exponent`, modulo `modulus`, where `0^0` is 1.
///
/// Takes a square and a reduction for each bit of the exponent, and a product and a reduction for every few.
/// It is not constant-time. For many short exponents with one long modulus, use a [`Divisor`](super::Divisor).
///
/// ```
/// assert_eq!(ntt::bigint::pow_mod(&[2], &[20], &[1000])?, [576]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`ZeroModulus`](Error::ZeroModulus) if `modulus` is zero.
pub fn pow_mod(base: &[u64], exponent: &[u64], modulus: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().pow_mod(base, exponent, modulus)
}

impl Engine {
    /// [`bigint::pow_mod`](pow_mod()) on this engine.
    pub fn pow_mod(&self, base: &[u64], exponent: &[u64], modulus: &[u64]) -> Result<Vec<u64>> {
        let (base, exponent, modulus) = (trimmed(base), trimmed(exponent), trimmed(modulus));
        if modulus.is_empty() {
            return Err(Error::ZeroModulus);
        }
        self.call(|cx| {
            if suits_montgomery(cx, modulus.len(), exponent) {
                return by_montgomery(cx, base, exponent, modulus);
            }
            by_division(cx, base, exponent, &Normalized::for_many(cx.part(0, 1), modulus)?)
        })
    }
}

/// The power modulo a divisor that is prepared already. No operand has high zero limbs.
pub(super) fn modulo_divisor(
    cx: Context,
    base: &[u64],
    exponent: &[u64],
    modulus: &Normalized,
) -> Result<Vec<u64>> {
    if suits_montgomery(cx, modulus.len(), exponent) {
        return by_montgomery(cx, base, exponent, &modulus.value()?);
    }
    by_division(cx, base, exponent, modulus)
}

/// Montgomery's products are all by the base case, so a pinned method rules them out.
fn suits_montgomery(cx: Context, modulus_len: usize, exponent: &[u64]) -> bool {
    modulus_len <= montgomery_max_limbs(cx.isa.backend())
        && bit_len(exponent) >= MONTGOMERY_MIN_EXPONENT_BITS
        && !cx.settings.is_pinned()
}

fn by_montgomery(cx: Context, base: &[u64], exponent: &[u64], modulus: &[u64]) -> Result<Vec<u64>> {
    match trailing_zeros(modulus) {
        0 => montgomery::power_modulo_odd(cx, base, exponent, modulus),
        twos => montgomery::power_modulo_even(cx, base, exponent, &shr(modulus, twos)?, twos),
    }
}

fn by_division(
    cx: Context,
    base: &[u64],
    exponent: &[u64],
    modulus: &Normalized,
) -> Result<Vec<u64>> {
    let reduce = |cx: Context, value: &[u64]| Ok(modulus.div_rem(cx, value)?.1);
    if exponent.is_empty() {
        return reduce(cx, &[1]);
    }
    let base = reduce(cx.part(0, 1), base)?;
    // A short base gets no table: multiplying by it costs next to nothing, but its powers are long.
    let has_table = base.len() > modulus.len() / 16;
    let multiply = |cx: Context, out: &mut [u64], a: &[u64], b: &[u64]| {
        let residue = reduce(cx.part(1, 2), &trimmed_mul(cx.part(1, 2), trimmed(a), trimmed(b))?)?;
        let (low, high) = out.split_at_mut(residue.len());
        low.copy_from_slice(&residue);
        high.fill(0);
        cx.check()
    };
    compact(window::power(cx, &padded(&base, modulus.len())?, exponent, has_table, multiply)?)
}

//! Schoolbook division, a limb of the quotient at a time. `B` is 2^64.
//!
//! Each limb comes from a product with a reciprocal of the divisor's top, after Möller and
//! Granlund, "Improved division by invariant integers".

use super::{add_assign, sub_mul_array};

/// The longest divisor. The running remainder of a longer one would not stay in registers.
pub(crate) const MAX_LIMBS: usize = 10;

/// The top two limbs of a divisor whose top bit is set, with their reciprocal. A divisor of one limb
/// has a zero below it.
#[derive(Clone, Copy)]
pub(crate) struct TopLimbs {
    value: u128,
    /// `(B^3 - 1) / value - B`, rounded down.
    reciprocal: u64,
}

impl TopLimbs {
    #[inline]
    pub fn of(divisor: &[u64]) -> Self {
        let high = divisor[divisor.len() - 1];
        let low = divisor.len().checked_sub(2).map_or(0, |index| divisor[index]);
        // Knuth's long division of `B^3 - 1 - B value`, whose quotient is one limb.
        let top = join(!high, !low);
        let mut reciprocal = (top / u128::from(high)) as u64;
        let mut rest = top - wide(reciprocal, high);
        while rest >> 64 == 0 && wide(reciprocal, low) > join(rest as u64, u64::MAX) {
            (reciprocal, rest) = (reciprocal - 1, rest + u128::from(high));
        }
        Self { value: join(high, low), reciprocal }
    }

    /// The quotient and remainder of `top B + next`, for `top` below the two limbs.
    #[inline(always)]
    fn divide(self, top: u128, next: u64) -> (u64, u128) {
        let (high, low) = ((self.value >> 64) as u64, self.value as u64);
        let estimate = wide((top >> 64) as u64, self.reciprocal).wrapping_add(top);
        let (quotient, fraction) = ((estimate >> 64) as u64, estimate as u64);
        let upper = (top as u64).wrapping_sub(quotient.wrapping_mul(high));
        let rest = join(upper, next).wrapping_sub(self.value).wrapping_sub(wide(quotient, low));
        // `rest` is for `quotient + 1`, which is too large about as often as not.
        let (quotient, rest) = std::hint::select_unpredictable(
            (rest >> 64) as u64 >= fraction,
            (quotient, rest.wrapping_add(self.value)),
            (quotient.wrapping_add(1), rest),
        );
        if rest >= self.value {
            seldom();
            return (quotient + 1, rest - self.value);
        }
        (quotient, rest)
    }

    /// That quotient for any `top`, or `B - 1` if it is larger.
    #[inline(always)]
    pub(super) fn saturated_quotient(self, top: u128, next: u64) -> u64 {
        if top >= self.value { u64::MAX } else { self.divide(top, next).0 }
    }

    /// [`divide`](Self::divide) for a divisor of one limb.
    #[inline(always)]
    fn divide_by_high(self, top: u64, next: u64) -> (u64, u64) {
        let high = (self.value >> 64) as u64;
        let estimate = wide(top, self.reciprocal).wrapping_add(join(top, next));
        let (quotient, fraction) = ((estimate >> 64) as u64, estimate as u64);
        let rest = next.wrapping_sub(high).wrapping_sub(quotient.wrapping_mul(high));
        let (quotient, rest) = std::hint::select_unpredictable(
            rest > fraction,
            (quotient, rest.wrapping_add(high)),
            (quotient.wrapping_add(1), rest),
        );
        if rest >= high {
            seldom();
            return (quotient + 1, rest - high);
        }
        (quotient, rest)
    }
}

/// Fills `quotient`, and leaves the remainder in the low `divisor.len()` limbs of `dividend`.
///
/// `dividend` is as long as the other two together, and below `divisor B^quotient.len()`. The divisor
/// has at most [`MAX_LIMBS`].
#[inline(always)]
pub(crate) fn divide(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64], top: TopLimbs) {
    match divisor.len() {
        1 => by_word(quotient, dividend, top),
        2 => by_limbs::<0>(quotient, dividend, divisor, top),
        3 => by_limbs::<1>(quotient, dividend, divisor, top),
        4 => by_limbs::<2>(quotient, dividend, divisor, top),
        5 => by_limbs::<3>(quotient, dividend, divisor, top),
        6 => by_limbs::<4>(quotient, dividend, divisor, top),
        7 => by_limbs::<5>(quotient, dividend, divisor, top),
        8 => by_limbs::<6>(quotient, dividend, divisor, top),
        9 => by_limbs::<7>(quotient, dividend, divisor, top),
        _ => by_limbs::<{ MAX_LIMBS - 2 }>(quotient, dividend, divisor, top),
    }
}

/// [`divide`] by one limb.
#[inline(always)]
pub(crate) fn by_word(quotient: &mut [u64], dividend: &mut [u64], top: TopLimbs) {
    let mut rest = dividend[quotient.len()];
    for (slot, &limb) in quotient.iter_mut().zip(&*dividend).rev() {
        (*slot, rest) = top.divide_by_high(rest, limb);
    }
    dividend[0] = rest;
}

/// [`divide`] by the two top limbs and `LOW` more.
#[inline(always)]
fn by_limbs<const LOW: usize>(
    quotient: &mut [u64],
    dividend: &mut [u64],
    divisor: &[u64],
    top: TopLimbs,
) {
    let divisor_low: [u64; LOW] = std::array::from_fn(|i| divisor[i]);
    let mut rest = join(dividend[dividend.len() - 1], dividend[dividend.len() - 2]);
    for (index, slot) in quotient.iter_mut().enumerate().rev() {
        let (low, next) = dividend[index..][..=LOW].split_at_mut(LOW);
        // With the divisor's own top limbs, the quotient would overflow, and is `B - 1`.
        let is_largest = rest == top.value;
        let (limb, upper) = if is_largest {
            seldom();
            (u64::MAX, top.value.wrapping_add(next[0].into()))
        } else {
            top.divide(rest, next[0])
        };
        let is_too_large;
        (rest, is_too_large) = upper.overflowing_sub(sub_mul_array(low, divisor_low, limb).into());
        *slot = limb;
        if is_too_large && !is_largest {
            seldom();
            let carry = add_assign(low, &divisor_low);
            (*slot, rest) = (limb - 1, rest.wrapping_add(top.value).wrapping_add(carry.into()));
        }
    }
    dividend[LOW..][..2].copy_from_slice(&[rest as u64, (rest >> 64) as u64]);
}

/// Marks a branch that random limbs almost never take.
#[cold]
#[inline(always)]
pub(super) fn seldom() {}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline(always)]
pub(super) fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

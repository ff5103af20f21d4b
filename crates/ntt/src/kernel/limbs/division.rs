//! Schoolbook division, a limb of the quotient at a time. `B` is 2^64.
//!
//! Each limb comes from a product with a reciprocal of the divisor's top, after Möller and
//! Granlund, "Improved division by invariant integers".

use super::add_assign;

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
        if rest >= self.value { self.one_more(quotient, rest) } else { (quotient, rest) }
    }

    #[cold]
    fn one_more(self, quotient: u64, rest: u128) -> (u64, u128) {
        (quotient + 1, rest - self.value)
    }
}

/// Fills `quotient`, and leaves the remainder in the low `divisor.len()` limbs of `window`.
///
/// `window` is as long as the other two together, and below `divisor B^quotient.len()`.
#[inline(always)]
pub(crate) fn divide(quotient: &mut [u64], window: &mut [u64], divisor: &[u64], top: TopLimbs) {
    let Some(low_len) = divisor.len().checked_sub(2) else {
        let mut rest = join(window[quotient.len()], 0);
        for (slot, &limb) in quotient.iter_mut().zip(&*window).rev() {
            (*slot, rest) = top.divide(rest | u128::from(limb), 0);
        }
        window[0] = (rest >> 64) as u64;
        return;
    };
    // The top two limbs of the running remainder stay in registers.
    let mut rest = join(window[window.len() - 1], window[window.len() - 2]);
    for (index, slot) in quotient.iter_mut().enumerate().rev() {
        let step = &mut window[index..][..low_len + 3];
        if rest == top.value {
            (*slot, rest) = (u64::MAX, largest_limb(step, rest, divisor));
            continue;
        }
        let (limb, upper) = top.divide(rest, step[low_len]);
        let borrow = sub_mul_word(&mut step[..low_len], &divisor[..low_len], limb);
        let is_too_large;
        (*slot, (rest, is_too_large)) = (limb, upper.overflowing_sub(borrow.into()));
        if is_too_large {
            let carry = add_assign(&mut step[..low_len], &divisor[..low_len]);
            (*slot, rest) = (limb - 1, rest.wrapping_add(top.value).wrapping_add(carry.into()));
        }
    }
    window[low_len..][..2].copy_from_slice(&[rest as u64, (rest >> 64) as u64]);
}

/// The step whose top limbs `rest` are the divisor's, and whose quotient is therefore `B - 1`.
/// Returns the next ones.
#[cold]
fn largest_limb(step: &mut [u64], rest: u128, divisor: &[u64]) -> u128 {
    let len = divisor.len();
    step[len - 1] = rest as u64;
    sub_mul_word(&mut step[..len], divisor, u64::MAX);
    join(step[len - 1], step[len - 2])
}

/// `a -= b * factor`, for slices of one length; returns the limb that is borrowed.
#[inline(always)]
fn sub_mul_word(a: &mut [u64], b: &[u64], factor: u64) -> u64 {
    let mut borrow = 0;
    for (x, &y) in a.iter_mut().zip(b) {
        // The borrow goes in last, so that only one subtraction waits for it.
        let product = wide(y, factor);
        let (partial, first) = x.overflowing_sub(product as u64);
        let high = (product >> 64) as u64 + u64::from(first);
        let (difference, second) = partial.overflowing_sub(borrow);
        (*x, borrow) = (difference, high + u64::from(second));
    }
    borrow
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline(always)]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

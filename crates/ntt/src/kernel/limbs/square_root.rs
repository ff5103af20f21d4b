//! Schoolbook square roots, a limb of the root at a time. `B` is 2^64.
//!
//! Let `s` be the root of some top limbs, and `r <= 2 s` their remainder. Two more limbs `t` make the remainder
//! `R = r B^2 + t`, and the root's next limb is the largest `q` with `q (2 s B + q) <= R`. As `s` has its top
//! bit set, that is `floor(R / (2 s B))` or 1 less.

use super::division::{TopLimbs, join, seldom};
use super::{add_assign, sub_mul};

/// The longest root. From here on, recursion with its faster products wins.
pub(crate) const MAX_LIMBS: usize = 16;

/// Fills `root`, and leaves the remainder in the low `root.len() + 1` limbs of `rest`. That is twice as long as
/// `root`, and has one of its top two bits set.
#[inline(always)]
pub(crate) fn sqrt_rem(root: &mut [u64], rest: &mut [u64]) {
    let len = root.len();
    let (first, remainder) = of_two_limbs(join(rest[2 * len - 1], rest[2 * len - 2]));
    (root[len - 1], rest[2 * len - 2], rest[2 * len - 1]) =
        (first, remainder as u64, (remainder >> 64) as u64);

    // This holds `2 s`, with each limb where `root` has it, and so a 1 above those.
    let mut doubled = [0; MAX_LIMBS + 1];
    (doubled[len - 1], doubled[len]) = (first << 1, 1);
    let mut top = None;
    for index in (0..len - 1).rev() {
        let (rest, factor) = (&mut rest[2 * index..index + len + 2], &mut doubled[index..=len]);
        let [.., lowest, low, high, carry] = *rest else {
            unreachable!("a remainder has four limbs or more")
        };
        // The top three limbs of `R / 2`. Dividing them by the top of `s` never gives too little.
        let (upper, next) = (join(high, low) >> 1 | join(carry << 63, 0), lowest >> 1 | low << 63);
        let mut limb = if index + 2 == len {
            u64::try_from(upper / u128::from(first)).unwrap_or(u64::MAX)
        } else {
            top.get_or_insert_with(|| TopLimbs::of(root)).saturated_quotient(upper, next)
        };
        factor[0] = limb;
        let (low, carry) = rest.split_at_mut(factor.len());
        carry[0] = carry[0].wrapping_sub(sub_mul(low, factor, limb));
        // While the remainder is negative, add `2 (s B + q) - 1` to it, which is for `q - 1`.
        while rest[rest.len() - 1] != 0 {
            seldom();
            limb -= 1;
            add_assign(rest, factor);
            add_assign(rest, &[limb]);
            factor[0] = limb;
        }
        (root[index], factor[0], factor[1]) = (limb, limb << 1, factor[1] | limb >> 63);
    }
}

/// The root and the remainder of a `value` that has one of its top two bits set. It takes the same step as above,
/// with half limbs.
#[inline(always)]
fn of_two_limbs(value: u128) -> (u64, u128) {
    let (high, low) = ((value >> 64) as u64, value as u64);
    let upper = of_word(high);
    let lower = (((high - upper * upper) << 31 | low >> 33) / upper).min(u32::MAX.into());
    let square = |root: u64| u128::from(root) * u128::from(root);
    let root = upper << 32 | lower;
    let root = root - u64::from(square(root) > value);
    (root, value - square(root))
}

/// The root of a `word` that has one of its top two bits set, rounded down.
///
/// The start is from the top byte, and is within 2^-8 of the root, relatively. Each step of Newton's iteration
/// takes an error `e` to about `e^2 / 2`, and never goes below the rounded root. So two leave it too large by 1 at most, and seldom.
#[inline(always)]
fn of_word(word: u64) -> u64 {
    const STARTS: [u16; 256] = {
        let (mut starts, mut byte) = ([0; 256], 0);
        while byte < 256 {
            starts[byte] = ((2 * byte as u32 + 1) << 23).isqrt() as u16;
            byte += 1;
        }
        starts
    };
    let step = |root: u64| (root + word / root) / 2;
    let mut root = step(step(u64::from(STARTS[(word >> 56) as usize]) << 16)).min(u32::MAX.into());
    while root * root > word {
        seldom();
        root -= 1;
    }
    root
}

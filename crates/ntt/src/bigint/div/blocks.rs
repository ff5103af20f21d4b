//! Long division whose digits are blocks of many limbs, each estimated from a reciprocal.
//!
//! A block costs two products, both by factors that are transformed once. The top of the dividend times
//! the reciprocal gives an estimate `q`, and `dividend - q * divisor` the remainder that corrects it.

use super::reciprocal::{Estimator, Reciprocal};
use crate::Result;
use crate::bigint::mul::{Costs, ResidualFactor};
use crate::error::ensure;
use crate::kernel::limbs::{add_word, compare, sub_assign};
use crate::runtime::Context;

/// An estimate is too small by at most this, and never too large.
const MAX_CORRECTIONS: usize = 2;

/// A divisor and its reciprocal, both transformed.
pub(super) struct BlockDivider {
    /// The most limbs in a block.
    pub len: usize,
    pub estimator: Estimator,
    by_divisor: ResidualFactor,
}

impl BlockDivider {
    /// For blocks of up to `len` limbs. The divisor's top bit is set.
    pub fn new(cx: Context, divisor: &[u64], len: usize) -> Result<Self> {
        let estimator =
            Reciprocal::new(cx.part(5, 7), divisor, len + 1)?.estimator(cx.part(1, 7))?;
        let remainder_len = divisor.len() + 1;
        let by_divisor = ResidualFactor::new(cx.part(1, 7), divisor, len, remainder_len)?;
        Ok(Self { len, estimator, by_divisor })
    }

    /// Fills `block` with `dividend / divisor`, and leaves the remainder in the low `divisor.len()` limbs
    /// of `dividend`.
    pub fn divide(
        &self,
        cx: Context,
        block: &mut [u64],
        dividend: &mut [u64],
        divisor: &[u64],
    ) -> Result<()> {
        let divisor_len = divisor.len();
        self.estimator.estimate(cx.part(1, 2), block, &dividend[divisor_len - 1..])?;
        let mut remainder = self.by_divisor.residual(cx.part(1, 2), dividend, block)?;
        for _ in 0..MAX_CORRECTIONS {
            if compare(&remainder, divisor).is_ge() {
                sub_assign(&mut remainder, divisor);
                add_word(block, 1);
            }
        }
        ensure(compare(&remainder, divisor).is_lt(), "a quotient's estimate was out of bounds")?;
        dividend[..divisor_len].copy_from_slice(&remainder[..divisor_len]);
        Ok(())
    }
}

/// The length of block with which one division is cheapest. Longer blocks need a more precise reciprocal,
/// and shorter ones more products by the divisor.
pub(super) fn best_len(cx: Context, quotient_len: usize, divisor_len: usize) -> usize {
    // A typical block is half as long as the shorter of the two.
    let costs = Costs::new(cx, quotient_len.min(divisor_len) / 2);
    let cost = |count: usize| {
        let len = quotient_len.div_ceil(count);
        // The last step of Newton's iteration takes five transforms, and the earlier ones as much again.
        let reciprocal = 10 * costs.residual([len, len / 2], len);
        // The reciprocal and the divisor are transformed once. For each of them, every block then takes
        // one forward and one inverse transform.
        let both = costs.transform(2 * len) + costs.residual([divisor_len, len], divisor_len);
        reciprocal + (2 * count as u64 + 1) * both
    };
    // The counts from the fewest up to three times as many, in nine steps.
    let fewest = quotient_len.div_ceil(divisor_len);
    let counts = (0..=8).map(|step| fewest + (step * fewest).div_ceil(4));
    quotient_len.div_ceil(counts.min_by_key(|&count| cost(count)).unwrap_or(fewest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, Error};

    #[test]
    fn an_estimate_beyond_its_bound_is_an_error() {
        let divisor = [1 << 63; 20];
        let result = Engine::new().call(|cx| {
            let mut blocks = BlockDivider::new(cx, &divisor, 10)?;
            blocks.estimator = Reciprocal::new(cx, &[u64::MAX; 20], 11)?.estimator(cx)?;
            blocks.divide(cx, &mut [0; 10], &mut [1 << 62; 30], &divisor)
        });
        assert!(matches!(result, Err(Error::Internal { .. })), "{result:?}");
    }
}

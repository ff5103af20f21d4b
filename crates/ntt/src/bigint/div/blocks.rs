//! Long division whose digits are blocks of many limbs, each estimated from a reciprocal.

use super::reciprocal::{Estimator, Reciprocal};
use crate::Result;
use crate::bigint::residual::{Residual, cheapest};
use crate::bigint::transformed::Transformed;
use crate::error::ensure;
use crate::kernel::limbs::{add_word, compare, sub_assign};
use crate::runtime::Context;
use crate::tuning::transform_cost;

/// The most by which an estimate is too small.
const MAX_CORRECTIONS: usize = 2;

/// The transforms of a divisor and of its reciprocal.
pub(super) struct Blocks {
    /// The most limbs in a block.
    pub len: usize,
    pub estimator: Estimator,
    residual: Residual,
}

impl Blocks {
    /// The divisor's top bit is set.
    pub fn new(cx: Context, divisor: &[u64], len: usize) -> Result<Self> {
        let estimator =
            Reciprocal::new(cx.part(5, 7), divisor, len + 1)?.estimator(cx.part(1, 7))?;
        let residual = Residual::new(cx.part(1, 7), divisor, len, divisor.len() + 1)?;
        Ok(Self { len, estimator, residual })
    }

    /// Fills `block`, and leaves the remainder in the low limbs of `window`.
    pub fn divide(
        &self,
        cx: Context,
        block: &mut [u64],
        window: &mut [u64],
        divisor: &[u64],
    ) -> Result<()> {
        let len = divisor.len();
        self.estimator.estimate(cx.part(1, 2), block, &window[len - 1..])?;
        let mut remainder = self.residual.of(cx.part(1, 2), window, block)?;
        for _ in 0..MAX_CORRECTIONS {
            if compare(&remainder, divisor).is_ge() {
                sub_assign(&mut remainder, divisor);
                add_word(block, 1);
            }
        }
        ensure(compare(&remainder, divisor).is_lt(), "a quotient's estimate was out of bounds")?;
        window[..len].copy_from_slice(&remainder[..len]);
        Ok(())
    }
}

/// The cheapest length of block for one quotient. Longer blocks need a dearer reciprocal, and shorter
/// ones more products by the divisor.
pub(super) fn best_len(cx: Context, quotient_len: usize, divisor_len: usize) -> usize {
    let bits = Transformed::cyclic_digit_bits(cx, quotient_len.min(divisor_len) / 2);
    let cost = |count: usize| {
        let len = quotient_len.div_ceil(count);
        let reciprocal = 10 * cheapest([len, len / 2], len, bits).0;
        let step =
            transform_cost(2 * len, bits) + cheapest([divisor_len, len], divisor_len, bits).0;
        reciprocal + (2 * count as u64 + 1) * step
    };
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
            let mut blocks = Blocks::new(cx, &divisor, 10)?;
            blocks.estimator = Reciprocal::new(cx, &[u64::MAX; 20], 11)?.estimator(cx)?;
            blocks.divide(cx, &mut [0; 10], &mut [1 << 62; 30], &divisor)
        });
        assert!(matches!(result, Err(Error::Internal { .. })), "{result:?}");
    }
}

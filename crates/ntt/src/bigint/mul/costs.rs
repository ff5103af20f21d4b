//! Rough costs of products modulo primes. The unit is one term of one transform.
//!
//! They choose the cycle of a residual, and whether a Mersenne product is cyclic. Division and roots
//! choose their block lengths by them too, even where the floating-point transform will do the products.

use super::by_primes::{Cycle, cyclic_digit_bits};
use super::residual::low_len;
use crate::runtime::Context;

#[derive(Clone, Copy)]
pub(in crate::bigint) struct Costs {
    /// The width of the digits that are the transforms' terms.
    digit_bits: u32,
}

impl Costs {
    /// For products whose shorter operand has about `short_len` limbs.
    pub fn new(cx: Context, short_len: usize) -> Self {
        Self { digit_bits: cyclic_digit_bits(cx, short_len) }
    }

    /// The cost of one transform for a product of `product_len` limbs.
    pub fn transform(self, product_len: usize) -> u64 {
        let terms = (product_len as u64 * 64).div_ceil(self.digit_bits.into());
        let power = terms.next_power_of_two();
        // Either the next power of two is truncated, or the product wraps at half that and is mended.
        let truncated = power.min(terms + power / 16);
        let mended = power / 2 + 2 * (terms - power / 2);
        truncated.min(mended)
    }

    /// The cost of one transform for a residual of `residual_len` limbs, from factors of `lens` limbs.
    pub fn residual(self, lens: [usize; 2], residual_len: usize) -> u64 {
        self.cheapest_residual(lens, residual_len).0
    }

    /// The cycle that such a residual is cheapest with, or `None` if the whole product is cheaper.
    pub(super) fn residual_cycle(self, lens: [usize; 2], residual_len: usize) -> Option<Cycle> {
        self.cheapest_residual(lens, residual_len).1
    }

    /// Tries the cycles on either side of the residual's length. One that is too short needs a product
    /// of low limbs beside it.
    fn cheapest_residual(self, lens: [usize; 2], residual_len: usize) -> (u64, Option<Cycle>) {
        let above = Cycle::holding(residual_len, self.digit_bits);
        let below = Cycle::holding(above.len() / 2, self.digit_bits);
        let usable = [above, below].into_iter().filter(|cycle| residual_len <= 2 * cycle.len());
        let priced = usable.map(|cycle| {
            let low_len = low_len(residual_len, cycle.len());
            let low_product = self.transform(low_len.min(lens[0]) + low_len.min(lens[1]));
            (self.transform(cycle.len()) + low_product, Some(cycle))
        });
        let whole = (self.transform(lens[0] + lens[1]), None);
        priced.fold(whole, |best, next| if next.0 < best.0 { next } else { best })
    }
}

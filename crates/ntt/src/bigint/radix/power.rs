//! The powers of the radix at which numbers are split.

use super::base::Base;
use crate::Result;
use crate::bigint::mul::trimmed_mul;
use crate::kernel::limbs::{bit_len, mul_add_word};
use crate::runtime::{Context, memory};

/// Exponents are multiples of this, so that a power's factors of two are whole zero limbs.
pub(super) const DIGIT_STEP: usize = 64;

/// `radix^digits = odd * 2^(64 * zeros)`. Products need only `odd`: 70% of a power of ten.
pub(super) struct Power {
    pub digits: usize,
    /// Above 1, and without high zero limbs.
    pub odd: Vec<u64>,
    pub zeros: usize,
}

impl Power {
    /// The power for `steps * DIGIT_STEP` digits, in quadratic time.
    pub fn new(base: Base, steps: usize) -> Result<Self> {
        let digits = steps * DIGIT_STEP;
        let odd_radix = base.radix >> base.twos();
        let stride = u64::MAX.ilog(odd_radix) as usize;
        let mut odd = memory::with_capacity(digits.div_ceil(stride))?;
        odd.push(1);
        for done in (0..digits).step_by(stride) {
            let factor = odd_radix.pow(stride.min(digits - done) as u32);
            let overflow = mul_add_word(&mut odd, factor, 0);
            if overflow != 0 {
                odd.push(overflow);
            }
        }
        let zeros = steps * base.twos();
        Ok(Self { digits, odd, zeros })
    }

    /// This power and its repeated squares, `len >= 1` in all.
    pub fn ladder(self, cx: Context, len: usize) -> Result<Vec<Self>> {
        let mut ladder = memory::with_capacity(len)?;
        ladder.push(self);
        while ladder.len() < len {
            let last = &ladder[ladder.len() - 1];
            ladder.push(Self {
                digits: 2 * last.digits,
                odd: trimmed_mul(cx.part(1, 1 << (len - ladder.len())), &last.odd, &last.odd)?,
                zeros: 2 * last.zeros,
            });
        }
        Ok(ladder)
    }

    /// The length of the whole power, zeros included.
    pub fn limbs(&self) -> usize {
        self.zeros + self.odd.len()
    }

    /// The number of bits in the whole power.
    pub fn bits(&self) -> u64 {
        64 * self.zeros as u64 + bit_len(&self.odd)
    }

    /// The unused bits of the top limb.
    pub fn leading_zeros(&self) -> u32 {
        self.odd[self.odd.len() - 1].leading_zeros()
    }
}

//! The sink of a decimal product: its terms, added up with carries in a power of ten.

use super::Sink;
use crate::error::Result;
use crate::kernel::crt::Digits;
use crate::product::GROUP;
use bytemuck::cast_slice_mut;
use modmath_core::LongModulus;

/// Writes one word for each term, below `base = 10^word_digits`.
pub(crate) struct DecimalSink {
    base: LongModulus,
    /// CRT gives each term as `v0 + r0 (v1 + r1 v2)`. These are `r0` and `r1`.
    radices: [u64; 2],
}

impl DecimalSink {
    pub fn new(word_digits: usize, radices: [u64; 2]) -> Result<Self> {
        Ok(Self { base: LongModulus::new(10u64.pow(word_digits as u32))?, radices })
    }

    /// The quotient and the remainder by the base, of a value below `2^64 base`.
    #[inline]
    fn divide(&self, value: u128) -> (u128, u64) {
        let (quotient, remainder) = self.base.div_rem_wide((value >> 64) as u64, value as u64);
        (quotient.into(), remainder)
    }
}

impl Sink for DecimalSink {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<u64>()
    }

    /// Write `r0 r1 = high base + low`. Then `v2 high` goes straight to the carry, and the rest of the
    /// term, `v0 + r0 v1 + v2 low`, takes one division. With the carry it is below `2^64 base`, as
    /// `r0 r1 < 2^62.4 base`, `v2 < 2^49`, and the carry is below `n base` for operands of `n` words.
    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, mut carry: u128) -> u128 {
        let first = u128::from(self.radices[0]);
        let (high, low) = self.divide(first * u128::from(self.radices[1]));
        for (word, ((&v0, &v1), &v2)) in
            cast_slice_mut(out).iter_mut().zip(terms[0].iter().zip(terms[1]).zip(terms[2]))
        {
            let own = u128::from(v0) + u128::from(v1) * first + u128::from(v2) * u128::from(low);
            (carry, *word) = self.divide(own + carry);
            carry += u128::from(v2) * u128::from(high as u64);
        }
        carry
    }

    fn add_carry(&self, out: &mut [u8], mut carry: u128) -> u128 {
        for word in cast_slice_mut::<u8, u64>(out) {
            if carry == 0 {
                break;
            }
            (carry, *word) = self.divide(carry + u128::from(*word));
        }
        carry
    }
}

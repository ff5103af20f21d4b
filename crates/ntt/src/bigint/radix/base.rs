//! A checked radix, and conversion of one word of its digits.

use super::digits::{decimal_word, digit_value, digit_with_value, write_decimal_word};
use crate::{Error, Result};

/// A radix from 2 to 36.
#[derive(Clone, Copy)]
pub(super) struct Base {
    pub radix: u64,
    /// The most digits for which `word_scale` fits a limb.
    pub word_digits: usize,
    /// `radix` to the power `word_digits`.
    pub word_scale: u64,
}

impl Base {
    pub fn new(radix: u32) -> Result<Self> {
        if !(2..=36).contains(&radix) {
            return Err(Error::InvalidRadix { radix });
        }
        let radix = u64::from(radix);
        let word_digits = u64::MAX.ilog(radix);
        Ok(Self { radix, word_digits: word_digits as usize, word_scale: radix.pow(word_digits) })
    }

    /// How many times two divides the radix.
    pub fn twos(self) -> usize {
        self.radix.trailing_zeros() as usize
    }

    pub fn bits_per_digit(self) -> f64 {
        (self.radix as f64).log2()
    }

    /// The radix to the power `digits <= word_digits`.
    #[inline]
    pub fn scale(self, digits: usize) -> u64 {
        if digits == self.word_digits { self.word_scale } else { self.radix.pow(digits as u32) }
    }

    /// The value of at most `word_digits` validated digits.
    #[inline]
    pub fn read_word(self, digits: &[u8]) -> u64 {
        if self.radix == 10 {
            return decimal_word(digits);
        }
        let values = digits.iter().map(|&digit| digit_value(digit));
        values.fold(0, |word, value| word * self.radix + value)
    }

    /// Fills `out`, at most `word_digits` long, with the digits of a `word` that fits it.
    #[inline]
    pub fn write_word(self, word: u64, out: &mut [u8]) {
        if self.radix == 10 {
            return write_decimal_word(word, out);
        }
        // Rounding up adds under 2^-64 < 1 / scale, so the fraction starts with the word's digits.
        let scale = u128::from(self.scale(out.len()));
        let mut fraction = (u128::from(word) << 64).div_ceil(scale) as u64;
        for digit in out {
            let shifted = u128::from(fraction) * u128::from(self.radix);
            (*digit, fraction) = (digit_with_value((shifted >> 64) as u8), shifted as u64);
        }
    }
}

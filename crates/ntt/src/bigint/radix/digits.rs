//! ASCII digits: checking them, and converting decimal ones eight at a time.

use crate::runtime::Context;
use crate::tuning::UNREPORTED_BYTES;
use crate::{Error, Result};

/// Bytes checked between early exits; the check of one block has no branch, so it vectorises.
const SCAN_BLOCK: usize = 128;
const EIGHT_DIGITS: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Checks that `text` is one or more digits of a `radix` from 2 to 36.
pub(in crate::bigint) fn validate(cx: Context, text: &str, radix: u32) -> Result<()> {
    if text.is_empty() {
        return Err(Error::NoDigits);
    }
    let (numerals, letters) = (radix.min(10) as u8, radix.saturating_sub(10) as u8);
    let is_digit = |byte: u8| {
        (byte.wrapping_sub(b'0') < numerals) | ((byte | 0x20).wrapping_sub(b'a') < letters)
    };
    let is_clean = |block: &&[u8]| block.iter().fold(true, |all, &byte| all & is_digit(byte));
    let mut clean = 0;
    for chunk in text.as_bytes().chunks(UNREPORTED_BYTES) {
        let len: usize = chunk.chunks(SCAN_BLOCK).take_while(is_clean).map(<[u8]>::len).sum();
        clean += len;
        if len < UNREPORTED_BYTES {
            break;
        }
        cx.check()?;
    }
    // Digits are ASCII, so `clean` is a character boundary.
    let mut rest = text[clean..].char_indices();
    match rest.find(|(_, found)| !found.is_digit(radix)) {
        None => Ok(()),
        Some((offset, found)) => {
            Err(Error::InvalidDigit { position: clean + offset, found, radix })
        }
    }
}

/// The value of a validated digit.
#[inline]
pub(super) fn digit_value(digit: u8) -> u64 {
    // Bit 6 marks a letter, and its low five bits count from 1; a numeral's count from 16.
    u64::from((digit & 0x1f) + 25 * (digit >> 6) - 16)
}

/// The lower-case digit for a `value` below 36.
#[inline]
pub(super) fn digit_with_value(value: u8) -> u8 {
    b"0123456789abcdefghijklmnopqrstuvwxyz"[usize::from(value)]
}

/// The value of at most 19 validated decimal digits.
#[inline(always)]
pub(crate) fn decimal_word(digits: &[u8]) -> u64 {
    let (head, groups) = digits.as_rchunks::<8>();
    let mut word = 0;
    for &digit in head {
        word = word * 10 + u64::from(digit - b'0');
    }
    for &group in groups {
        word = word * EIGHT_DIGITS + read_eight(group);
    }
    word
}

/// Fills `out` with the low decimal digits of `word`, padded with zeros.
#[inline(always)]
pub(crate) fn write_decimal_word(mut word: u64, out: &mut [u8]) {
    let (head, groups) = out.as_rchunks_mut::<8>();
    for group in groups.iter_mut().rev() {
        *group = write_eight(word % EIGHT_DIGITS);
        word /= EIGHT_DIGITS;
    }
    for digit in head.iter_mut().rev() {
        *digit = b'0' + (word % 10) as u8;
        word /= 10;
    }
}

/// Merges neighbouring fields of one register: eight digits, four pairs, two fours.
#[inline]
fn read_eight(digits: [u8; 8]) -> u64 {
    let ones = u64::from_le_bytes(digits) - ASCII_ZEROS;
    let pairs = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours & 0xffff) * 10_000 + (fours >> 32)
}

/// The inverse of [`read_eight`].
#[inline]
fn write_eight(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    // x * 5243 >> 19 is x / 100 for x < 10,000, and x * 103 >> 10 is x / 10 for x < 100.
    let hundreds = ((fours * 5243) >> 19) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let ones = tens | ((pairs - 10 * tens) << 8);
    (ones + ASCII_ZEROS).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_four_digits_convert_in_either_half() {
        for four in 0..10_000 {
            for value in [four, four * 10_000 + 9_999, four * 10_001] {
                let digits = write_eight(value);
                assert_eq!(digits, format!("{value:08}").as_bytes());
                assert_eq!(read_eight(digits), value);
            }
        }
    }

    #[test]
    fn decimal_words_of_every_length_convert() {
        for len in 1..=19 {
            let scale = 10u64.pow(len as u32);
            for word in [0, 1, scale / 10, scale / 7, scale - 1] {
                let mut digits = vec![0; len];
                write_decimal_word(word, &mut digits);
                assert_eq!(digits, format!("{word:0len$}").as_bytes());
                assert_eq!(decimal_word(&digits), word);
            }
        }
    }
}

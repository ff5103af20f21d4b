//! Conversion between limbs and text. `docs/radix.md` argues that it is exact.

mod base;
mod bits;
pub(crate) mod digits;
mod fraction;
mod parse;
mod power;
mod print;

use crate::kernel::limbs::{bit_len, trimmed};
use crate::runtime::memory;
use crate::{Engine, Result};
use base::Base;

/// Reads an unsigned integer from its digits, most significant first.
///
/// The digits are `0` to `9`, then the letters in either case. Leading zeros are allowed; a sign,
/// a prefix or a separator is not. The limbs are little-endian and trimmed: zero is empty.
///
/// Takes O(n) time for n digits if `radix` is a power of two, and O(n log² n) otherwise.
///
/// # Errors
///
/// [`InvalidRadix`](crate::Error::InvalidRadix) unless `2 <= radix <= 36`,
/// [`NoDigits`](crate::Error::NoDigits) for empty text,
/// [`InvalidDigit`](crate::Error::InvalidDigit) for the first character that is no digit, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// # Examples
///
/// ```
/// use ntt::bigint::from_str_radix;
///
/// assert_eq!(from_str_radix("18446744073709551621", 10)?, [5, 1]);
/// assert_eq!(from_str_radix("00fF", 16)?, [255]);
/// assert!(from_str_radix("12.5", 10).is_err());
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn from_str_radix(text: &str, radix: u32) -> Result<Vec<u64>> {
    Engine::shared().from_str_radix(text, radix)
}

/// Writes the digits of an unsigned integer, most significant first.
///
/// The limbs are little-endian and may have high zeros. The text is in lower case and has no
/// leading zeros; zero is `"0"`.
///
/// Takes O(n) time for n digits if `radix` is a power of two, and O(n log² n) otherwise.
///
/// # Errors
///
/// [`InvalidRadix`](crate::Error::InvalidRadix) unless `2 <= radix <= 36`, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// # Examples
///
/// ```
/// use ntt::bigint::to_str_radix;
///
/// assert_eq!(to_str_radix(&[5, 1], 10)?, "18446744073709551621");
/// assert_eq!(to_str_radix(&[255, 0], 16)?, "ff");
/// assert_eq!(to_str_radix(&[], 7)?, "0");
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn to_str_radix(limbs: &[u64], radix: u32) -> Result<String> {
    Engine::shared().to_str_radix(limbs, radix)
}

impl Engine {
    /// [`bigint::from_str_radix`](from_str_radix), with this engine's products.
    pub fn from_str_radix(&self, text: &str, radix: u32) -> Result<Vec<u64>> {
        let base = Base::new(radix)?;
        self.call(|cx| {
            digits::validate(cx, text, radix)?;
            let digits = &text.as_bytes()[leading_zeros(text.as_bytes())..];
            if radix.is_power_of_two() {
                bits::parse(cx, digits, base)
            } else {
                parse::parse(cx, digits, base)
            }
        })
    }

    /// [`bigint::to_str_radix`](to_str_radix), with this engine's products.
    pub fn to_str_radix(&self, limbs: &[u64], radix: u32) -> Result<String> {
        let base = Base::new(radix)?;
        let limbs = trimmed(limbs);
        let print = if radix.is_power_of_two() { bits::print } else { print::print };
        let mut text = self.call(|cx| print(cx, limbs, base))?;
        text.drain(..leading_zeros(&text));
        Ok(String::from_utf8(text).expect("digits are ASCII"))
    }
}

/// The number of zeros before the last digit and before any other digit.
fn leading_zeros(digits: &[u8]) -> usize {
    let before_last = digits.iter().take(digits.len().saturating_sub(1));
    before_last.take_while(|&&digit| digit == b'0').count()
}

/// Room to print trimmed `limbs`: at least one run of `run_digits` digits, and enough runs if each
/// holds `run_bits` bits.
fn blank_text(limbs: &[u64], run_digits: usize, run_bits: u64) -> Result<Vec<u8>> {
    let runs = bit_len(limbs).div_ceil(run_bits).max(1);
    let len = runs.saturating_mul(run_digits as u64);
    memory::zeroed(usize::try_from(len).unwrap_or(usize::MAX))
}

//! Numbers and ranges of lengths, as people type them.

use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};

/// One length, or a range with both its ends.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: usize,
    pub last: usize,
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (parse_length(first)?, parse_length(last.trim_start_matches('='))?);
        ensure!(first <= last, "the range runs downwards, from {first} to {last}");
        Ok(Self { first, last })
    }
}

impl Span {
    /// The first length and its doublings, with `steps` equal steps from each to the next; and the last.
    pub fn lengths(self, steps: u32) -> impl Iterator<Item = usize> {
        let (first, last, steps) = (self.first as u128, self.last as u128, u128::from(steps));
        let octave =
            move |log: u32| (steps..2 * steps).map(move |step| (first << log) * step / steps);
        let inner = (0..).flat_map(octave).take_while(move |&len| len < last);
        inner.map(|len| len as usize).chain([self.last])
    }
}

/// A [number](parse_number) from 1 up.
pub fn parse_length(text: &str) -> Result<usize> {
    let number = parse_number(text)?;
    ensure!(number > 0, "it must be at least 1");
    usize::try_from(number)
        .with_context(|| format!("{number} is more than this machine can address"))
}

/// A sum of products, such as `2^64-2^32+1` or `3*2^10`. A factor is `123`, `0x7b`, `2^7`, `1e6` or `64K`.
pub fn parse_number(text: &str) -> Result<u64> {
    let product = |term: &str| {
        let mut factors = term.trim_start_matches('-').split('*');
        let size =
            factors.try_fold(1i128, |product, text| product.checked_mul(factor(text.trim())?))?;
        Some(if term.starts_with('-') { -size } else { size })
    };
    let signed = text.to_lowercase().replace('_', "").replace('-', "+-");
    let sum = signed.split('+').try_fold(0i128, |sum, term| sum.checked_add(product(term)?));
    sum.and_then(|sum| u64::try_from(sum).ok()).with_context(|| {
        format!(
            "'{text}' is not a whole number below 2^64, such as 1000, 64K, 1e6, 3*2^10 or 2^31-1"
        )
    })
}

fn factor(text: &str) -> Option<i128> {
    if let Some(digits) = text.strip_prefix("0x") {
        return i128::from_str_radix(digits, 16).ok();
    }
    let number = |digits: &str| digits.parse::<i128>().ok();
    if let Some((base, exponent)) = text.split_once('^') {
        return number(base)?.checked_pow(exponent.parse().ok()?);
    }
    if let Some((digits, exponent)) = text.split_once('e') {
        return number(digits)?.checked_mul(10i128.checked_pow(exponent.parse().ok()?)?);
    }
    let mut units = [("k", 10), ("m", 20), ("g", 30), ("", 0)].into_iter();
    let (digits, bits) = units.find_map(|(unit, bits)| Some((text.strip_suffix(unit)?, bits)))?;
    number(digits)?.checked_mul(1 << bits)
}

/// `len` as `2^k` or `m*2^k` where that is easier to read, in a form that [`parse_number`] takes.
pub fn factored(len: usize) -> String {
    match (len >> len.trailing_zeros(), len.trailing_zeros()) {
        (1, twos) => format!("2^{twos}"),
        (odd @ ..1000, twos @ 2..) => format!("{odd}*2^{twos}"),
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        let texts = ["1_000", "64K", "1e6", "3 * 2^10", "0xFe", "2^64-2^32+1", "10^9 + 7"];
        let numbers = [1000, 65_536, 1_000_000, 3072, 254, 0xffff_ffff_0000_0001, 1_000_000_007];
        assert_eq!(texts.map(|text| parse_number(text).unwrap()), numbers);
        for text in ["", "-1", "2^64", "2^9999", "1.5", "2^", "x", "1e99", "1+", "é"] {
            assert!(parse_number(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_range_has_both_ends_and_its_steps() {
        let lengths =
            |text: &str, steps| Vec::from_iter(text.parse::<Span>().unwrap().lengths(steps));
        assert_eq!(lengths("2^4..2^6", 1), [16, 32, 64]);
        assert_eq!(lengths("16..=40", 4), [16, 20, 24, 28, 32, 40]);
        assert_eq!(lengths("3072..10000", 1), [3072, 6144, 10_000]);
        assert_eq!(lengths("7", 8), [7]);
        assert!("8..4".parse::<Span>().is_err() && "0..4".parse::<Span>().is_err());
    }
}

//! Between whole numbers and doubles by additions alone, which every instruction set has on vectors.

/// A double from 2^52 to 2^53 keeps a whole number in its low 52 bits.
pub(super) const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds any `|x| <= 2^51` to a whole number.
pub(super) const ROUNDER: f64 = 1.5 * TWO_52;

/// A `word` below 2^52 as a double.
#[inline(always)]
pub(super) fn from_small(word: u64) -> f64 {
    f64::from_bits(word | TWO_52.to_bits()) - TWO_52
}

/// A `word` in two's complement, below 2^51 in size, as a double.
#[inline(always)]
pub(super) fn from_signed(word: u64) -> f64 {
    f64::from_bits(word.wrapping_add(ROUNDER.to_bits())) - ROUNDER
}

/// The whole number nearest to `|x| <= 2^51`: as a word in two's complement, and as a double.
#[inline(always)]
pub(super) fn nearest_whole(x: f64) -> (u64, f64) {
    let rounded = x + ROUNDER;
    (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()), rounded - ROUNDER)
}

//! Radix conversion. GMP's digits are the values from 0 up, and the engine's are ASCII.

use super::{Declined, Limbs, Outcome, is_normalized, read, require, write};
use ntt::Engine;
use std::ffi::c_int;
use std::slice;

/// About the limbs of a number of so many digits, if they are decimal.
pub fn limbs(digits: usize) -> usize {
    digits.div_ceil(16)
}

/// GMP goes up to radix 256, and a power of two takes it only linear time.
fn suited(radix: c_int) -> Outcome<u32> {
    let is_suited = |radix: &u32| (3..=36).contains(radix) && !radix.is_power_of_two();
    u32::try_from(radix).ok().filter(is_suited).ok_or(Declined::Unsuited)
}

/// Returns the number of digits.
pub unsafe fn print(engine: &Engine, digits: *mut u8, radix: c_int, a: Limbs) -> Outcome<usize> {
    // SAFETY: GMP's contract.
    let a = unsafe { read(a) };
    require(is_normalized(a))?;
    let text = engine.to_str_radix(a, suited(radix)?)?;
    // SAFETY: by GMP's contract there is room for any number of that many limbs.
    let digits = unsafe { slice::from_raw_parts_mut(digits, text.len()) };
    for (digit, letter) in digits.iter_mut().zip(text.bytes()) {
        *digit = letter - if letter <= b'9' { b'0' } else { b'a' - 10 };
    }
    Ok(text.len())
}

/// Returns the number of limbs.
pub unsafe fn parse(
    engine: &Engine,
    out: *mut u64,
    (digits, count): (*const u8, usize),
    radix: c_int,
) -> Outcome<usize> {
    // SAFETY: GMP's contract.
    let (digits, radix) = (unsafe { slice::from_raw_parts(digits, count) }, suited(radix)?);
    // With leading zeros, the length that GMP returns depends on its algorithm.
    require(digits[0] != 0)?;
    let mut text = Vec::new();
    text.try_reserve_exact(count)?;
    let letter = |&digit: &u8| digit.saturating_add(if digit < 10 { b'0' } else { b'a' - 10 });
    text.extend(digits.iter().map(letter));
    let text = str::from_utf8(&text).map_err(|_| Declined::Unsuited)?;
    let limbs = engine.from_str_radix(text, radix)?;
    // SAFETY: by GMP's contract there is room for any number of that many digits.
    unsafe { write(out, limbs.len(), &limbs) };
    Ok(limbs.len())
}

//! Printing. GMP's digits are the values from 0 up, and the engine's are ASCII.

use super::{Declined, Limbs, Outcome, is_normalized, read, require};
use ntt::Engine;
use std::ffi::c_int;
use std::slice;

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

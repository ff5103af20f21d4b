//! Division and square roots. Results are written last, as a remainder may replace the operand.

use super::{Limbs, Outcome, is_normalized, read, require, write};
use ntt::Engine;

/// The size of a division: the shorter of the divisor and the quotient.
pub fn limbs(a_len: usize, d_len: usize) -> usize {
    d_len.min(a_len.wrapping_sub(d_len).wrapping_add(1))
}

pub unsafe fn div_rem(
    engine: &Engine,
    quotient: *mut u64,
    remainder: *mut u64,
    fraction_len: usize,
    a: Limbs,
    d: Limbs,
) -> Outcome<()> {
    // SAFETY: GMP's contract. The operands are not used once an output is written.
    unsafe {
        require(fraction_len == 0 && a.1 >= d.1 && is_normalized(read(d)))?;
        let results = engine.div_rem(read(a), read(d))?;
        write(quotient, a.1 - d.1 + 1, &results.0);
        write(remainder, d.1, &results.1);
    }
    Ok(())
}

/// Returns the length of the remainder or, if that is not wanted, whether there is one.
pub unsafe fn sqrt_rem(
    engine: &Engine,
    root: *mut u64,
    remainder: *mut u64,
    a: Limbs,
) -> Outcome<usize> {
    // SAFETY: GMP's contract. The operand is not used once an output is written.
    unsafe {
        require(is_normalized(read(a)))?;
        let results = engine.sqrt_rem(read(a))?;
        write(root, a.1.div_ceil(2), &results.0);
        if remainder.is_null() {
            return Ok((!results.1.is_empty()).into());
        }
        write(remainder, results.1.len(), &results.1);
        Ok(results.1.len())
    }
}

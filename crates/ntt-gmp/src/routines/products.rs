//! Whole and wrapped products.

use super::{Limbs, Outcome, read, require, write};
use ntt::Engine;
use std::slice;

/// Writes the whole product, and returns its top limb.
#[inline]
pub unsafe fn mul(engine: &Engine, out: *mut u64, a: Limbs, b: Limbs) -> Outcome<u64> {
    let len = a.1 + b.1;
    // GMP forbids an overlap too, but a program may have got away with one.
    let is_apart = |(start, operand_len): Limbs| {
        start >= out.wrapping_add(len) || start.wrapping_add(operand_len) <= out
    };
    require(is_apart(a) && is_apart(b))?;
    // SAFETY: GMP's contract, and the output overlaps neither operand.
    let (out, a, b) = unsafe { (slice::from_raw_parts_mut(out, len), read(a), read(b)) };
    engine.mul_into(out, a, b)?;
    Ok(out[len - 1])
}

/// The product modulo `2^(64 len) - 1`, in `len` limbs or as many as the whole product has.
pub unsafe fn wrapped(
    engine: &Engine,
    (out, len): (*mut u64, usize),
    a: Limbs,
    b: Limbs,
) -> Outcome<()> {
    // SAFETY: GMP's contract. The operands are not used once the output is written.
    unsafe {
        if a.1 + b.1 <= len {
            return mul(engine, out, a, b).map(drop);
        }
        let (a, b) = (read(a), read(b));
        let residue = engine.mul_mod_mersenne(a, b, 64 * len as u64)?;
        // Only a zero operand gives zero: GMP writes any other multiple as the modulus itself.
        let is_zero = |operand: &[u64]| operand.iter().all(|&limb| limb == 0);
        if residue.is_empty() && !is_zero(a) && !is_zero(b) {
            out.write_bytes(u8::MAX, len);
        } else {
            write(out, len, &residue);
        }
    }
    Ok(())
}

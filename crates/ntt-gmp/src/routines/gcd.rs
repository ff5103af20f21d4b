//! Greatest common divisors. Results are written last, as GMP itself has one replace an operand. GMP's contract
//! lets a call destroy its operands, and these leave them as they are.

use super::{Limbs, Outcome, is_normalized, read, require, write};
use ntt::Engine;

/// Returns the length of the gcd.
pub unsafe fn gcd(engine: &Engine, out: *mut u64, a: Limbs, b: Limbs) -> Outcome<usize> {
    // SAFETY: GMP's contract. A divisor of `b` is no longer than `b`, and the operands are not used once it is written.
    unsafe {
        require(a.1 >= b.1 && is_normalized(read(b)))?;
        let gcd = engine.gcd(read(a), read(b))?;
        write(out, gcd.len(), &gcd);
        Ok(gcd.len())
    }
}

/// The same with the cofactor of `a`, whose length has its sign. GMP's manual specifies the smallest, which
/// is the one that we find.
pub unsafe fn extended(
    engine: &Engine,
    out: *mut u64,
    (cofactor, signed_len): (*mut u64, *mut isize),
    a: Limbs,
    b: Limbs,
) -> Outcome<usize> {
    // SAFETY: as above. The cofactor is no longer than `b` either.
    unsafe {
        require(a.1 >= b.1 && is_normalized(read(b)))?;
        let found = engine.extended_gcd(read(a), read(b))?;
        write(out, found.gcd.len(), &found.gcd);
        write(cofactor, found.x.len(), &found.x);
        signed_len.write(found.x.len() as isize * if found.x_is_negative { -1 } else { 1 });
        Ok(found.gcd.len())
    }
}

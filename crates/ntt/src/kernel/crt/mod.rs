//! The loops of the Chinese remainder theorem: from residues to digits in the mixed radix of the
//! primes, and from those to limbs or to residues of another modulus.

mod carry;
mod carry_ifma;
mod carry_in_steps;
pub(super) mod garner;
mod residue;
mod top_digit;
mod wide_residue;

pub(crate) use carry::to_limbs;
pub(crate) use garner::join_digits;
pub(crate) use residue::weighted_sums;
pub(crate) use top_digit::TopDigit;
pub(crate) use wide_residue::WideSums;

/// Numbers in a mixed radix, `x = v0 + p0 (v1 + p1 (v2 + ...))`: a slice of `v0`, an equally long
/// one of `v1`, and so on.
pub(crate) type Digits<'a, W> = &'a [&'a [W]];

//! Primality, roots of unity, and the primes that have them. Nothing here allocates.

mod factors;
mod primality;
// Public only for `ntt`.
#[doc(hidden)]
pub mod roots;

use crate::error::{Error, Result};
use crate::long::LongModulus;
use crate::modulus::Modulus;
use factors::PrimeFactors;
pub use primality::is_prime;

/// The smallest number whose powers are all the non-zero residues of `prime`; 1 for the prime 2.
///
/// This is the root that sympy's `primitive_root` picks. The cost is that of factoring p - 1: a few
/// powers for a transform prime, and O(p^¼) products expected at worst.
///
/// ```
/// assert_eq!(modmath_core::primes::primitive_root(998_244_353)?, 3);
/// # Ok::<(), modmath_core::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotPrime`].
pub fn primitive_root(prime: u64) -> Result<u64> {
    prime_field(prime).map(|field| smallest_generator(&field))
}

/// The root of unity g^((p - 1) / order), where g is the [`primitive_root`] of `prime`.
///
/// Its order is exactly `order`. The cost is that of [`primitive_root`].
///
/// ```
/// use modmath_core::primes::root_of_unity;
///
/// assert_eq!(root_of_unity(17, 4)?, 13);
/// assert!(root_of_unity(17, 32).is_err());
/// # Ok::<(), modmath_core::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotPrime`], or [`Error::MissingRoot`] unless `order` divides p - 1.
pub fn root_of_unity(prime: u64, order: u64) -> Result<u64> {
    let field = prime_field(prime)?;
    if !(prime - 1).is_multiple_of(order) {
        return Err(Error::MissingRoot { prime, order });
    }
    Ok(field.pow(smallest_generator(&field), (prime - 1) / order))
}

/// The primes of exactly `bits` bits that have a root of unity of this `order`, largest first.
///
/// They are the primes p with `order` dividing p - 1, and there may be none. Each costs O(bits)
/// primality tests on average, when it is asked for.
///
/// ```
/// let primes: Vec<u64> = modmath_core::primes::ntt_primes(16, 4096)?.collect();
/// assert_eq!(primes, [61_441, 40_961]);
/// # Ok::<(), modmath_core::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::BitsOutOfRange`] unless 2 ≤ `bits` ≤ 64, and [`Error::ZeroOrder`].
pub fn ntt_primes(bits: u32, order: u64) -> Result<impl Iterator<Item = u64>> {
    if !(2..=64).contains(&bits) {
        return Err(Error::BitsOutOfRange { bits });
    }
    if order == 0 {
        return Err(Error::ZeroOrder);
    }
    let (smallest, largest) = (1_u64 << (bits - 1), u64::MAX >> (64 - bits));
    let cofactors = (smallest - 1).div_ceil(order)..=(largest - 1) / order;
    let candidates = cofactors.rev().map(move |cofactor| cofactor * order + 1);
    Ok(candidates.filter(|&candidate| is_prime(candidate)))
}

fn prime_field(modulus: u64) -> Result<LongModulus> {
    if is_prime(modulus) { LongModulus::new(modulus) } else { Err(Error::NotPrime { modulus }) }
}

fn smallest_generator(field: &LongModulus) -> u64 {
    let group_order = field.modulus() - 1;
    let factors = PrimeFactors::of(group_order);
    // An element of smaller order is sent to 1 by one of these powers.
    let falls_short = |a| factors.iter().any(|q| field.pow(a, group_order / q) == 1);
    let mut candidate = 1;
    while falls_short(candidate) {
        candidate += 1;
    }
    candidate
}

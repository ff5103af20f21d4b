//! A Miller-Rabin test whose bases leave no doubt below 2^64.

use crate::long::LongModulus;
use crate::modulus::Modulus;

/// The primes that are tried by division, here and before factoring.
pub(super) const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The smallest composite that none of `SMALL_PRIMES` divides.
const SMALLEST_ROUGH_COMPOSITE: u64 = 41 * 41;

/// Jaeschke's bases: the first composite to pass all three is 4,759,123,141.
const BASES_32: [u64; 3] = [2, 7, 61];

/// Sinclair's bases: no composite below 2^64 passes all seven.
const BASES_64: [u64; 7] = [2, 325, 9_375, 28_178, 450_775, 9_780_504, 1_795_265_022];

/// Whether `n` is prime. The answer is certain for every `n`.
///
/// It costs at most three modular powers below 2^32, and seven above.
///
/// ```
/// use modmath_core::primes::is_prime;
///
/// assert!(is_prime((1 << 61) - 1));
/// assert!(!is_prime((1 << 32) + 1));
/// ```
pub fn is_prime(n: u64) -> bool {
    if SMALL_PRIMES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return SMALL_PRIMES.contains(&n);
    }
    if n < SMALLEST_ROUGH_COMPOSITE {
        return n != 1;
    }
    let ring = LongModulus::precompute(n);
    if n < 1 << 32 {
        is_strong_probable_prime(n, BASES_32, |a, b| ring.reduce(a * b))
    } else {
        is_strong_probable_prime(n, BASES_64, |a, b| ring.mul(a, b))
    }
}

/// Tests an odd `n` to `bases` that are all below it, given the product modulo `n`.
fn is_strong_probable_prime<const N: usize>(
    n: u64,
    bases: [u64; N],
    mul: impl Fn(u64, u64) -> u64,
) -> bool {
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;

    // The bases advance in step, so that their chains of products overlap in the CPU.
    let mut powers = bases;
    for bit in (0..odd.ilog2()).rev() {
        for (power, base) in powers.iter_mut().zip(bases) {
            *power = mul(*power, *power);
            if odd >> bit & 1 == 1 {
                *power = mul(*power, base);
            }
        }
    }
    let mut passed = powers.map(|power| power == 1 || power == n - 1);
    for _ in 1..twos {
        for (power, passed) in powers.iter_mut().zip(&mut passed) {
            *power = mul(*power, *power);
            *passed |= *power == n - 1;
        }
    }
    passed == [true; N]
}

//! An integer's residues modulo two primes that no transform uses, by which a product is checked.

use super::Digit;
use modmath_core::{LongModulus, Modulus};
use std::ops::{Add, Mul};

/// Safe primes: the powers of 2 and of 10 take over 2^56 steps to repeat, so a block in the wrong
/// place shows, as it need not modulo 2^k - 1.
const PRIMES: [u64; 2] = [(1 << 58) - 137, (1 << 58) - 3041];
/// That many products of a word and a residue sum to less than 2^128.
const BLOCK: usize = 64;

/// The residues. They add and multiply as the integers do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fingerprint(pub [u64; 2]);

impl Fingerprint {
    /// Of the integer that has `first` zero words, and then `words`.
    pub fn of(digit: Digit, words: &[u64], first: usize) -> Self {
        let rings = rings();
        let bases = rings.map(|ring| ring.reduce_wide(u128::from(digit.max_word()) + 1));
        let mut powers = [[1; 2]; BLOCK + 1];
        for index in 1..=BLOCK {
            powers[index] = [0, 1].map(|k| rings[k].mul(powers[index - 1][k], bases[k]));
        }
        let (mut residues, mut weights) =
            ([0; 2], [0, 1].map(|k| rings[k].pow(bases[k], first as u64)));
        for block in words.chunks(BLOCK) {
            let mut sums = [0u128; 2];
            for (&word, powers) in block.iter().zip(&powers) {
                sums[0] += u128::from(word) * u128::from(powers[0]);
                sums[1] += u128::from(word) * u128::from(powers[1]);
            }
            for (k, ring) in rings.iter().enumerate() {
                residues[k] =
                    ring.add(residues[k], ring.mul(ring.reduce_wide(sums[k]), weights[k]));
                weights[k] = ring.mul(weights[k], powers[BLOCK][k]);
            }
        }
        Self(residues)
    }
}

fn rings() -> [LongModulus; 2] {
    PRIMES.map(|prime| LongModulus::new(prime).expect("a prime is at least 2"))
}

impl Add for Fingerprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let rings = rings();
        Self([0, 1].map(|k| rings[k].add(self.0[k], other.0[k])))
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let rings = rings();
        Self([0, 1].map(|k| rings[k].mul(self.0[k], other.0[k])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modmath_core::primes::is_prime;
    use num_bigint::BigUint;

    #[test]
    fn they_are_the_residues_modulo_safe_primes() {
        assert!(PRIMES.iter().all(|&prime| is_prime(prime) && is_prime(prime / 2)));
        for (digit, len) in [(Digit::Bits(60), 200), (Digit::Decimal(17), 65), (Digit::Bits(64), 0)]
        {
            let base = BigUint::from(digit.max_word()) + 1u8;
            let value = (base.pow(len) - 1u8) * base.pow(7);
            let expected = PRIMES.map(|prime| u64::try_from(&value % prime).unwrap());
            let words = vec![digit.max_word(); len as usize];
            assert_eq!(Fingerprint::of(digit, &words, 7), Fingerprint(expected));
        }
    }
}

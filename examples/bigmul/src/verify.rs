//! `--verify`: casting out nines, with large primes in place of nine.
//!
//! Residues come straight from the digits that were read and those that will be written, so the
//! check covers radix conversion too and shares no transform code with the product.

use modmath_core::{LongModulus, Modulus};

use crate::error::{Error, Result};
use crate::number::Number;

/// The three largest primes below 2^64. The transforms use none of them.
const PRIMES: [u64; 3] = [u64::MAX - 58, u64::MAX - 82, u64::MAX - 94];

/// Digits taken at a time: 16^15 still fits a word.
const WORD_DIGITS: usize = 15;

/// An integer modulo each of [`PRIMES`].
pub struct Fingerprint([u64; 3]);

impl Fingerprint {
    pub const PASSED: &str = "verified modulo three independent 64-bit primes";

    pub fn of_product(factors: &[Number]) -> Self {
        Self::of(factors, residues)
    }

    /// Of the product of factors in binary.
    pub fn of_limbs(factors: &[Vec<u64>]) -> Self {
        Self::of(factors, |limbs, rings| rings.each_ref().map(|ring| ring.reduce_limbs(limbs)))
    }

    fn of<T>(factors: &[T], residues: fn(&T, &[LongModulus; 3]) -> [u64; 3]) -> Self {
        let rings = PRIMES.map(|prime| LongModulus::new(prime).expect("a prime is at least 2"));
        let mut product = [1; 3];
        for factor in factors {
            for (i, residue) in residues(factor, &rings).into_iter().enumerate() {
                product[i] = rings[i].mul(product[i], residue);
            }
        }
        Self(product)
    }

    pub fn check(&self, found: &Self) -> Result<()> {
        match (0..PRIMES.len()).find(|&i| found.0[i] != self.0[i]) {
            Some(i) => Err(Error::WrongProduct { prime: PRIMES[i] }),
            None => Ok(()),
        }
    }
}

/// Horner's rule from the leading digit, a word at a time.
fn residues(number: &Number, rings: &[LongModulus; 3]) -> [u64; 3] {
    let radix = number.radix as u64;
    // Powers of the radix and words are at most 2^60, so they are residues as they stand.
    let base = radix.pow(WORD_DIGITS as u32);
    let mut residues = [0; 3];
    for digits in number.digits.as_bytes().rchunks(WORD_DIGITS).rev() {
        let word = digits.iter().fold(0, |word, &d| word * radix + value(d));
        for (residue, ring) in residues.iter_mut().zip(rings) {
            *residue = ring.add(ring.mul(*residue, base), word);
        }
    }
    if number.negative {
        residues = std::array::from_fn(|i| rings[i].neg(residues[i]));
    }
    residues
}

/// The value of an ASCII digit. Letters have bit 6 set, and `a` and `A` end in 1.
fn value(digit: u8) -> u64 {
    u64::from((digit & 0xf) + 9 * (digit >> 6))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Radix::{self, Decimal, Hex};

    fn number(radix: Radix, value: i128) -> Number {
        let digits = match radix {
            Decimal => format!("{}", value.abs()),
            Hex => format!("{:x}", value.abs()),
        };
        Number { negative: value < 0, radix, digits }
    }

    #[test]
    fn only_the_true_product_passes() {
        let (a, b) = (-0x7edc_ba98_7654_3210, 9_876_543_210_987_654_321);
        let expected = Fingerprint::of_product(&[number(Hex, a), number(Decimal, b)]);
        for radix in [Decimal, Hex] {
            assert!(expected.check(&Fingerprint::of_product(&[number(radix, a * b)])).is_ok());
            for wrong in [a * b + 1, -a * b, 0, a * b + i128::from(PRIMES[0])] {
                assert!(expected.check(&Fingerprint::of_product(&[number(radix, wrong)])).is_err());
            }
        }
    }
}

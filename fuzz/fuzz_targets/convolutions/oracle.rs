//! Convolutions with no transform in them: each is one product in num-bigint.

use arbitrary::Arbitrary;
use ntt_fuzz::big;
use num_bigint::{BigInt, BigUint};

/// Limbs for one term of a convolution, which is a sum of fewer than 2^64 products of two words.
const SLOT: usize = 3;

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Wrap {
    Cyclic,
    Negacyclic,
}

pub fn unsigned(a: &[u64], b: &[u64]) -> Vec<BigUint> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let pack = |terms: &[u64]| big(&Vec::from_iter(terms.iter().flat_map(|&term| [term, 0, 0])));
    let mut product = (pack(a) * pack(b)).to_u64_digits();
    product.resize(SLOT * (a.len() + b.len() - 1), 0);
    product.chunks(SLOT).map(big).collect()
}

pub fn signed(a: &[i64], b: &[i64]) -> Vec<BigInt> {
    let part = |terms: &[i64], sign: i64| -> Vec<u64> {
        let size = |term: &i64| u64::from(term.signum() == sign) * term.unsigned_abs();
        terms.iter().map(size).collect()
    };
    let mut sums = Vec::new();
    for (a_sign, b_sign) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
        let terms = unsigned(&part(a, a_sign), &part(b, b_sign));
        sums.resize(terms.len(), BigInt::ZERO);
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += BigInt::from(term) * (a_sign * b_sign);
        }
    }
    sums
}

pub fn modular(a: &[u64], b: &[u64], modulus: u128) -> Vec<u64> {
    let reduce = |term| u64::try_from(term % modulus).expect("the modulus is at most 2^64");
    unsigned(a, b).into_iter().map(reduce).collect()
}

/// The product modulo x^n - 1 or x^n + 1 of two operands of n terms.
pub fn wrapped(a: &[u64], b: &[u64], modulus: u64, wrap: Wrap) -> Vec<u64> {
    let mut low = modular(a, b, modulus.into());
    let high = low.split_off(a.len());
    for (low, high) in low.iter_mut().zip(high) {
        let high = match wrap {
            Wrap::Cyclic => high,
            Wrap::Negacyclic => modulus - high,
        };
        *low = ((u128::from(*low) + u128::from(high)) % u128::from(modulus)) as u64;
    }
    low
}

/// The value at `point` of the polynomial with these terms, lowest first.
pub fn evaluate(terms: &[u64], point: u64, modulus: u64) -> u64 {
    let step = |high, &term| (high * u128::from(point) + u128::from(term)) % u128::from(modulus);
    terms.iter().rfold(0, step) as u64
}

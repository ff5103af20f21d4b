//! Checks of answers in linear time, by arithmetic that shares nothing with the libraries.

/// Primes that no contestant computes with.
const CHECK_PRIMES: [u64; 3] = [u64::MAX - 58, (1 << 63) - 25, (1 << 62) - 57];

/// `a b` modulo `modulus`.
pub fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

/// `base^exponent` modulo `modulus`.
pub fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS).rfold(1 % modulus, |power, bit| {
        let square = mul_mod(power, power, modulus);
        if exponent >> bit & 1 == 1 { mul_mod(square, base, modulus) } else { square }
    })
}

/// The value at `point` of the polynomial with these `terms`, lowest first.
pub fn evaluate<W: Copy + Into<u64>>(terms: &[W], point: u64, modulus: u64) -> u64 {
    let (point, modulus) = (u128::from(point), u128::from(modulus));
    terms.iter().rfold(0, |high, &term| (high * point + u128::from(term.into())) % modulus) as u64
}

/// A number modulo each of three primes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residues([u64; 3]);

impl Residues {
    /// Of the number with these limbs, lowest first.
    pub fn of_limbs(limbs: &[u64]) -> Self {
        Self(CHECK_PRIMES.map(|prime| evaluate(limbs, u64::MAX % prime + 1, prime)))
    }

    /// Of the number with these ASCII digits, highest first, in a `radix` of up to 36.
    pub fn of_text(digits: &[u8], radix: u32) -> Self {
        let value = |digit: u8| u128::from(char::from(digit).to_digit(radix).expect("a digit"));
        // Twelve digits fit a word in every radix.
        digits.chunks(12).fold(Self([0; 3]), |high, chunk| {
            let low = chunk.iter().fold(0, |high, &digit| high * u128::from(radix) + value(digit));
            let base = u128::from(radix).pow(chunk.len() as u32);
            Self::reduce(|i| u128::from(high.0[i]) * base + low)
        })
    }

    /// Of the product of the two numbers.
    pub fn times(self, other: Self) -> Self {
        Self::reduce(|i| u128::from(self.0[i]) * u128::from(other.0[i]))
    }

    fn reduce(wide: impl Fn(usize) -> u128) -> Self {
        Self(std::array::from_fn(|i| (wide(i) % u128::from(CHECK_PRIMES[i])) as u64))
    }
}

/// Whether `product` is `a * b` modulo each of three primes.
pub fn is_product(product: &[u64], a: &[u64], b: &[u64]) -> bool {
    Residues::of_limbs(product) == Residues::of_limbs(a).times(Residues::of_limbs(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checks_tell_right_from_wrong() {
        assert!(is_product(&[1, u64::MAX - 1], &[u64::MAX], &[u64::MAX]));
        assert!(!is_product(&[1, u64::MAX], &[u64::MAX], &[u64::MAX]));
        assert_eq!(Residues::of_text(b"18446744073709551619", 10), Residues::of_limbs(&[3, 1]));
        assert_eq!(
            (evaluate(&[1u32, 2, 3], 10, 100), pow_mod(3, 16, 17), pow_mod(2, 10, 1000)),
            (21, 1, 24)
        );
    }
}

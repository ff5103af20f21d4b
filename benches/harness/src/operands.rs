//! Seeded inputs, the sizes to try, and a check of products that needs no other library.

use fastrand::Rng;

/// Primes that no contestant computes with.
const CHECK_PRIMES: [u64; 3] = [u64::MAX - 58, (1 << 63) - 25, (1 << 62) - 57];

/// Two numbers with their top bits set, so that their product has no zero limb to trim.
pub fn limbs(a_len: usize, b_len: usize) -> [Vec<u64>; 2] {
    let mut rng = Rng::with_seed(1);
    [a_len, b_len].map(|len| {
        let mut limbs: Vec<u64> = (0..len).map(|_| rng.u64(..)).collect();
        limbs[len - 1] |= 1 << 63;
        limbs
    })
}

/// Two numbers whose top limbs are not full, so that a division or a root has to shift them.
pub fn unaligned(a_len: usize, b_len: usize) -> [Vec<u64>; 2] {
    let [mut a, mut b] = limbs(a_len, b_len);
    (a[a_len - 1], b[b_len - 1]) = (a[a_len - 1] >> 5, b[b_len - 1] >> 23);
    [a, b]
}

/// Two sequences of non-zero residues.
pub fn terms(len: usize, modulus: u64) -> [Vec<u64>; 2] {
    let mut rng = Rng::with_seed(2);
    [(); 2].map(|()| (0..len).map(|_| rng.u64(1..modulus)).collect())
}

pub fn narrowed(terms: &[u64]) -> Vec<u32> {
    terms.iter().map(|&term| term as u32).collect()
}

/// Two decimal numbers with no leading zero.
pub fn decimals(digits: usize) -> [String; 2] {
    let mut rng = Rng::with_seed(3);
    ['7', '8'].map(|first| {
        let rest = (1..digits).map(|_| rng.digit(10));
        [first].into_iter().chain(rest).collect()
    })
}

/// Four sizes per octave from 2^`low` to 2^`high`: the power of two, one just past it (by 1 and
/// by 3% in turn), and two between.
pub fn octaves(low: u32, high: u32) -> impl Iterator<Item = usize> {
    let octave = |log: u32| {
        let power = 1 << log;
        let excess = if log % 2 == 1 { 1 } else { power / 32 };
        [power, power + excess, power * 13 / 10, power * 33 / 20]
    };
    (low..high).flat_map(octave).chain([1 << high])
}

/// A number modulo each of the check primes.
#[derive(Clone, Copy, PartialEq)]
pub struct Residues([u64; 3]);

impl Residues {
    const ZERO: Self = Self([0; 3]);

    pub fn of_limbs(limbs: &[u64]) -> Self {
        let high_first = limbs.iter().rev();
        high_first.fold(Self::ZERO, |high, &limb| high.append(1 << 64, limb))
    }

    pub fn of_decimal(digits: &[u8]) -> Self {
        digits.chunks(19).fold(Self::ZERO, |high, chunk| {
            let value = chunk.iter().fold(0, |high, digit| high * 10 + u64::from(digit - b'0'));
            high.append(10u128.pow(chunk.len() as u32), value)
        })
    }

    pub fn times(self, other: Self) -> Self {
        Self::reduce(|i| u128::from(self.0[i]) * u128::from(other.0[i]))
    }

    fn append(self, base: u128, digit: u64) -> Self {
        Self::reduce(|i| u128::from(self.0[i]) * base + u128::from(digit))
    }

    fn reduce(wide: impl Fn(usize) -> u128) -> Self {
        Self(std::array::from_fn(|i| (wide(i) % u128::from(CHECK_PRIMES[i])) as u64))
    }
}

/// Whether `product` is `a * b` modulo each of the check primes.
pub fn is_product(product: &[u64], a: &[u64], b: &[u64]) -> bool {
    Residues::of_limbs(product) == Residues::of_limbs(a).times(Residues::of_limbs(b))
}

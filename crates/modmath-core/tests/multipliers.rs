//! Every operation of every multiplier, against 128-bit `%` and big integers.

use fastrand::Rng;
use modmath_core::{DoubleModulus, Error, IntModulus, LogTableModulus, LongModulus, Modulus};
use num_bigint::BigUint;
use num_integer::Integer;

/// A ring with only the required methods, to reach the provided ones that the multipliers replace.
struct Plain(u64);

impl Modulus for Plain {
    type Residue = u64;

    fn modulus(&self) -> u64 {
        self.0
    }
    fn reduce(&self, value: u64) -> u64 {
        value % self.0
    }
    fn to_unsigned(&self, a: u64) -> u64 {
        a
    }
    fn add(&self, a: u64, b: u64) -> u64 {
        (a + b) % self.0
    }
    fn sub(&self, a: u64, b: u64) -> u64 {
        (a + self.0 - b) % self.0
    }
    fn mul(&self, a: u64, b: u64) -> u64 {
        a * b % self.0
    }
}

/// A ring under test. Residues are made by a cast, so that no check relies on the ring itself.
struct Suite<M: Modulus> {
    ring: M,
    m: u64,
    cast: fn(u64) -> M::Residue,
}

fn int(m: u64) -> Suite<IntModulus> {
    Suite::new(IntModulus::new(m as u32).unwrap(), m, |a| a as u32)
}

fn double(m: u64) -> Suite<DoubleModulus> {
    Suite::new(DoubleModulus::new(m as f64).unwrap(), m, |a| a as f64)
}

fn log_table(m: u64) -> Suite<LogTableModulus> {
    Suite::new(LogTableModulus::new(m as u16).unwrap(), m, |a| a as u16)
}

fn long(m: u64) -> Suite<LongModulus> {
    Suite::new(LongModulus::new(m).unwrap(), m, |a| a)
}

impl<M: Modulus> Suite<M> {
    fn new(ring: M, m: u64, cast: fn(u64) -> M::Residue) -> Self {
        assert_eq!(ring.modulus(), m);
        Self { ring, m, cast }
    }

    fn residue(&self, value: impl Into<u128>) -> M::Residue {
        (self.cast)((value.into() % u128::from(self.m)) as u64)
    }

    fn big_residue(&self, value: BigUint) -> M::Residue {
        (self.cast)((value % self.m).try_into().unwrap())
    }

    fn check_exhaustively(&self) {
        self.check(&Vec::from_iter(0..self.m));
    }

    fn check_edges_and_samples(&self) {
        let (m, mut rng) = (self.m, Rng::with_seed(self.m));
        let edges = [0, 1, 2, m.isqrt(), m / 3, m / 2].map(|a| a % m);
        let mut values = Vec::from_iter(edges.into_iter().flat_map(|a| [a, m - 1 - a]));
        for _ in 0..8 {
            let small = rng.u64(..m) >> rng.u32(..=m.ilog2());
            values.extend([rng.u64(..m), m - 1 - small, 1 << rng.u32(..=(m - 1).ilog2())]);
        }
        self.check(&values);
    }

    fn check(&self, values: &[u64]) {
        self.check_reductions();
        self.check_slices(values);
        self.check_slices(&[self.m - 1; 100]);
        self.check_slices(&[]);
        for &a in values {
            self.check_value(a);
            values.iter().for_each(|&b| self.check_pair(a, b));
        }
    }

    fn check_reductions(&self) {
        let (ring, m, mut rng) = (&self.ring, self.m, Rng::with_seed(self.m));
        let centres = [0, m, 1 << 63, u64::MAX / m * m, rng.u64(..)];
        let words = centres.map(|word| [word.wrapping_sub(1), word, word.wrapping_add(1)]);
        let words = words.as_flattened();
        for &word in words {
            assert_eq!(ring.reduce(word), self.residue(word), "{word} mod {m}");
            let signed = word.cast_signed();
            let expected = self.residue(i128::from(signed).rem_euclid(m.into()) as u64);
            assert_eq!(ring.reduce_signed(signed), expected, "{signed} mod {m}");
        }
        for limbs in [words, &[], &[0, 0, 1, 0], &[u64::MAX; 9]] {
            let value = limbs.iter().rfold(BigUint::ZERO, |n, &l| (n << 64) + l);
            assert_eq!(ring.reduce_limbs(limbs), self.big_residue(value), "{m}");
        }
    }

    fn check_value(&self, a: u64) {
        let (ring, m, x) = (&self.ring, self.m, self.residue(a));
        assert_eq!(ring.to_unsigned(x), a);
        assert_eq!(ring.neg(x), self.residue(m - a));
        assert_eq!(ring.is_zero(x), a == 0);
        assert_eq!(ring.is_one(x), a == 1);
        assert_eq!(ring.is_minus_one(x), a == m - 1);

        let (symmetric, wide) = (i128::from(ring.to_symmetric(x)), i128::from(m));
        assert_eq!(symmetric.rem_euclid(wide), a.into());
        assert!(-wide < 2 * symmetric && 2 * symmetric <= wide);

        for exponent in [0, 1, 2, m - 1, m, u64::MAX] {
            let power = self.big_residue(BigUint::from(a).modpow(&exponent.into(), &m.into()));
            assert_eq!(ring.pow(x, exponent), power, "{a}^{exponent} mod {m}");
        }
        assert_eq!(ring.inv(x), self.inverse(a).map(self.cast), "1/{a} mod {m}");
    }

    fn inverse(&self, value: u64) -> Result<u64, Error> {
        let modulus = self.m;
        match BigUint::from(value).modinv(&modulus.into()) {
            Some(inverse) => Ok(inverse.try_into().unwrap()),
            None if value == 0 => Err(Error::DivisionByZero { modulus }),
            None => Err(Error::NotInvertible { value, modulus, factor: value.gcd(&modulus) }),
        }
    }

    fn check_pair(&self, a: u64, b: u64) {
        let (ring, x, y) = (&self.ring, self.residue(a), self.residue(b));
        let inverse = self.inverse(b);
        let [a, b, m] = [a, b, self.m].map(u128::from);
        assert_eq!(ring.add(x, y), self.residue(a + b), "{a}+{b} mod {m}");
        assert_eq!(ring.sub(x, y), self.residue(a + m - b), "{a}-{b} mod {m}");
        assert_eq!(ring.mul(x, y), self.residue(a * b), "{a}*{b} mod {m}");
        let quotient = inverse.map(|inverse| self.residue(a * u128::from(inverse)));
        assert_eq!(ring.div(x, y), quotient, "{a}/{b} mod {m}");

        for sum in [a, m - 1, m - a * b % m] {
            let expected = (self.residue(sum + a * b), (sum + a * b) % m == 0);
            assert_eq!(ring.add_mul(self.residue(sum), x, y), expected);
        }
    }

    fn check_slices(&self, values: &[u64]) {
        let mut a = Vec::from_iter(values.iter().map(|&a| self.residue(a)));
        let b = Vec::from_iter(a.iter().rev().copied());
        let pairs = values.iter().zip(values.iter().rev());
        let products = Vec::from_iter(pairs.map(|(&a, &b)| u128::from(a) * u128::from(b)));

        let sum = self.big_residue(products.iter().sum());
        assert_eq!(self.ring.inner_product(&a, &b), Ok(sum), "mod {}", self.m);
        self.ring.mul_slices(&mut a, &b).unwrap();
        assert_eq!(a, Vec::from_iter(products.iter().map(|&p| self.residue(p))));
    }
}

/// The moduli below 2^bits that are next to a power of two, and a random one of each size.
fn moduli_below(bits: u32) -> impl Iterator<Item = u64> {
    let mut rng = Rng::with_seed(bits.into());
    (2..=bits).flat_map(move |size| {
        let (low, high) = (1 << (size - 1), u64::MAX >> (64 - size));
        [low, low + 1, rng.u64(low..=high), high - 1, high]
    })
}

#[test]
fn small_moduli_agree_on_every_pair() {
    for m in 2..=100 {
        int(m).check_exhaustively();
        double(m).check_exhaustively();
        long(m).check_exhaustively();
        if (2..m).all(|divisor| m % divisor != 0) {
            log_table(m).check_exhaustively();
        }
    }
}

#[test]
fn int_agrees_over_its_range() {
    moduli_below(31).for_each(|m| int(m).check_edges_and_samples());
}

#[test]
fn double_agrees_over_its_range() {
    let last_with_one_correction = (1 << 52) / 3;
    moduli_below(52)
        .chain(last_with_one_correction - 5..last_with_one_correction + 5)
        .for_each(|m| double(m).check_edges_and_samples());
}

#[test]
fn long_agrees_over_its_range() {
    moduli_below(64).for_each(|m| long(m).check_edges_and_samples());
}

#[test]
fn log_table_agrees_over_its_range() {
    for prime in [251, 257, 12_289, 32_749, 32_771, 40_961, 61_441, 65_521] {
        log_table(prime).check_edges_and_samples();
    }
}

#[test]
fn the_provided_methods_agree() {
    moduli_below(32).for_each(|m| Suite::new(Plain(m), m, |a| a).check_edges_and_samples());
}

//! The distinct prime factors of a word, by trial division and Pollard's rho method.

use num_integer::Integer;

use super::primality::{SMALL_PRIMES, is_prime};
use crate::long::LongModulus;
use crate::modulus::Modulus;

/// The product of the first 16 primes exceeds 2^64.
const MAX_DISTINCT_FACTORS: usize = 15;

/// How many steps of the first walk share one gcd.
const STEPS_PER_GCD: u64 = 64;

/// The primes that divide a number, each once and in no particular order.
pub(super) struct PrimeFactors {
    primes: [u64; MAX_DISTINCT_FACTORS],
    len: usize,
}

impl PrimeFactors {
    /// Factors `n` ≥ 1.
    pub(super) fn of(mut n: u64) -> Self {
        let (mut primes, mut len) = ([0; MAX_DISTINCT_FACTORS], 0);
        while n > 1 {
            let prime = any_prime_factor(n);
            while n.is_multiple_of(prime) {
                n /= prime;
            }
            primes[len] = prime;
            len += 1;
        }
        Self { primes, len }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        self.primes[..self.len].iter().copied()
    }
}

fn any_prime_factor(mut n: u64) -> u64 {
    if let Some(&prime) = SMALL_PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        return prime;
    }
    // A walk that meets every factor at once returns n, and the next takes its gcds more often.
    let mut attempt = 0;
    while !is_prime(n) {
        attempt += 1;
        n = rho_divisor(n, attempt, STEPS_PER_GCD.div_ceil(attempt));
    }
    n
}

/// A divisor of `n` above 1, from the walk x → x² + `increment`.
///
/// Modulo a prime factor q the walk repeats after about √q steps, and q then divides the gap
/// between a slow and a fast walker.
fn rho_divisor(n: u64, increment: u64, steps_per_gcd: u64) -> u64 {
    let ring = LongModulus::precompute(n);
    let increment = ring.reduce(increment);
    let step = |x| ring.add(ring.mul(x, x), increment);
    let (mut slow, mut fast) = (2, 2);
    loop {
        let mut gaps = 1;
        for _ in 0..steps_per_gcd {
            (slow, fast) = (step(slow), step(step(fast)));
            gaps = ring.mul(gaps, ring.sub(slow, fast));
        }
        let divisor = gaps.gcd(&n);
        if divisor > 1 {
            return divisor;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn sorted_factors(n: u64) -> Vec<u64> {
        let mut factors: Vec<u64> = PrimeFactors::of(n).iter().collect();
        factors.sort_unstable();
        factors
    }

    #[test]
    fn the_factors_are_prime_and_leave_nothing() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in (1..200_000).chain((0..500).map(|_| rng.u64(1..))) {
            let mut rest = n;
            for prime in sorted_factors(n) {
                assert!(is_prime(prime) && rest % prime == 0, "{prime} in {n}");
                while rest % prime == 0 {
                    rest /= prime;
                }
            }
            assert_eq!(rest, 1, "{n}");
        }
    }

    #[test]
    fn the_hardest_shapes_are_factored() {
        let (p, q) = (4_294_967_279, 4_294_967_291);
        assert_eq!(sorted_factors(p * q), [p, q]);
        assert_eq!(sorted_factors(q * q), [q]);
        assert_eq!(sorted_factors(41_u64.pow(11)), [41]);
        let first_primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
        assert_eq!(sorted_factors(first_primes.iter().product()), first_primes);
    }
}

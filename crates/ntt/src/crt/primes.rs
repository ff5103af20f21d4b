//! The primes of each multiplier, and the bound that makes a product exact.

use crate::kernel::limbs::{digit_count, digit_mask};
use crate::options::{Backend, Multiplier};

/// The most primes that any product uses.
pub(crate) const MAX_PRIMES: usize = 14;
/// The most in 32-bit words.
pub(super) const MAX_NARROW_PRIMES: usize = 7;

/// `c 2^36 + 1`, just below 2^49.
const PRIMES_49: [u64; 4] = [8181 << 36 | 1, 8160 << 36 | 1, 8151 << 36 | 1, 8142 << 36 | 1];

/// The same form, about 2^47.5. That is within `modmath_core::double::BIASED_PRIMES`, so AVX2 and NEON
/// can use their faster butterflies.
const PRIMES_48: [u64; 4] = [2968 << 36 | 1, 2955 << 36 | 1, 2952 << 36 | 1, 2947 << 36 | 1];

/// The same form, just below 2^50. With an approximation, they hold convolutions of a million random 64-bit residues.
const PRIMES_50: [u64; 2] = [16380 << 36 | 1, 16378 << 36 | 1];

/// Just below 2^31. With an approximation, it holds convolutions twice as long as a prime of 30 bits does.
const PRIME_31: u64 = 127 << 24 | 1;

/// From 2^29 to 2^30. Only the longest sums of the largest terms need the last.
const PRIMES_30: [u64; MAX_NARROW_PRIMES] = [
    119 << 23 | 1,
    107 << 23 | 1,
    105 << 23 | 1,
    90 << 23 | 1,
    77 << 23 | 1,
    71 << 23 | 1,
    235 << 22 | 1,
];

const PRIMES_16: [u64; MAX_PRIMES] = [
    12289, 40961, 61441, 59393, 18433, 64513, 58369, 50177, 39937, 37889, 25601, 19457, 15361,
    13313,
];

/// No term of a product exceeds `first * second * count`.
#[derive(Clone, Copy)]
pub(crate) struct TermBound {
    /// The largest term of the first operand.
    pub first: u64,
    /// The largest term of the second.
    pub second: u64,
    /// The most products of two terms that are summed: the length of the shorter operand.
    pub count: u64,
}

impl TermBound {
    /// For operands whose terms are all at most `largest`.
    pub fn uniform(largest: u64, count: usize) -> Self {
        Self { first: largest, second: largest, count: count as u64 }
    }
}

/// Each list multiplies to more than 2^195, which covers every convolution.
fn all(multiplier: Multiplier) -> &'static [u64] {
    match multiplier {
        Multiplier::Auto | Multiplier::Double => &PRIMES_49,
        Multiplier::Int => &PRIMES_30,
        Multiplier::LogTable => &PRIMES_16,
    }
}

/// The primes for big integers. CRT gives each term as three mixed-radix digits; see [`Radices`](super::Radices).
pub(crate) fn for_integers(multiplier: Multiplier) -> &'static [u64] {
    &all(multiplier)[..if multiplier == Multiplier::Int { 5 } else { 3 }]
}

/// The widest digits for which `primes` hold every term, if the shorter operand has `short_len` limbs.
pub(crate) fn widest_digit_bits(primes: &[u64], short_len: usize) -> u32 {
    let holds = |&bits: &u32| {
        covers(primes, TermBound::uniform(digit_mask(bits), digit_count(short_len, bits)))
    };
    // Single bits are covered at any length that is allowed.
    (2..=64).rfind(holds).unwrap_or(1)
}

/// The fewest primes that [cover](covers) the bound.
pub(crate) fn fewest(multiplier: Multiplier, bound: TermBound) -> &'static [u64] {
    let all = all(multiplier);
    (1..all.len()).map(|count| &all[..count]).find(|primes| covers(primes, bound)).unwrap_or(all)
}

/// As many smaller primes as `primes`, if this back end is faster on those.
pub(crate) fn faster(backend: Backend, primes: &[u64]) -> Option<&'static [u64]> {
    let has_biased_form = matches!(backend, Backend::Avx2 | Backend::Neon);
    (has_biased_form && primes[0] == PRIMES_49[0]).then(|| &PRIMES_48[..primes.len()])
}

/// The [`fewest`] primes, or as many [`faster`] ones if those cover the bound too.
pub(crate) fn cheapest(
    backend: Backend,
    multiplier: Multiplier,
    bound: TermBound,
) -> &'static [u64] {
    let primes = fewest(multiplier, bound);
    faster(backend, primes).filter(|faster| covers(faster, bound)).unwrap_or(primes)
}

/// The lists of one or two primes that may go beside an approximation, from the cheapest up.
pub(crate) fn beside_approximation(backend: Backend) -> impl Iterator<Item = &'static [u64]> {
    // On one lane, a narrow prime is no faster than a wide one.
    let narrow =
        [&PRIMES_30[..1], &[PRIME_31]].into_iter().filter(move |_| backend != Backend::Scalar);
    let wide = move |count: usize| {
        let usual = &PRIMES_49[..count];
        faster(backend, usual).into_iter().chain([usual, &PRIMES_50[..count]])
    };
    narrow.chain((1..=2).flat_map(wide))
}

/// Whether the product of the primes exceeds every term within the `bound`, so that CRT is exact.
pub(crate) fn covers(primes: &[u64], bound: TermBound) -> bool {
    product(primes) > product(&[bound.first, bound.second, bound.count])
}

/// A product below 2^256, high limb first.
fn product(factors: &[u64]) -> [u64; 4] {
    let mut limbs = [0, 0, 0, 1];
    for &factor in factors {
        limbs.iter_mut().rfold(0, |carry, limb| {
            let wide = u128::from(*limb) * u128::from(factor) + carry;
            *limb = wide as u64;
            wide >> 64
        });
    }
    limbs
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigUint;

    #[test]
    fn each_list_is_of_distinct_primes_and_covers_every_convolution() {
        for multiplier in
            [Multiplier::Auto, Multiplier::Int, Multiplier::Double, Multiplier::LogTable]
        {
            let primes = all(multiplier);
            for (index, &prime) in primes.iter().enumerate() {
                assert!(modmath_core::primes::is_prime(prime) && prime <= multiplier.max_modulus());
                assert!(!primes[..index].contains(&prime) && prime % 1024 == 1);
                // As `Field::import_digit` needs of a vector form.
                let is_near = |earlier: &u64| *earlier < 2 * prime;
                assert!(multiplier == Multiplier::LogTable || primes[..index].iter().all(is_near));
            }
            assert!((196..=256).contains(&primes.iter().product::<BigUint>().bits()));
            assert!(covers(primes, TermBound::uniform(u64::MAX, usize::MAX)));
        }
    }

    #[test]
    fn the_faster_primes_have_the_faster_form() {
        let limit = modmath_core::double::BIASED_PRIMES.end;
        assert!(PRIMES_48.is_sorted_by(|a, b| a > b) && PRIMES_48[0] < limit.min(2 * PRIMES_48[3]));
        assert!(PRIMES_48.into_iter().all(modmath_core::primes::is_prime));
    }

    #[test]
    fn the_bound_is_strict() {
        let [a, b, c, _] = PRIMES_49;
        assert!(!covers(&[a, b, c], TermBound { first: c, second: a, count: b }));
        assert!(covers(&[a, b, c], TermBound { first: c, second: a, count: b - 1 }));
        assert_eq!(
            fewest(Multiplier::Auto, TermBound { first: a - 1, second: 1, count: 1 }).len(),
            1
        );
        assert_eq!(fewest(Multiplier::Auto, TermBound { first: a, second: 1, count: 1 }).len(), 2);
    }
}

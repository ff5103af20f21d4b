//! From the largest CRT digits to limbs and to residues.

use super::*;
use crate::crt::primes;
use crate::kernel::crt::{WideSums, to_limbs, weighted_sums};

#[test]
fn weighted_sums_take_the_largest_digits() {
    let rng = &mut Rng::with_seed(1);
    let mut edge = |limit: u64| limit - 1 - (rng.u64(..limit) >> [63, 30, 0][rng.usize(..3)]);
    for engine in engines().into_iter().filter(|engine| engine.backend() != Backend::Scalar) {
        for modulus in [1 << 14, 1_000_000_007, (1 << 49) + 1, (1 << 50) - 2, (1 << 50) - 1] {
            for count in (1..=3).cycle().take(30) {
                let places = &[1, edge(modulus), edge(modulus)][..count];
                let digits = [(); 3].map(|()| [(); 64].map(|()| edge(1 << 49)));
                let (mut sums, slices) = ([0; 61], digits.each_ref().map(|digit| &digit[..]));
                assert!(weighted_sums(
                    engine.settings.isa().unwrap(),
                    modulus,
                    &mut sums,
                    &slices,
                    places
                ));
                let term = |i: usize, k: usize| mul_mod(digits[k][i], places[k], modulus);
                let sum = |i| (0..count).map(|k| term(i, k)).sum::<u64>() % modulus;
                assert_eq!(sums, std::array::from_fn(sum));
            }
        }
    }
}

#[test]
fn wide_sums_take_the_largest_digits_and_places() {
    let rng = &mut Rng::with_seed(1);
    let mut edge = |limit: u64| limit - 1 - (rng.u64(..limit) >> [63, 30, 0][rng.usize(..3)]);
    for engine in engines().into_iter().filter(|engine| engine.backend() != Backend::Scalar) {
        for modulus in
            [1 << 50, (1 << 63) - 1, (1 << 63) + 1, u64::MAX - 58, u64::MAX - 1, u64::MAX]
        {
            for (round, count) in (3..=4).cycle().take(200).enumerate() {
                // Just either side of half the modulus, a place is at its largest.
                let mut place = |k: usize| match edge(modulus / 2 + 1) {
                    place if round >> k & 1 == 0 => place,
                    place => (modulus - place) % modulus,
                };
                let places = &[1, place(1), place(2), place(3)][..count];
                let digits = [(); 4].map(|()| [(); 64].map(|()| edge(1 << 49)));
                let (mut sums, slices) = ([0; 61], digits.each_ref().map(|digit| &digit[..]));
                let isa = engine.settings.isa().unwrap();
                WideSums::new(isa, modulus - 1, places).write(&mut sums, &slices[..count]);
                let term = |i: usize, k: usize| mul_mod(digits[k][i], places[k], modulus);
                let sum = |i| (0..count).fold(0, |sum, k| add_mod(sum, term(i, k), modulus));
                assert_eq!(sums, std::array::from_fn(sum));
            }
        }
    }
}

#[test]
fn terms_carry_into_limbs_at_every_width() {
    let (rng, usual) = (&mut Rng::with_seed(1), primes::for_integers(Multiplier::Auto));
    let lists = [usual, primes::faster(Backend::Avx2, usual).unwrap()];
    for (primes, bits) in lists.into_iter().flat_map(|list| (55..=64).map(move |bits| (list, bits)))
    {
        for kind in 0..5 {
            let (range, ones) = (primes.iter().product::<BigUint>(), u64::MAX >> (64 - bits));
            // Random, the largest, either, and a carry that ripples through all or through some.
            let term = |_| match kind {
                0 => big(&random(rng, 3)) % &range,
                1 => &range - 1u8,
                2 => (&range - 1u8) * rng.u8(..2),
                3 => ones.into(),
                _ => (u128::from(ones) + u128::from(rng.u8(..40) / 39)).into(),
            };
            let (terms, carry) = (Vec::from_iter((0..192).map(term)), (1 << (147 - bits)) - 1);
            let digit = |k: usize| {
                let place: BigUint = primes[..k].iter().product();
                Vec::from_iter(
                    terms.iter().map(|term| u64::try_from(term / &place % primes[k]).unwrap()),
                )
            };
            let digits = [0, 1, 2].map(digit);
            let expected =
                terms.iter().rfold(BigUint::ZERO, |sum, term| (sum << bits) + term) + carry;
            for engine in engines() {
                let (mut limbs, isa) =
                    (vec![0xBAD; 3 * bits as usize], engine.settings.isa().unwrap());
                let digits = digits.each_ref().map(Vec::as_slice);
                let out = to_limbs(isa, &mut limbs, &digits, [primes[0], primes[1]], bits, carry);
                limbs.extend([out as u64, (out >> 64) as u64]);
                assert!(big(&limbs) == expected, "{bits} bits, kind {kind} on {engine:?}");
            }
        }
    }
}

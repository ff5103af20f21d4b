//! Primality, roots of unity and CRT constants, against their definitions and sympy.

use modmath_core::crt::garner_weights;
use modmath_core::primes::{is_prime, ntt_primes, primitive_root, root_of_unity};
use num_bigint::BigUint;

/// Primes, each with the result of sympy 1.14's `primitive_root`.
const SYMPY_ROOTS: [(u64, u64); 11] = [
    (65_537, 3),
    (8_380_417, 10),
    (998_244_353, 3),
    (2_013_265_921, 31),
    (2_147_483_647, 7),
    (562_194_039_177_217, 5),
    (2_305_843_009_213_693_951, 37),
    (4_611_681_405_633_665_477, 2),  // p - 1 = 4 · 1073741287^2
    (18_077_801_192_601_116_327, 5), // p - 1 = 2 · 3006475793 · 3006477091
    (18_446_744_069_414_584_321, 7),
    (18_446_744_073_709_551_557, 2),
];

fn is_prime_by_division(n: u64) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

fn pow(base: u64, exponent: u64, modulus: u64) -> u64 {
    let power = BigUint::from(base).modpow(&exponent.into(), &modulus.into());
    power.try_into().unwrap()
}

#[test]
fn primality_agrees_with_trial_division() {
    let around = |n: u64| n - 2000..n + 2000;
    for n in (0..500_000).chain(around(1 << 32)).chain(around(1 << 36)) {
        assert_eq!(is_prime(n), is_prime_by_division(n), "{n}");
    }
}

#[test]
fn strong_pseudoprimes_are_composite() {
    let factorisations: [&[u64]; 8] = [
        &[829, 1_657],
        &[2_251, 11_251],
        &[151, 751, 28_351],
        &[48_781, 97_561],
        &[6_763, 10_627, 29_947],
        &[1_303, 16_927, 157_543],
        &[10_670_053, 32_010_157],
        &[149_491, 747_451, 34_233_211],
    ];
    for factors in factorisations {
        assert!(!is_prime(factors.iter().product()), "{factors:?}");
    }
}

#[test]
fn primes_that_divide_a_base_are_prime() {
    assert_eq!([61, 73, 193, 407_521, 299_210_837].map(is_prime), [true; 5]);
}

#[test]
fn primitive_roots_are_the_smallest() {
    for p in (2..5000).filter(|&n| is_prime_by_division(n)) {
        let generates = |&g: &u64| {
            let powers = std::iter::successors(Some(g), |power| Some(power * g % p));
            powers.take(p as usize - 2).all(|power| power != 1)
        };
        assert_eq!(primitive_root(p).ok(), (1..p).find(generates), "{p}");
    }
}

#[test]
fn roots_match_sympy() {
    for (p, root) in SYMPY_ROOTS {
        assert_eq!(primitive_root(p), Ok(root), "{p}");
        let longest = 1 << (p - 1).trailing_zeros();
        for order in [1, 2, longest, p - 1] {
            assert_eq!(root_of_unity(p, order), Ok(pow(root, (p - 1) / order, p)));
        }
    }
    assert_eq!(root_of_unity(2, 1), Ok(1));
}

#[test]
fn ntt_primes_are_all_found_largest_first() {
    for bits in 2..=14 {
        for order in [1, 2, 3, 10, 256, 1 << bits, u64::MAX] {
            let fits = |&n: &u64| is_prime_by_division(n) && (n - 1).is_multiple_of(order);
            let expected = (1 << (bits - 1)..1 << bits).rev().filter(fits);
            let found = ntt_primes(bits, order).unwrap();
            assert!(found.eq(expected), "{bits} bits, order {order}");
        }
    }
}

#[test]
fn ntt_primes_reach_the_top_of_the_word() {
    let gaps = ntt_primes(64, 1).unwrap().map(u64::wrapping_neg).take(8);
    assert_eq!(Vec::from_iter(gaps), [59, 83, 95, 179, 189, 257, 279, 323]);
    let goldilocks = 0xffff_ffff_0000_0001;
    assert_eq!(ntt_primes(64, 1 << 32).unwrap().next(), Some(goldilocks));
    assert_eq!(ntt_primes(64, u64::MAX).unwrap().next(), None);
}

/// Rebuilds `x` from its residues alone.
fn rebuild(x: &BigUint, moduli: &[u64]) -> BigUint {
    let mut digits: Vec<BigUint> = Vec::new();
    for (k, &modulus) in moduli.iter().enumerate() {
        let mut weights = vec![u64::MAX; k + 1];
        garner_weights(&moduli[..=k], &mut weights).unwrap();
        assert!(weights.iter().all(|&weight| weight < modulus));
        digits.push(x % modulus);
        let sum: BigUint = digits.iter().zip(weights).map(|(v, w)| v * w).sum();
        digits[k] = sum % modulus;
    }
    let places = digits.iter().zip(moduli);
    places.rfold(BigUint::ZERO, |high, (digit, radix)| high * radix + digit)
}

#[test]
fn garner_weights_rebuild_an_integer() {
    let mut rng = fastrand::Rng::with_seed(1);
    let lists: [&[u64]; 4] = [
        &[2],
        &[9, 4, 25, 7],
        &[8181, 8160, 8151, 8142].map(|c| (c << 36) + 1),
        &[u64::MAX, u64::MAX - 1, 11, u64::MAX - 2],
    ];
    for moduli in lists {
        let range: BigUint = moduli.iter().product();
        let random = (0..100).map(|_| BigUint::from(rng.u128(..)).pow(3) % &range);
        for x in random.chain([BigUint::ZERO, 1_u8.into(), &range - 1_u8]) {
            assert_eq!(rebuild(&x, moduli), x, "{moduli:?}");
        }
    }
}

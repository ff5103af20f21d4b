//! Results that are known from elsewhere.

use ntt::{Backend, Engine, Plan, find_primes};
use num_bigint::BigUint;

/// 2^exponent - 1 is prime exactly if `s -> s^2 - 2` leads from 4 to 0 in `exponent - 2` steps.
fn lucas_lehmer(engine: &Engine, exponent: usize) -> bool {
    let mersenne = (BigUint::from(1u8) << exponent) - 1u8;
    let last = (2..exponent).fold(BigUint::from(4u8), |s, _| {
        let limbs = engine.square(&s.to_u64_digits()).unwrap();
        let mut next = BigUint::from_slice(
            &limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect::<Vec<_>>(),
        ) + &mersenne
            - 2u8;
        while next > mersenne {
            next = (&next >> exponent) + (next & &mersenne);
        }
        next
    });
    last == mersenne
}

#[test]
fn mersenne_primes_are_told_from_composites() {
    for backend in Backend::available() {
        let engine = Engine::new().with_backend(backend).unwrap();
        for (prime, composite) in [(13, 11), (521, 523), (4_423, 4_421)] {
            assert!(
                lucas_lehmer(&engine, prime) && !lucas_lehmer(&engine, composite),
                "{prime} on {backend}"
            );
        }
    }
    // Long enough for the transform.
    assert!(lucas_lehmer(&Engine::new(), 19_937) && !lucas_lehmer(&Engine::new(), 19_927));
}

/// The spectra are those of sympy 1.14's `ntt([1, 2, ..., 8], prime)`.
#[test]
fn default_roots_match_sympy() {
    let cases: [(u64, [u64; 8]); 3] = [
        (
            998244353,
            [36, 894301004, 346334868, 201631260, 998244349, 796613085, 651909477, 103943341],
        ),
        (
            2013265921,
            [36, 1976151680, 1139445628, 1710526337, 2013265917, 302739576, 873820285, 37114233],
        ),
        (
            18446744069414584321,
            [
                36,
                18445622567621360637,
                18445618169507741693,
                1130298020461564,
                18446744069414584317,
                18445613771394122749,
                1125899906842620,
                1121501793223676,
            ],
        ),
    ];
    for (prime, expected) in cases {
        let mut data = [1, 2, 3, 4, 5, 6, 7, 8];
        Plan::cyclic(8, prime).unwrap().forward(&mut data).unwrap();
        assert_eq!(data, expected);
    }
}

#[test]
fn found_primes_are_the_known_ones() {
    assert_eq!(
        find_primes(64, 1 << 26).unwrap().find(|prime| prime % (1 << 32) == 1),
        Some(0xFFFF_FFFF_0000_0001)
    );
    assert_eq!(find_primes(16, 1 << 11).unwrap().collect::<Vec<_>>(), [61_441, 40_961]);
}

//! Powers, Mersenne products and products of many factors, against num-bigint.

use super::products::pattern;
use super::*;
use crate::tuning::{
    MERSENNE_MIN_LIMBS, MONTGOMERY_IFMA_MIN_LIMBS, MONTGOMERY_MIN_EXPONENT_BITS,
    PRODUCT_LEAF_WORDS, PRODUCT_PARALLEL_LIMBS, division_limits, montgomery_max_limbs,
};

#[test]
fn powers_of_odd_even_and_long_bases() {
    let rng = &mut Rng::with_seed(1);
    let words =
        [0, 1, 2, 3, 10, 1 << 32, (1 << 32) + 1, 1 << 63, u64::MAX].map(|word| vec![word, 0]);
    let longer = (0..10).map(|kind| pattern(rng, kind, 2 + kind * kind / 4));
    for base in words.into_iter().chain([vec![0, 0, 1], vec![1, 1]]).chain(longer) {
        for exponent in (0..20).chain([63, 64, 65, 127, 300]) {
            let expected = Ok(big(&base).pow(exponent).to_u64_digits());
            for engine in engines() {
                assert!(engine.pow(&base, exponent.into()) == expected, "{base:x?}^{exponent}");
            }
        }
    }
}

#[test]
fn modular_powers_at_every_width_of_window() {
    let rng = &mut Rng::with_seed(2);
    for engine in engines() {
        let blocks = division_limits(engine.backend()).blocks;
        for (kind, len) in [1, 1, 2, 3, 7, 20, blocks - 1, blocks, 512].into_iter().enumerate() {
            let mut modulus = pattern(rng, kind, len);
            modulus[len - 1] |= 1;
            let divisor = engine.divisor(&modulus).unwrap();
            let lengths: &[usize] = if len <= 20 { &[0, 1, 2, 7, 30, 64, 200, 900] } else { &[12] };
            for (index, &bits) in lengths.iter().enumerate() {
                let exponent = big(&pattern(rng, kind + index, 15)) >> (960 - bits);
                for base in [vec![], vec![1], vec![3], modulus.clone(), random(rng, 2 * len + 5)] {
                    let expected = big(&base).modpow(&exponent, &big(&modulus)).to_u64_digits();
                    let power = divisor.pow_mod(&base, &exponent.to_u64_digits());
                    assert!(power == Ok(expected), "{bits} bits, {len} limbs, on {engine:?}");
                }
            }
        }
    }
    let one = Engine::new().divisor(&[1]).unwrap();
    assert_eq!([one.pow_mod(&[5], &[0]), one.pow_mod(&[5], &[2])], [Ok(vec![]), Ok(vec![])]);
}

/// Montgomery's form takes strips of four limbs, whole products with IFMA, and a power of two apart.
#[test]
fn modular_powers_in_montgomerys_form() {
    let rng = &mut Rng::with_seed(5);
    for engine in engines() {
        let limits = [MONTGOMERY_IFMA_MIN_LIMBS, montgomery_max_limbs(engine.backend()) + 1];
        for len in (1..11).chain([33]).chain(limits.into_iter().flat_map(|len| [len - 1, len])) {
            let all_bits = 64 * len - 1;
            for (kind, twos) in
                [0, 0, 0, 0, 1, 63, 64, 65, all_bits / 2, all_bits].into_iter().enumerate()
            {
                let twos = twos.min(all_bits);
                let top = BigUint::from(1u8) << (all_bits - kind % 2 * 60);
                let modulus =
                    ((big(&pattern(rng, kind, len)) | top) >> twos | BigUint::from(1u8)) << twos;
                let threshold = 1 << (MONTGOMERY_MIN_EXPONENT_BITS - 1);
                let exponents = [threshold - 1, threshold, 64, 1 << 64, rng.u128(..1 << 70)];
                let bases =
                    [&modulus - 1u8, big(&random(rng, len + 1)), 6u8.into(), &modulus >> twos];
                for (index, base) in bases.iter().enumerate() {
                    let exponent = BigUint::from(exponents[(kind + index + len) % 5]);
                    let expected = Ok(base.modpow(&exponent, &modulus).to_u64_digits());
                    let [base, exponent, modulus] =
                        [base, &exponent, &modulus].map(BigUint::to_u64_digits);
                    let case = format!("{len} limbs, {twos} twos, base {index}, {engine:?}");
                    assert!(engine.pow_mod(&base, &exponent, &modulus) == expected, "{case}");
                    assert!(
                        engine.divisor(&modulus).unwrap().pow_mod(&base, &exponent) == expected,
                        "{case}"
                    );
                }
            }
        }
    }
    let engine = Engine::new();
    assert_eq!(engine.pow_mod(&[3], &[1000], &[1]), Ok(vec![]));
    assert_eq!(engine.pow_mod(&[3], &[1000], &[81]), Ok(vec![]));
    assert_eq!(engine.pow_mod(&[0], &[0], &[7, 0]), Ok(vec![1]));
    assert_eq!(engine.pow_mod(&[3], &[2], &[0]), Err(crate::Error::ZeroModulus));
}

fn check_mersenne(engine: &Engine, rng: &mut Rng, bits: u64) {
    let (modulus, len) = ((BigUint::from(1u8) << bits) - 1u8, bits.div_ceil(64) as usize);
    let (own, minus_one) = (modulus.to_u64_digits(), (&modulus - 1u8).to_u64_digits());
    let pairs = [
        (random(rng, len), random(rng, len)),
        (minus_one.clone(), minus_one),
        (own, pattern(rng, 3, len)),
        (random(rng, 3 * len + 1), pattern(rng, 1, len / 2 + 1)),
        (pattern(rng, 2, len), Vec::new()),
    ];
    for (index, (a, b)) in pairs.into_iter().enumerate() {
        let expected = Ok((big(&a) * big(&b) % &modulus).to_u64_digits());
        assert!(engine.mul_mod_mersenne(&a, &b, bits) == expected, "{index}, {bits}, {engine:?}");
    }
}

#[test]
fn mersenne_products_of_any_number_of_bits() {
    let rng = &mut Rng::with_seed(3);
    let limbs = [MERSENNE_MIN_LIMBS - 1, MERSENNE_MIN_LIMBS, 192, 255, 256, 264, 448, 504, 1024];
    for engine in engines() {
        let long = limbs.into_iter().flat_map(|len| [0, 1].map(|more| 64 * len as u64 + more));
        (1..200).chain(long).for_each(|bits| check_mersenne(&engine, rng, bits));
    }
    for engine in all_settings().into_iter().chain([Engine::new().with_memory_limit(20_000)]) {
        [64, 64 * 448, 64 * 1024].into_iter().for_each(|bits| check_mersenne(&engine, rng, bits));
    }
}

#[test]
fn products_of_many_factors() {
    let rng = &mut Rng::with_seed(4);
    let counts = [0, 1, 2, 3, PRODUCT_LEAF_WORDS, PRODUCT_LEAF_WORDS + 1, PRODUCT_PARALLEL_LIMBS];
    let even = counts.map(|count| vec![1; count]);
    let uneven = [vec![900, 1, 2, 3], vec![1, 1, 700, 1], vec![3, 0, 5], (1..90).collect()];
    for lens in even.into_iter().chain(uneven) {
        for kind in 0..3 {
            let factors: Vec<_> = lens.iter().map(|&len| pattern(rng, kind, len)).collect();
            let expected = factors.iter().map(|factor| big(factor)).product::<BigUint>();
            for engine in engines() {
                let product = on_threads(3, || engine.product(&factors));
                assert!(product == Ok(expected.to_u64_digits()), "{lens:?} on {engine:?}");
            }
        }
    }
}

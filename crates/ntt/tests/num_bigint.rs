//! The `num-bigint` feature against that crate's own arithmetic.
#![cfg(feature = "num-bigint")]

use ntt::Error;
use ntt::num_bigint::{
    Divisor, div_rem, from_str_radix, mul, mul_mod_mersenne, pow, product, sqrt_rem, square,
    to_str_radix,
};
use num_bigint::{BigInt, BigUint};

/// Both signs of random and all-ones values, with odd and even counts of 32-bit digits.
fn samples() -> Vec<BigInt> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut samples = Vec::new();
    for len in [0, 1, 2, 3, 64, 1001] {
        let random = (0..len).map(|_| rng.u32(..)).collect();
        for digits in [random, vec![u32::MAX; len]] {
            let value = BigInt::from(BigUint::new(digits));
            samples.extend([-&value, value]);
        }
    }
    samples
}

#[test]
fn products_and_squares_match() {
    let samples = samples();
    for a in &samples {
        assert_eq!(square(a), Ok(a * a));
        assert_eq!(square(a.magnitude()), Ok(a.magnitude().pow(2)));
        for b in &samples {
            assert_eq!(mul(a, b), Ok(a * b));
            let (a, b) = (a.magnitude(), b.magnitude());
            assert_eq!(mul(a, b), Ok(a * b));
        }
    }
}

#[test]
fn quotients_and_remainders_match() {
    let samples = samples();
    for d in &samples {
        if d == &BigInt::ZERO {
            assert_eq!(div_rem(d, d), Err(Error::DivisionByZero));
            assert_eq!(Divisor::new(d).err(), Some(Error::DivisionByZero));
            continue;
        }
        let divisor = Divisor::new(d).unwrap();
        for a in &samples {
            assert_eq!(div_rem(a, d), Ok((a / d, a % d)));
            assert_eq!(divisor.div_rem(a), Ok((a / d, a % d)));
            let (a, d) = (a.magnitude(), d.magnitude());
            assert_eq!(div_rem(a, d), Ok((a / d, a % d)));
        }
    }
}

#[test]
fn roots_and_powers_match() {
    let negative = |what| Error::Negative { what };
    for a in samples() {
        let root = (a >= BigInt::ZERO).then(|| (a.sqrt(), &a - a.sqrt().pow(2)));
        assert_eq!(sqrt_rem(&a), root.ok_or(negative("radicand")));
        for exponent in 0..4 {
            assert_eq!(pow(&a, exponent.into()), Ok(a.pow(exponent)));
            for modulus in [1, -1, 3, -3, i128::MAX, i128::MIN].map(BigInt::from) {
                let (divisor, exponent) = (Divisor::new(&modulus).unwrap(), exponent.into());
                assert_eq!(divisor.pow_mod(&a, &exponent), Ok(a.modpow(&exponent, &modulus)));
                assert_eq!(divisor.pow_mod(&a, &(-1).into()), Err(negative("exponent")));
            }
        }
    }
}

#[test]
fn signs_of_cofactors_inverses_powers_and_roots() {
    use ntt::num_bigint::{extended_gcd, gcd, mod_inverse, pow_mod, root_rem};

    let samples = &samples()[..20];
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let (common, x, y) = extended_gcd(a, b).unwrap();
        assert!(a * x + b * y == common && common >= BigInt::ZERO);
        assert_eq!(gcd(a, b).as_ref(), Ok(&common));
        if *b == BigInt::ZERO {
            assert_eq!(mod_inverse(a, b), Err(Error::ZeroModulus));
            continue;
        }
        assert!(a % &common == BigInt::ZERO && b % &common == BigInt::ZERO);
        assert_eq!(mod_inverse(a, b).ok(), a.modinv(b), "{a} {b}");
        for exponent in [100, 101].map(BigInt::from) {
            assert_eq!(pow_mod(a, &exponent, b), Ok(a.modpow(&exponent, b)));
        }
    }
    for a in samples {
        assert_eq!(root_rem(a, 3), Ok((a.cbrt(), a - a.cbrt().pow(3))));
        assert_eq!(root_rem(a, 4).is_err(), *a < BigInt::ZERO);
    }
    let (a, b) = (BigUint::from(240u8), BigUint::from(46u8));
    assert_eq!(extended_gcd(&a, &b), Ok((2u8.into(), (-9).into(), 47.into())));
}

#[test]
fn mersenne_products_and_products_of_many_match() {
    let samples = samples();
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        for bits in [1, 32, 127] {
            let modulus = (BigInt::from(1) << bits) - 1;
            assert_eq!(mul_mod_mersenne(a, b, bits), Ok((a * b % &modulus + &modulus) % modulus));
        }
    }
    for start in 0..=samples.len() {
        assert_eq!(product(&samples[start..]), Ok(samples[start..].iter().product()));
    }
}

#[test]
fn text_matches_in_both_directions() {
    for value in samples() {
        for radix in [2, 10, 16, 36] {
            let signed = value.to_str_radix(radix);
            assert_eq!(to_str_radix(&value, radix).unwrap(), signed);
            assert_eq!(from_str_radix::<BigInt>(&signed, radix).unwrap(), value);

            let (magnitude, digits) = (value.magnitude(), signed.trim_start_matches('-'));
            assert_eq!(to_str_radix(magnitude, radix).unwrap(), digits);
            assert_eq!(from_str_radix(digits, radix).as_ref(), Ok(magnitude));
        }
    }
}

#[test]
fn a_signed_integer_takes_one_sign() {
    assert_eq!(from_str_radix("+12", 10), Ok(BigInt::from(12)));
    assert_eq!(from_str_radix("-000", 10), Ok(BigInt::ZERO));
    for text in ["", "-", "+"] {
        assert_eq!(from_str_radix::<BigInt>(text, 10), Err(Error::NoDigits));
    }
}

#[test]
fn error_positions_count_the_sign() {
    let invalid = |position, found| Error::InvalidDigit { position, found, radix: 10 };
    assert_eq!(from_str_radix::<BigInt>("12x", 10), Err(invalid(2, 'x')));
    assert_eq!(from_str_radix::<BigInt>("-12x", 10), Err(invalid(3, 'x')));
    assert_eq!(from_str_radix::<BigInt>("+-1", 10), Err(invalid(1, '-')));
    assert_eq!(from_str_radix::<BigUint>("-1", 10), Err(invalid(0, '-')));
    assert_eq!(from_str_radix::<BigUint>("+1_0x", 10), Err(invalid(4, 'x')));
}

#[test]
fn every_short_text_is_read_as_num_bigint_reads_it() {
    let alphabet = ['+', '-', '_', '0', '7', 'f', 'F', ' '];
    for code in 0..9usize.pow(5) {
        let letters = (0..5).filter_map(|place| alphabet.get(code / 9usize.pow(place) % 9));
        let text: String = letters.collect();
        for radix in [10, 16] {
            let bytes = text.as_bytes();
            assert_eq!(
                from_str_radix(&text, radix).ok(),
                BigInt::parse_bytes(bytes, radix),
                "{text}"
            );
            assert_eq!(
                from_str_radix(&text, radix).ok(),
                BigUint::parse_bytes(bytes, radix),
                "{text}"
            );
        }
    }
}

#[cfg(feature = "num-bigint-04")]
#[test]
fn the_older_version_has_the_same_functions() {
    for value in samples() {
        let text = value.to_string();
        let old: num_bigint_04::BigInt = from_str_radix(&text, 10).unwrap();
        assert_eq!(old.to_string(), text);
        assert_eq!(to_str_radix(&old, 10).unwrap(), text);
        assert_eq!(mul(&old, &-&old).unwrap(), &old * -&old);
        let seven = num_bigint_04::BigInt::from(-7);
        assert_eq!(div_rem(&old, &seven).unwrap(), (&old / &seven, &old % &seven));
        assert_eq!(square(old.magnitude()).unwrap(), old.magnitude().pow(2));
    }
}

#[test]
fn an_engines_observer_and_memory_limit_reach_every_operation() {
    let a: BigInt = (BigInt::from(1) << 400_000u32) - 12_345;
    let (d, text) = (&a >> 200_000u32, "7".repeat(100_000));
    let cancelled = ntt::Engine::new().with_observer(|_| std::ops::ControlFlow::Break(()));
    let starved = ntt::Engine::new().with_memory_limit(1);
    for engine in [cancelled, starved] {
        let on = engine.num_bigint();
        let errors = [
            on.mul(&a, &d).err(),
            on.square(&a).err(),
            on.div_rem(&a, &d).err(),
            on.sqrt_rem(&a).err(),
            on.pow(&a, 3).err(),
            on.mul_mod_mersenne(&a, &d, 1 << 19).err(),
            on.product(&[a.clone(), d.clone()]).err(),
            on.divisor(&a).err(),
            on.to_str_radix(&a, 10).err(),
            on.from_str_radix::<BigInt>(&text, 10).err(),
        ];
        for error in errors {
            assert!(
                matches!(error, Some(Error::Cancelled | Error::MemoryLimit { .. })),
                "{error:?}"
            );
        }
    }
}

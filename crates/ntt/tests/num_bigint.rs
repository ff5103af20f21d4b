//! The `num-bigint` feature against that crate's own arithmetic.
#![cfg(feature = "num-bigint")]

use ntt::Error;
use ntt::num_bigint::{from_str_radix, mul, square, to_str_radix};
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
        assert_eq!(square(old.magnitude()).unwrap(), old.magnitude().pow(2));
    }
}

//! Radix conversion against `num-bigint` and closed forms.

use fastrand::Rng;
use ntt::bigint::{from_str_radix, to_str_radix};
use ntt::{Backend, Engine, Error};
use num_bigint::BigUint;

/// Numbers are split only at multiples of this many digits.
const SPLIT_STEP: usize = 64;

fn digit(value: u32) -> char {
    char::from_digit(value, 36).unwrap()
}

fn run(value: u32, len: usize) -> String {
    digit(value).to_string().repeat(len)
}

/// `len` digits, the first of them not zero.
fn random_digits(rng: &mut Rng, radix: u32, len: usize) -> String {
    let lowest = |index| u32::from(index == 0);
    (0..len).map(|index| digit(rng.u32(lowest(index)..radix))).collect()
}

/// Checks both directions. A mismatch reports the size, since the values are too long to read.
#[track_caller]
fn check(text: &str, value: &BigUint, radix: u32) {
    let (limbs, len) = (value.to_u64_digits(), text.len());
    let parsed = from_str_radix(text, radix).unwrap();
    assert!(parsed == limbs, "parsing {len} digits in radix {radix}");
    let printed = to_str_radix(&limbs, radix).unwrap();
    assert!(printed == text, "printing {len} digits in radix {radix}");
}

#[track_caller]
fn check_text(text: &str, radix: u32) {
    let value = BigUint::parse_bytes(text.as_bytes(), radix).unwrap();
    check(text, &value, radix);
}

/// The radix to the power `exponent >= 1`, and the numbers on either side.
fn check_around_power(radix: u32, exponent: usize) {
    let power = BigUint::from(radix).pow(exponent as u32);
    check(&run(radix - 1, exponent), &(&power - 1u8), radix);
    check(&format!("1{}", run(0, exponent)), &power, radix);
    check(&format!("1{}1", run(0, exponent - 1)), &(power + 1u8), radix);
}

#[test]
fn random_digits_in_every_radix() {
    let mut rng = Rng::with_seed(1);
    for radix in 2..=36 {
        for len in (1..200).chain((200..5000).step_by(131)).chain([20_000]) {
            check_text(&random_digits(&mut rng, radix, len), radix);
        }
    }
}

#[test]
fn powers_of_ten_at_every_short_length() {
    (1..3000).for_each(|exponent| check_around_power(10, exponent));
}

#[test]
fn powers_of_every_radix_across_every_split() {
    for radix in 2..=36 {
        let steps = if radix == 10 { 330 } else { 64 };
        for split in (1..=steps).map(|step| step * SPLIT_STEP) {
            (split - 1..=split + 1).for_each(|exponent| check_around_power(radix, exponent));
        }
    }
}

#[test]
fn powers_of_two_at_every_limb() {
    for radix in [3, 8, 10, 24, 32, 35] {
        for limbs in 1..200usize {
            let power = BigUint::from(1u8) << (64 * limbs);
            for value in [&power - 1u8, &power >> 1, &power + 1u8, power] {
                check(&value.to_str_radix(radix), &value, radix);
            }
        }
    }
}

/// A run below a split puts the offset of the half above it at an edge, or at the middle.
#[test]
fn runs_that_start_or_end_at_every_split() {
    let mut rng = Rng::with_seed(2);
    for (radix, len) in [(10, 11_000), (7, 6000), (24, 4000)] {
        let digits = random_digits(&mut rng, radix, len);
        let (half, nine) = (radix / 2, radix - 1);
        for low_len in (SPLIT_STEP..len).step_by(SPLIT_STEP) {
            let (high, low) = digits.split_at(len - low_len);
            for (first, rest) in [(0, 0), (nine, nine), (half, 0), (half - 1, nine)] {
                let low_run = format!("{}{}", digit(first), run(rest, low_len - 1));
                check_text(&format!("{high}{low_run}"), radix);
            }
            for rest in [0, nine] {
                check_text(&format!("1{}{low}", run(rest, high.len())), radix);
            }
        }
    }
}

#[test]
fn mixed_runs_of_nines_and_zeros() {
    let mut rng = Rng::with_seed(3);
    for radix in 2..=36 {
        for _ in 0..10 {
            let mut text = String::from("1");
            for _ in 0..rng.usize(1..24) {
                let len = (SPLIT_STEP << rng.usize(..6)) + rng.usize(..3) - 1;
                text += &run(if rng.bool() { 0 } else { radix - 1 }, len);
            }
            check_text(&text, radix);
        }
    }
}

#[test]
fn lengths_that_run_in_parallel() {
    let mut rng = Rng::with_seed(4);
    for len in [163_840, 170_001, 400_000] {
        check_around_power(10, len);
        check_text(&random_digits(&mut rng, 10, len), 10);
    }
}

#[test]
fn every_back_end_agrees() {
    let text = random_digits(&mut Rng::with_seed(5), 10, 100_000);
    let limbs = text.parse::<BigUint>().unwrap().to_u64_digits();
    for backend in Backend::available() {
        let engine = Engine::new().with_backend(backend).unwrap();
        assert!(engine.from_str_radix(&text, 10).unwrap() == limbs, "{backend}");
        assert!(engine.to_str_radix(&limbs, 10).unwrap() == text, "{backend}");
    }
}

#[test]
fn padding_and_case_do_not_matter() {
    let mut rng = Rng::with_seed(6);
    for radix in 2..=36 {
        for len in [1, 2, 3000] {
            assert_eq!(from_str_radix(&run(0, len), radix), Ok(vec![]));
            assert_eq!(to_str_radix(&vec![0; len - 1], radix).unwrap(), "0");

            let text = random_digits(&mut rng, radix, len);
            let mut limbs = from_str_radix(&text, radix).unwrap();
            let padded = run(0, len) + &text.to_uppercase();
            assert_eq!(from_str_radix(&padded, radix).unwrap(), limbs);
            limbs.extend([0; 100]);
            assert_eq!(to_str_radix(&limbs, radix).unwrap(), text);
        }
    }
}

#[test]
fn exactly_the_digits_of_the_radix_are_accepted() {
    for radix in 2..=36 {
        for found in ('\0'..='\u{17f}').chain(['٣', '１', '𝟙']) {
            let expected = match found.to_digit(radix) {
                Some(value) => Ok(vec![u64::from(radix + value)]),
                None => Err(Error::InvalidDigit { position: 1, found, radix }),
            };
            assert_eq!(from_str_radix(&format!("1{found}"), radix), expected);
        }
    }
}

#[test]
fn the_first_bad_digit_is_reported() {
    for position in 0..400 {
        for found in ['-', 'a', '−'] {
            let text = format!("{}{found}{}?", run(7, position), run(7, 200));
            let error = Error::InvalidDigit { position, found, radix: 10 };
            assert_eq!(from_str_radix(&text, 10), Err(error));
        }
    }
}

#[test]
fn empty_text_and_bad_radices_are_refused() {
    assert_eq!(from_str_radix("", 10), Err(Error::NoDigits));
    for radix in [0, 1, 37, 64, u32::MAX] {
        assert_eq!(from_str_radix("0", radix), Err(Error::InvalidRadix { radix }));
        assert_eq!(to_str_radix(&[], radix), Err(Error::InvalidRadix { radix }));
    }
}

//! The program against Machin's formula, in num-bigint's arithmetic.

use num_bigint::BigInt;
use std::process::{Command, Output};

fn pi(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_pi")).args(arguments).output().unwrap()
}

fn printed(arguments: &[&str]) -> String {
    let output = pi(arguments);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// `pi = 16 atan(1/5) - 4 atan(1/239)`, to 30 places more than are returned.
fn machin(places: usize) -> String {
    let arctangent = |x: i32| {
        let (mut power, mut sum) = (BigInt::from(10).pow(places as u32 + 30) / x, BigInt::ZERO);
        for odd in (1u32..).step_by(2) {
            if power == BigInt::ZERO {
                break;
            }
            sum += &power / odd;
            power /= -x * x;
        }
        sum
    };
    let pi: BigInt = 16 * arctangent(5) - 4 * arctangent(239);
    format!("3.{}", &pi.to_string()[1..=places])
}

#[test]
fn both_methods_agree_with_machin() {
    let expected = machin(40_000);
    assert_eq!(printed(&["0", "--check"]), "3\n");
    for places in (1..45).chain(759..769).chain([3_600, 3_700, 40_000]) {
        let text = printed(&[&places.to_string(), "--check"]);
        assert!(text == format!("{}\n", &expected[..places + 2]), "{places} places");
    }
}

#[test]
fn a_million_places_pass_the_check() {
    let text = printed(&["1000000", "--check"]);
    assert!(text.len() == 1_000_003 && text.ends_with("5779458151\n"));
}

#[test]
fn bad_counts_are_refused() {
    for count in ["-1", "ten", "1.5", "", "100000000001", "99999999999999999999999"] {
        let output = pi(&[count]);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{count}");
        assert!(String::from_utf8(output.stderr).unwrap().contains("<PLACES>"), "{count}");
    }
}

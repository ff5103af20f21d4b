//! Radix conversion and decimal products against num-bigint, and bigmul's file reader.

#![no_main]

mod files;

// bigmul is a binary, so its reader and what that needs are compiled in.
#[allow(dead_code)]
#[path = "../../../examples/bigmul/src"]
mod bigmul {
    pub mod descriptor;
    pub mod error;
    pub mod input;
    pub mod memory;
    pub mod number;
}

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use ntt::{Engine, Error};
use ntt_fuzz::{Recipe, Settings, big};
use num_bigint::BigUint;

use bigmul::{descriptor, error, input, memory, number};

const MAX_DIGITS: usize = 40_000;
const MAX_LIMBS: usize = 2_000;

#[derive(Arbitrary, Debug)]
enum Case {
    Parse(Settings, Radix, Text),
    Print(Settings, Radix, Recipe),
    MulDecimal(Settings, Text, Text),
    SavedNumber(files::Style, Recipe),
    AnyFile { join_lines: bool, bytes: Vec<u8> },
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Radix {
    Valid(u8),
    Any(u32),
}

impl Radix {
    fn value(self) -> u32 {
        match self {
            Self::Valid(index) => 2 + u32::from(index) % 35,
            Self::Any(radix) => radix,
        }
    }
}

/// Runs of digits, with any text let into them.
#[derive(Arbitrary, Debug)]
struct Text {
    upper_case: bool,
    digits: Recipe,
    insertion: Option<(u16, String)>,
}

impl Text {
    fn expand(&self, radix: u32) -> String {
        let mut text = digits(&self.digits, radix.clamp(2, 36));
        if self.upper_case {
            text.make_ascii_uppercase();
        }
        if let Some((position, insertion)) = &self.insertion {
            text.insert_str(usize::from(*position) % (text.len() + 1), insertion);
        }
        text
    }
}

fn digits(recipe: &Recipe, radix: u32) -> String {
    let words = recipe.expand(MAX_DIGITS, u64::from(radix) - 1);
    let digit = |word| char::from_digit((word % u64::from(radix)) as u32, radix);
    words.into_iter().filter_map(digit).collect()
}

fuzz_target!(|case: Case| match case {
    Case::Parse(settings, radix, text) => {
        check_parse(&settings.engine(), &text.expand(radix.value()), radix.value());
    }
    Case::Print(settings, radix, limbs) => {
        check_print(&settings.engine(), &limbs.expand(MAX_LIMBS, u64::MAX), radix.value());
    }
    Case::MulDecimal(settings, a, b) => {
        check_product(&settings.engine(), &a.expand(10), &b.expand(10));
    }
    Case::SavedNumber(style, recipe) => files::check_saved(&style, &recipe),
    Case::AnyFile { join_lines, bytes } => files::check_any(&bytes, join_lines),
});

fn check_parse(engine: &Engine, text: &str, radix: u32) {
    let expected = parse(text, radix).map(|number| number.to_u64_digits());
    assert_eq!(engine.from_str_radix(text, radix), expected);
}

fn check_print(engine: &Engine, limbs: &[u64], radix: u32) {
    let expected = check_radix(radix).map(|()| big(limbs).to_str_radix(radix));
    assert_eq!(engine.to_str_radix(limbs, radix), expected);
}

fn check_product(engine: &Engine, a: &str, b: &str) {
    let result = engine.mul_decimal(a, b);
    match (parse(a, 10), parse(b, 10)) {
        (Ok(a), Ok(b)) => assert_eq!(result, Ok((a * b).to_string())),
        (a, b) => {
            let error = Some(result.expect_err("an operand is no number"));
            assert!(error == a.err() || error == b.err(), "wrong cause: {error:?}");
        }
    }
}

/// num-bigint's parser, less the signs and underscores that it allows.
fn parse(text: &str, radix: u32) -> ntt::Result<BigUint> {
    check_radix(radix)?;
    match text.char_indices().find(|(_, found)| !found.is_digit(radix)) {
        Some((position, found)) => Err(Error::InvalidDigit { position, found, radix }),
        None => BigUint::parse_bytes(text.as_bytes(), radix).ok_or(Error::NoDigits),
    }
}

fn check_radix(radix: u32) -> ntt::Result<()> {
    match radix {
        2..=36 => Ok(()),
        _ => Err(Error::InvalidRadix { radix }),
    }
}

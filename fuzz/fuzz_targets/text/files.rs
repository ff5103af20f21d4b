//! bigmul's reader: it accepts each way of saving a number, and never makes up or drops a digit.

use std::ffi::OsString;
use std::io::Write;

use arbitrary::Arbitrary;
use ntt_fuzz::{Recipe, pick};

use crate::number::Number;
use crate::{digits, error, input};

/// A way of saving a number that the reader must accept.
#[derive(Arbitrary, Debug)]
pub struct Style {
    encoding: Encoding,
    hex: bool,
    sign: u8,
    separator: u8,
    padding: [u8; 2],
}

#[derive(Arbitrary, Debug)]
enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    fn encode(&self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => marked.into(),
            Self::Utf16Little => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

pub fn check_saved(style: &Style, recipe: &Recipe) {
    let (radix, prefix, separators): (_, _, &[&str]) = match style.hex {
        true => (16, "0x", &["", "_", "\\\n"]),
        false => (10, "", &["", "_", ",", " ", "\u{a0}", "\\\n", "\\\r\n"]),
    };
    // Not led by a zero: 0,123 could be a fraction.
    let digits = format!("1{}", digits(recipe, radix));
    let groups: Vec<&[u8]> = digits.as_bytes().rchunks(3).rev().collect();
    let body = groups.join(pick(separators, style.separator).as_bytes());
    let body = String::from_utf8(body).expect("whole characters");
    let sign = pick(&["", "+", "-", "\u{2212}"], style.sign);
    let [before, after] =
        style.padding.map(|index| pick(&["", " ", "\n", "\r\n\r\n", "\t"], index));
    let text = format!("{before}{sign}{prefix}{body}{after}");

    let number =
        read(&style.encoding.encode(&text), false).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(number.negative, !matches!(sign, "" | "+"));
    assert_eq!((number.radix as u32, number.digits), (radix, digits));
}

pub fn check_any(bytes: &[u8], join_lines: bool) {
    let number = match read(bytes, join_lines) {
        Ok(number) => number,
        Err(refusal) => {
            let message = error::escape(&refusal.to_string());
            return assert!(!message.contains(char::is_control), "{message:?}");
        }
    };
    // Other encodings are left to `check_saved`.
    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) else {
        return;
    };
    let is_hex = text.contains(['x', 'X']);
    // Hangul's fillers are letters, but invisible.
    let visible = text.replace(['\u{115f}', '\u{1160}', '\u{3164}', '\u{ffa0}'], "");
    let written: String = visible.chars().filter(|&c| c.is_alphanumeric() || c == '.').collect();
    let significant = written[if is_hex { 2 } else { 0 }..].trim_start_matches('0');
    assert_eq!(number.radix as u32, if is_hex { 16 } else { 10 });
    assert_eq!(number.digits.trim_start_matches('0'), significant);
    assert_eq!(number.negative, text.contains(['-', '\u{2212}', '\u{2013}']));
}

fn read(bytes: &[u8], join_lines: bool) -> error::Result<Number> {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file");
    file.write_all(bytes).expect("room for the file");
    let mut operand = OsString::from("@");
    operand.push(file.path());
    Ok(input::operands(&[operand], join_lines)?.remove(0))
}

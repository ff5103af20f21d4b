//! Decimal or hexadecimal factors of a product in the same radix, which needs no conversion.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use ntt::disk::Format;

use super::{Factor, OnDisk, Spool};
use crate::error::{Error, Result};
use crate::input;
use crate::number::{Number, Radix};
use crate::output::Output;
use crate::stats::Stats;

/// How far into each end of a file its first and last digit are looked for.
const END_BYTES: u64 = 4096;

pub fn format(radix: Radix) -> Format {
    if radix == Radix::Hex { Format::Hex } else { Format::Decimal }
}

/// Prints the product of the command line's operands. `refusal` is the error for a pipe that turns
/// out to be in another radix.
pub fn print_product(
    mut disk: OnDisk,
    mut stats: Stats,
    output: Output,
    refusal: Error,
) -> Result<()> {
    let (words, radix) = (&disk.args.operands, disk.args.radix());
    let (folder, join_lines) = (disk.folder, disk.args.join_lines);
    let parse = |index: usize| {
        let spool = folder.spool(&format!("the copy of operand {}", index + 1))?;
        let number: Number<Spool> = input::operand(words, index, join_lines, spool)?;
        let Number { negative, radix, digits } = number;
        Ok::<_, Error>(Number { negative, radix, digits: digits.finish()? })
    };
    let (mut signs, mut factors) = (Vec::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        let number = in_place(word).map_or_else(|| parse(index), Ok)?;
        if number.radix != radix {
            return Err(refusal);
        }
        signs.push(number.negative);
        factors.push(number.digits);
    }
    disk.plan(&Vec::from_iter(factors.iter().map(Factor::len)), &stats)?;

    let product = loop {
        match disk.multiply(&factors, &mut stats, &output) {
            // There is more than digits between the ends: groups, say, or a fault to be explained.
            Err(Error::Library(ntt::Error::Io {
                kind: io::ErrorKind::InvalidData, path, ..
            })) if factors.iter().any(|factor| path == Path::new(&factor.name)) => {
                for (index, factor) in factors.iter_mut().enumerate() {
                    if path == Path::new(&factor.name) {
                        *factor = parse(index)?.digits;
                    }
                }
            }
            result => break result?,
        }
    };
    let mut only_digit = Vec::new();
    if product.bytes() == 1 {
        product.write_to(&mut only_digit, "a digit")?;
    }
    let negative = only_digit != b"0" && signs.into_iter().fold(false, |a, b| a ^ b);
    let prefix = Number { negative, radix, digits: String::new() }.to_string();
    disk.deliver(product, [&prefix, "\n"], stats, output)
}

/// A regular file whose ends are those of plain digits in ASCII, and which so needs no copy.
fn in_place(word: &OsStr) -> Option<Number<Factor>> {
    let path = input::regular_file(word)?;
    let mut file = File::open(path).ok()?;
    let len = file.metadata().ok()?.len();
    let mut ends = [0, len.saturating_sub(END_BYTES)].into_iter().map(|start| {
        let mut bytes = vec![0; len.min(END_BYTES) as usize];
        file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        Some(bytes)
    });
    let Number { negative, radix, digits } = between(&ends.next()??, &ends.next()??, len)?;
    let digits = Factor { name: path.display().to_string(), file, bytes: digits };
    Some(Number { negative, radix, digits })
}

/// Where the digits lie in a file of `len` bytes that begins with `head` and ends with `tail`.
fn between(head: &[u8], tail: &[u8], len: u64) -> Option<Number<Range<u64>>> {
    let rest = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    let (negative, rest) = match rest {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, rest),
    };
    let (radix, rest) = match rest {
        [b'0', b'x' | b'X', rest @ ..] => (Radix::Hex, rest),
        _ => (Radix::Decimal, rest),
    };
    let run = rest.trim_ascii_end();
    let is_plain =
        !run.is_empty() && run.iter().all(|&byte| char::from(byte).is_digit(radix as u32));
    let end = len - (tail.len() - tail.trim_ascii_end().len()) as u64;
    is_plain.then(|| Number { negative, radix, digits: (head.len() - rest.len()) as u64..end })
}

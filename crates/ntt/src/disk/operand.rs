//! How an integer lies in a file, and reading any stretch of it as words.

use crate::bigint::radix::digits::decimal_word;
use crate::runtime::memory;
use crate::stages::{Digit, Size};
use crate::storage::file::{self, Action, File, attempt};
use crate::{Error, Result};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

/// Words of text that are read and parsed at once.
const TEXT_WORDS: usize = 1 << 12;

/// How the operands and the product are written. All are unsigned. An operand may have high zeros,
/// or be empty, which is zero; the product has no high zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Little-endian limbs of eight bytes. A product of zero is empty.
    Limbs,
    /// Little-endian bytes, of any number. A product of zero is empty.
    Bytes,
    /// ASCII decimal digits and nothing else, the highest first. A product of zero is `0`.
    Decimal,
    /// ASCII hexadecimal digits and nothing else, the highest first. The operands are in either case, and the product in lower case.
    Hex,
}

impl Format {
    /// The lengths of two operands whose files have these many `bytes`.
    pub(super) fn size(self, bytes: [u64; 2]) -> Size {
        match self {
            Self::Limbs | Self::Bytes => Size::Limbs(bytes.map(|bytes| bytes.div_ceil(8))),
            Self::Hex => Size::Limbs(bytes.map(|bytes| bytes.div_ceil(16))),
            Self::Decimal => Size::Decimal(bytes),
        }
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Decimal | Self::Hex)
    }

    /// The bytes that one word takes in a file.
    pub(super) fn word_bytes(self, digit: Digit) -> usize {
        match (self, digit) {
            (Self::Decimal, Digit::Decimal(digits)) => digits as usize,
            (Self::Hex, _) => 16,
            _ => 8,
        }
    }
}

/// An integer in a regular file, which is only ever read.
pub struct Operand {
    pub(super) file: File,
    bytes: Range<u64>,
}

impl Operand {
    /// All of the file at `path`.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io) if it cannot be opened, or is no regular file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        attempt(Action::Open, path, || {
            // Opening a FIFO would wait for its writer.
            if !fs::metadata(path)?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let file = fs::File::open(path)?;
            let len = file.metadata()?.len();
            Ok(Self::part_of(file, 0..len, path))
        })
    }

    /// Some `bytes` of an open file, which errors call `name`.
    pub fn part_of(file: fs::File, bytes: Range<u64>, name: impl Into<PathBuf>) -> Self {
        file::expect_scattered_reads(&file);
        Self::new(File::new(file, name.into()), bytes)
    }

    pub(super) fn new(file: File, bytes: Range<u64>) -> Self {
        Self { file, bytes: bytes.start.min(bytes.end)..bytes.end }
    }

    pub(super) fn len(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }

    pub(super) fn check_len(&self, format: Format) -> Result<()> {
        if format == Format::Limbs && !self.len().is_multiple_of(8) {
            return Err(self.invalid(format!("its {} bytes are not whole limbs of 8", self.len())));
        }
        Ok(())
    }

    /// Fills `words` from word `first` on. The integer continues with zeros.
    pub(super) fn read(
        &self,
        format: Format,
        digit: Digit,
        words: &mut [u64],
        first: usize,
    ) -> Result<()> {
        let width = format.word_bytes(digit);
        let skipped = self.len().min(first as u64 * width as u64);
        let len = (self.len() - skipped).min(words.len() as u64 * width as u64) as usize;
        let (words, zeros) = words.split_at_mut(len.div_ceil(width));
        zeros.fill(0);
        if format.is_text() {
            return self.read_text(format, width, words, self.bytes.end - skipped);
        }
        if let Some(top) = words.last_mut() {
            *top = 0;
            self.file
                .read(&mut bytemuck::cast_slice_mut(words)[..len], self.bytes.start + skipped)?;
        }
        words.iter_mut().for_each(|word| *word = u64::from_le(*word));
        Ok(())
    }

    /// Fills `words` from text, backwards from byte `end` of the file. Each word has `width` digits.
    fn read_text(
        &self,
        format: Format,
        width: usize,
        words: &mut [u64],
        mut end: u64,
    ) -> Result<()> {
        let mut text = memory::zeroed::<u8>(words.len().min(TEXT_WORDS) * width)?;
        for words in words.chunks_mut(TEXT_WORDS) {
            let start = end.saturating_sub((words.len() * width) as u64).max(self.bytes.start);
            let text = &mut text[..(end - start) as usize];
            self.file.read(text, start)?;
            let (stray, radix) = if format == Format::Hex {
                (parse(words, text, width, u8::is_ascii_hexdigit, hex_word), "hexadecimal")
            } else {
                (parse(words, text, width, u8::is_ascii_digit, decimal_word), "decimal")
            };
            if let Some(index) = stray {
                let (found, at) = (text[index].escape_ascii(), start + index as u64);
                return Err(self.invalid(format!("'{found}' at byte {at} is not a {radix} digit")));
            }
            end = start;
        }
        Ok(())
    }

    fn invalid(&self, cause: String) -> Error {
        let cause = io::Error::new(io::ErrorKind::InvalidData, cause);
        file::failure(&Action::Read(self.bytes.clone()), &self.file.path, &cause)
    }
}

impl fmt::Debug for Operand {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut operand = formatter.debug_struct("Operand");
        operand.field("name", &self.file.path).field("bytes", &self.bytes).finish()
    }
}

/// Fills `words` from the end of `text`. Returns the index of the first byte that is no digit, if any is.
fn parse(
    words: &mut [u64],
    text: &[u8],
    width: usize,
    is_digit: impl Fn(&u8) -> bool,
    word: impl Fn(&[u8]) -> u64,
) -> Option<usize> {
    // With no early exit, this vectorises.
    if !text.iter().fold(true, |all, byte| all & is_digit(byte)) {
        return text.iter().position(|byte| !is_digit(byte));
    }
    words.iter_mut().zip(text.rchunks(width)).for_each(|(slot, digits)| *slot = word(digits));
    None
}

/// The value of at most 16 hexadecimal digits, eight at a time.
fn hex_word(digits: &[u8]) -> u64 {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let eight = |digits: [u8; 8]| {
        let text = u64::from_be_bytes(digits);
        // Letters have bit 6 set, and `a` and `A` end in 1.
        let ones = (text & (0xf * ONES)) + 9 * (text >> 6 & ONES);
        let pairs = (ones | ones >> 4) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs | pairs >> 8) & 0x0000_ffff_0000_ffff;
        (fours | fours >> 16) & 0xffff_ffff
    };
    let (head, groups) = digits.as_rchunks();
    let head = head.iter().fold(0, |word, &digit| word << 4 | eight([digit; 8]) & 0xf);
    groups.iter().fold(head, |word, &group| word << 32 | eight(group))
}

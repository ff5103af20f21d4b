//! A product that has passed its check, and its way out of the scratch folder.

use super::Format;
use super::draft::Draft;
use super::overlap::Arena;
use super::plan::PAGE_WORDS;
use super::scan::Summary;
use super::scratch::Scratch;
use crate::bigint::radix::digits::write_decimal_word;
use crate::runtime::memory;
use crate::stages::Digit;
use crate::storage::file::{self, Action, File};
use crate::{Error, Result};
use std::path::Path;
use std::{fmt, io};

/// The most words that are read and printed at once.
const CHUNK_WORDS: usize = 1 << 19;

/// A product that has passed its check, and still lies in the locked scratch folder.
///
/// If it is dropped, it stays there: the same job then only checks it again.
#[must_use = "the product is still in the scratch folder"]
pub struct Verified {
    scratch: Scratch,
    file: File,
    format: Format,
    digit: Digit,
    /// The product's bytes in its format.
    len: u64,
    /// Of the other files.
    traffic: [u64; 2],
    chunk_words: usize,
}

impl Verified {
    /// `arena_words` is the memory that it may use.
    pub(super) fn new(
        scratch: Scratch,
        file: File,
        (format, digit): (Format, Digit),
        Summary { words, top, .. }: Summary,
        traffic: [u64; 2],
        arena_words: usize,
    ) -> Result<Self> {
        let top_bytes = match format {
            Format::Limbs => top.checked_ilog2().map_or(0, |_| 8),
            Format::Bytes => top.checked_ilog2().map_or(0, |log| log / 8 + 1),
            Format::Decimal => top.max(1).ilog10() + 1,
            Format::Hex => top.max(1).ilog2() / 4 + 1,
        };
        let len =
            words.saturating_sub(1) as u64 * format.word_bytes(digit) as u64 + u64::from(top_bytes);
        file.resize(if format.is_text() { 8 * words.max(1) as u64 } else { len })?;
        file.sync()?;
        let chunk_words =
            (arena_words / 4).clamp(PAGE_WORDS, CHUNK_WORDS) / PAGE_WORDS * PAGE_WORDS;
        Ok(Self { scratch, file, format, digit, len, traffic, chunk_words })
    }

    /// The bytes of the product, in the job's format.
    pub fn bytes(&self) -> u64 {
        self.len
    }

    /// The bytes that this run has read from files so far, and those that it has written to the
    /// scratch folder, checkpoints aside.
    pub fn bytes_moved(&self) -> (u64, u64) {
        let [read, written] = self.file.traffic();
        (self.traffic[0] + read, self.traffic[1] + written)
    }

    /// The synced file that holds the product, if its format is limbs or bytes. It may be renamed.
    pub fn path(&self) -> Option<&Path> {
        (!self.format.is_text()).then_some(&self.file.path)
    }

    /// Writes the product to `out`, which errors call `name`.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io) or [`OutOfMemory`](Error::OutOfMemory).
    pub fn write_to(&self, out: &mut dyn io::Write, name: impl AsRef<Path>) -> Result<()> {
        let failed = |cause| file::failure(&Action::Write(0..self.len), name.as_ref(), &cause);
        self.in_chunks(&mut |bytes, _| out.write_all(bytes).map_err(failed))
    }

    /// Gives the product the name `path`, whole or not at all, and clears the scratch folder. An
    /// existing file hands on its permissions, and a symbolic link is followed.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io) or [`OutOfMemory`](Error::OutOfMemory).
    pub fn save(self, path: &Path) -> Result<()> {
        let draft = Draft::beside(path, &self.scratch)?;
        match self.path().map(|_| draft.publish(&self.file)) {
            None | Some(Err(Error::Io { kind: io::ErrorKind::CrossesDevices, .. })) => {
                let copy = draft.create()?;
                self.in_chunks(&mut |bytes, position| {
                    copy.write(bytes, position).and_then(|()| copy.evict())
                })?;
                copy.sync()?;
                draft.publish(&copy)?;
            }
            Some(result) => result?,
        }
        drop(draft);
        self.remove()
    }

    /// Clears the scratch folder, and so gives up the product if it is still there.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io).
    pub fn remove(self) -> Result<()> {
        self.scratch.clear()
    }

    /// Hands `take` the product's bytes in order, with their position.
    fn in_chunks(&self, take: &mut dyn FnMut(&[u8], u64) -> Result<()>) -> Result<()> {
        let (width, mut arena) =
            (self.format.word_bytes(self.digit), Arena::new(self.chunk_words)?);
        if !self.format.is_text() {
            let buffer: &mut [u8] = bytemuck::cast_slice_mut(arena.words());
            return (0..self.len).step_by(buffer.len()).try_for_each(|position| {
                let len = (self.len - position).min(buffer.len() as u64) as usize;
                self.file.read(&mut buffer[..len], position)?;
                self.file.evict()?;
                take(&buffer[..len], position)
            });
        }
        let mut text = memory::zeroed::<u8>(self.chunk_words * width)?;
        let count = self.len.div_ceil(width as u64) as usize;
        (0..count).step_by(self.chunk_words).rev().try_for_each(|first| {
            let words = &mut arena.words()[..self.chunk_words.min(count - first)];
            self.file.read_words(words, first)?;
            self.file.evict()?;
            let text = &mut text[..words.len() * width];
            for (&word, digits) in words.iter().zip(text.rchunks_exact_mut(width)) {
                if self.format == Format::Hex {
                    write_hex_word(word, digits)
                } else {
                    write_decimal_word(word, digits)
                }
            }
            // Only the highest chunk has leading zeros to skip.
            let end = self.len - first as u64 * width as u64;
            let len = end.min(text.len() as u64);
            take(&text[text.len() - len as usize..], end - len)
        })
    }
}

impl fmt::Debug for Verified {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Verified").field("bytes", &self.len).finish_non_exhaustive()
    }
}

fn write_hex_word(word: u64, digits: &mut [u8]) {
    let digit = |value: u8| if value < 10 { b'0' + value } else { b'a' + value - 10 };
    digits.copy_from_slice(
        word.to_be_bytes().map(|byte| [digit(byte >> 4), digit(byte & 15)]).as_flattened(),
    );
}

//! A product that has passed its check, and its way out of the scratch folder.

use super::Format;
use super::overlap::Arena;
use super::plan::PAGE_WORDS;
use super::scan::Summary;
use super::scratch::ScratchFolder;
use crate::bigint::radix::digits::write_decimal_word;
use crate::runtime::memory;
use crate::stages::{Digit, Fingerprint};
use crate::storage::file::{self, Action, Durability, File, Traffic};
use crate::{Error, Result};
use std::path::Path;
use std::{fmt, io};

/// The most words that are read and printed at once.
const CHUNK_WORDS: usize = 1 << 19;

/// Takes some bytes of the product, and their position in it.
type Take<'a> = dyn FnMut(&[u8], u64) -> Result<()> + 'a;

/// A product that has passed its check, and still lies in the scratch folder.
///
/// If it is dropped, it stays there: the same job then only checks it again.
#[must_use = "the product is still in the scratch folder"]
pub struct Verified {
    scratch: ScratchFolder,
    file: File,
    format: Format,
    digit: Digit,
    fingerprint: Fingerprint,
    /// The product's bytes in its format.
    len: u64,
    /// The traffic of the operands and of the residues.
    traffic: Traffic,
    chunk_words: usize,
}

impl Verified {
    /// Cuts `file` to the length of the product, and syncs it. Copying may take `arena_words` of memory.
    pub(super) fn new(
        scratch: ScratchFolder,
        file: File,
        (format, digit): (Format, Digit),
        Summary { fingerprint, words, top, .. }: Summary,
        traffic: Traffic,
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
        Ok(Self { scratch, file, format, digit, fingerprint, len, traffic, chunk_words })
    }

    /// The bytes of the product, in the job's format.
    pub fn bytes(&self) -> u64 {
        self.len
    }

    /// The bytes that this run has read from files so far, and those that it has written to the
    /// scratch folder, checkpoints aside.
    pub fn bytes_moved(&self) -> (u64, u64) {
        let Traffic { read, written } = self.traffic + self.file.traffic();
        (read, written)
    }

    /// The synced file that holds the product, which may be renamed. Returns `None` if the format is
    /// text, or if the scratch folder is not [locked](super::Job::is_locked).
    pub fn path(&self) -> Option<&Path> {
        (!self.format.is_text() && self.scratch.is_locked).then_some(&self.file.path)
    }

    /// Writes the product to `out`, which errors call `name`.
    ///
    /// # Errors
    ///
    /// [`Io`](Error::Io) or [`OutOfMemory`](Error::OutOfMemory). After the last byte,
    /// [`FailedCheck`](Error::FailedCheck) if the scratch file has changed since its check.
    pub fn write_to(&self, out: &mut dyn io::Write, name: impl AsRef<Path>) -> Result<()> {
        let failed = |cause| file::failure(&Action::Write(0..self.len), name.as_ref(), &cause);
        self.in_chunks(&mut |bytes, _| out.write_all(bytes).map_err(failed))
    }

    /// Gives the product the name `path`, whole or not at all, and clears the scratch folder. A
    /// symbolic link is followed. An existing file hands on its permissions, and on Linux its access
    /// control list; its owner, group and extended attributes too, where the system allows.
    ///
    /// # Errors
    ///
    /// Those of [`write_to`](Self::write_to).
    pub fn save(self, path: &Path) -> Result<()> {
        let destination = self.scratch.destination(path)?;
        let failed = |cause| file::failure(&Action::Rename, destination.path(), &cause);
        if !self.path().map_or(Ok(false), |own| destination.take_over(own)).map_err(failed)? {
            let draft = self.scratch.draft(&destination).map_err(failed)?;
            let copy = File::own(draft.path().into())?;
            self.in_chunks(&mut |bytes, position| {
                copy.write(bytes, position).and_then(|()| copy.evict())
            })?;
            draft.publish(Durability::Synced).map_err(failed)?;
        }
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

    /// Hands `take` the product's bytes in order, with their position, and checks them on the way.
    fn in_chunks(&self, take: &mut Take) -> Result<()> {
        let mut arena = Arena::new(self.chunk_words)?;
        let copy = if self.format.is_text() { Self::print } else { Self::copy };
        let copied = copy(self, &mut arena.words()[..self.chunk_words], take)?;
        if copied == self.fingerprint { Ok(()) } else { Err(Error::FailedCheck) }
    }

    /// Hands on the file's own bytes, from the lowest up. Returns their fingerprint.
    fn copy(&self, buffer: &mut [u64], take: &mut Take) -> Result<Fingerprint> {
        let (mut fingerprint, chunk_bytes) = (Fingerprint::default(), size_of_val(buffer));
        for position in (0..self.len).step_by(chunk_bytes) {
            let len = (self.len - position).min(chunk_bytes as u64) as usize;
            let words = &mut buffer[..len.div_ceil(8)];
            let (bytes, padding) = bytemuck::cast_slice_mut(words).split_at_mut(len);
            padding.fill(0);
            self.file.read(bytes, position)?;
            self.file.evict()?;
            take(bytes, position)?;
            words.iter_mut().for_each(|word| *word = u64::from_le(*word));
            fingerprint = fingerprint + Fingerprint::of(self.digit, words, (position / 8) as usize);
        }
        Ok(fingerprint)
    }

    /// Hands on the digits of the file's words, from the highest down. Returns their fingerprint.
    fn print(&self, buffer: &mut [u64], take: &mut Take) -> Result<Fingerprint> {
        let (mut fingerprint, width) = (Fingerprint::default(), self.format.word_bytes(self.digit));
        let mut text = memory::zeroed::<u8>(buffer.len() * width)?;
        let count = self.len.div_ceil(width as u64) as usize;
        for first in (0..count).step_by(self.chunk_words).rev() {
            let words = &mut buffer[..self.chunk_words.min(count - first)];
            self.file.read_words(words, first)?;
            self.file.evict()?;
            fingerprint = fingerprint + Fingerprint::of(self.digit, words, first);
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
            take(&text[text.len() - len as usize..], end - len)?;
        }
        Ok(fingerprint)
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

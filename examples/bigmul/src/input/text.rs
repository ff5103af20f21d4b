//! A cursor over text that is decoded a chunk at a time, so that junk is met before more is read.

use std::io::Read;

use super::Fault;
use super::decode::{MAX_DECODED_BYTES, Source};
use crate::error::{Error, Result};
use crate::memory;
use crate::number::Radix;

/// Counted from 1, columns in characters.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub line: u64,
    pub column: u64,
}

pub struct Text {
    name: String,
    /// `None` once everything has been decoded.
    source: Option<Source>,
    chunk: String,
    offset: usize,
    after_carriage_return: bool,
    pub position: Position,
    /// The size of the input in bytes, or 0 if unknown.
    pub size_hint: usize,
}

impl Text {
    pub fn literal(name: String, content: &str) -> Result<Self> {
        let mut chunk = String::new();
        memory::reserve_text(&mut chunk, content.len())?;
        chunk.push_str(content);
        Ok(Self {
            name,
            source: None,
            chunk,
            offset: 0,
            after_carriage_return: false,
            position: Position { line: 1, column: 1 },
            size_hint: content.len(),
        })
    }

    pub fn stream(name: String, reader: impl Read + 'static, size_hint: usize) -> Result<Self> {
        let mut text = Self::literal(name, "")?;
        text.size_hint = size_hint;
        text.source = Some(Source::new(reader)?);
        memory::reserve_text(&mut text.chunk, MAX_DECODED_BYTES)?;
        Ok(text)
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<char>> {
        while self.offset == self.chunk.len() && self.source.is_some() {
            self.refill()?;
        }
        Ok(self.chunk[self.offset..].chars().next())
    }

    /// What has been decoded and not yet taken.
    pub fn ahead(&self) -> &str {
        &self.chunk[self.offset..]
    }

    /// Takes the next character if it is wanted.
    pub fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Result<Option<char>> {
        let Some(character) = self.peek()?.filter(|&c| wanted(c)) else {
            return Ok(None);
        };
        self.offset += character.len_utf8();
        let Position { line, column } = &mut self.position;
        match character {
            '\n' if self.after_carriage_return => {}
            '\n' | '\r' => (*line, *column) = (*line + 1, 1),
            _ => *column += 1,
        }
        self.after_carriage_return = character == '\r';
        Ok(Some(character))
    }

    pub fn skip_while(&mut self, wanted: impl Fn(char) -> bool) -> Result<()> {
        while self.next_if(&wanted)?.is_some() {}
        Ok(())
    }

    /// Takes the digits that come next, as far as the end of the chunk. Empty if there are none.
    pub fn next_digits(&mut self, radix: Radix) -> Result<&str> {
        self.peek()?;
        let rest = &self.chunk[self.offset..];
        let len = match radix {
            Radix::Decimal => prefix_len(rest.as_bytes(), u8::is_ascii_digit),
            Radix::Hex => prefix_len(rest.as_bytes(), u8::is_ascii_hexdigit),
        };
        self.offset += len;
        self.position.column += len as u64;
        self.after_carriage_return &= len == 0;
        Ok(&rest[..len])
    }

    pub fn refuse(&self, fault: Fault) -> Error {
        self.refuse_at(self.position, fault)
    }

    pub fn refuse_at(&self, at: Position, fault: Fault) -> Error {
        let name = self.name.clone();
        Error::Syntax { name, at, fault }
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.chunk.clear();
        self.offset = 0;
        if let Some(source) = &mut self.source {
            let ended = source.decode_into(&mut self.chunk).map_err(|source| {
                let name = self.name.clone();
                Error::Read { name, source }
            })?;
            if ended {
                self.source = None;
            }
        }
        Ok(())
    }
}

/// Counts the leading bytes that are wanted. A block has no early exit, so that it vectorises.
fn prefix_len(bytes: &[u8], wanted: impl Fn(&u8) -> bool) -> usize {
    const BLOCK: usize = 64;
    let all_wanted = |block: &&[u8; BLOCK]| block.iter().fold(true, |all, byte| all & wanted(byte));
    let (blocks, _) = bytes.as_chunks();
    let start = BLOCK * blocks.iter().take_while(all_wanted).count();
    start + bytes[start..].iter().take_while(|byte| wanted(byte)).count()
}

//! Bytes to text, in whichever encoding they were saved.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Result;

/// Small enough that a chunk stays in cache while it is decoded, checked and copied.
const CHUNK_BYTES: usize = 64 << 10;

/// A byte decodes to at most three, and the previous read may have left a few over.
pub const MAX_DECODED_BYTES: usize = 3 * (CHUNK_BYTES + 8);

pub struct Source {
    reader: Box<dyn Read>,
    bytes: Vec<u8>,
    /// `None` until the first bytes have shown the encoding.
    decoder: Option<Decoder>,
}

impl Source {
    pub fn new(reader: impl Read + 'static) -> Result<Self> {
        Ok(Self {
            reader: Box::new(reader),
            bytes: ntt::internal::zeroed(CHUNK_BYTES)?,
            decoder: None,
        })
    }

    /// Decodes what one read gives, malformed bytes as U+FFFD. Returns whether the input ended.
    pub fn decode_into(&mut self, chunk: &mut String) -> io::Result<bool> {
        let mut len = self.read_at(0)?;
        if len == 1 && self.decoder.is_none() {
            // It takes two bytes to tell the encoding.
            len += self.read_at(1)?;
        }
        let (bytes, ended) = (&self.bytes[..len], len == 0);
        // The decoder drops a byte-order mark, and follows it rather than the guess.
        let decoder = self.decoder.get_or_insert_with(|| guess_encoding(bytes).new_decoder());
        let (_, decoded, _) = decoder.decode_to_string(bytes, chunk, ended);
        assert_eq!(decoded, len, "the chunk has room for any read");
        Ok(ended)
    }

    fn read_at(&mut self, start: usize) -> io::Result<usize> {
        loop {
            match self.reader.read(&mut self.bytes[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

/// A zero byte gives UTF-16 away: in the first character, or in the second after a dash or mark.
fn guess_encoding(start: &[u8]) -> &'static Encoding {
    match start {
        [1..=0xff, 0, ..] | [_, 0x20..=0x22, _, 0, ..] => UTF_16LE,
        [0, 1..=0xff, ..] | [0x20..=0x22, _, 0, _, ..] => UTF_16BE,
        // A lone 0xA0 is the no-break space of every Windows and ISO 8859 code page.
        _ if start.iter().find(|byte| !byte.is_ascii()) == Some(&0xa0) => WINDOWS_1252,
        _ => UTF_8,
    }
}

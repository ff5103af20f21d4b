//! What can go wrong, in the words that the user reads.

use std::io;
use std::path::PathBuf;

use crate::input::{Fault, Position};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{name}: line {}, column {}: {fault}", at.line, at.column)]
    Syntax { name: String, at: Position, fault: Fault },
    #[error("{0} is not a number; to read that file, write @{0}")]
    BareFileName(String),
    #[error("@ must be followed by a file name, with no space between")]
    NoFileName,
    #[error("{0} is not a file: with --raw, each operand is @FILE")]
    NotRaw(String),
    #[error("@- is standard input, which can be read only once")]
    StdinTwice,
    #[error("cannot read {name}: {source}")]
    Read { name: String, source: io::Error },
    #[error("cannot write {name}: {source}")]
    Write { name: String, source: io::Error },
    #[error("cannot set up the threads: {0}")]
    Pool(#[from] rayon::ThreadPoolBuildError),
    #[error("verification failed: the product is wrong modulo {prime} and was not written")]
    WrongProduct { prime: u64 },
    #[error(transparent)]
    Library(#[from] ntt::Error),
    #[error("out of memory: cannot allocate {bytes} bytes")]
    OutOfMemory { bytes: u128 },
    #[error(
        "this product needs {} MiB of memory, but the limit leaves {} MiB",
        needed.div_ceil(1 << 20),
        room >> 20
    )]
    OverBudget { needed: u64, room: u64 },
    #[error(
        "this product needs {} MiB of memory on disk, but the limit leaves {} MiB; a checkpoint needs as much as it was made with",
        needed.div_ceil(1 << 20),
        room >> 20
    )]
    DiskOverBudget { needed: u64, room: u64 },
    #[error(
        "this product needs {} MiB of memory, as its scratch folder {} is in memory too, but the limit leaves {} MiB; name a folder on a disk with --scratch",
        needed.div_ceil(1 << 20),
        folder.display(),
        room >> 20
    )]
    ScratchOverBudget { folder: PathBuf, needed: u64, room: u64 },
    #[error(
        "the input goes on past {digits} digits, too many for the {} MiB of memory that the limit leaves",
        room >> 20
    )]
    InputOverBudget { digits: u64, room: u64 },
}

impl Error {
    /// Whether the reader of the output has left, as `head` does.
    pub fn is_closed_pipe(&self) -> bool {
        match self {
            Self::Write { source, .. } => source.kind() == io::ErrorKind::BrokenPipe,
            Self::Library(ntt::Error::Io { kind, .. }) => *kind == io::ErrorKind::BrokenPipe,
            _ => false,
        }
    }
}

/// Spells out control and invisible characters, which a terminal would obey or hide.
pub fn escape(message: &str) -> String {
    let mut escaped = String::new();
    for character in message.chars() {
        match character {
            '\\' | '\'' | '"' => escaped.push(character),
            _ => escaped.extend(character.escape_debug()),
        }
    }
    escaped
}

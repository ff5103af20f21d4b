//! Nameless files in the scratch folder, for factors that the library cannot read where they are.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ntt::internal::files;

use super::Factor;
use super::folder::cannot_write;
use crate::error::Result;
use crate::input::Digits;

/// A container's limit counts pages that are not written back yet, so they are kept to this.
const UNSYNCED_BYTES: u64 = 8 << 20;

/// The bytes in all spools of a folder, and the most that they may come to.
pub struct Quota {
    pub used: Cell<u64>,
    pub limit: u64,
}

/// A factor while it is copied. Its file goes when the process ends.
pub struct Spool {
    name: String,
    folder: PathBuf,
    file: BufWriter<File>,
    len: u64,
    quota: Rc<Quota>,
}

impl Spool {
    pub(super) fn new(name: &str, folder: &Path, quota: Rc<Quota>) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).map_err(|source| cannot_write(folder, source))?;
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { name: name.into(), folder: folder.into(), file, len: 0, quota })
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|source| cannot_write(&self.folder, source))
    }

    pub fn finish(self) -> Result<Factor> {
        let file = self
            .file
            .into_inner()
            .map_err(|error| cannot_write(&self.folder, error.into_error()))?;
        Ok(Factor { name: self.name, file, bytes: 0..self.len })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.quota.used.get() + bytes.len() as u64 > self.quota.limit {
            let cause = "it is in memory, and the memory limit has no room for this product";
            return Err(io::Error::other(cause));
        }
        let (before, written) = (self.len, self.file.write(bytes)?);
        self.len += written as u64;
        self.quota.used.update(|used| used + written as u64);
        if files::CAN_EVICT && self.len / UNSYNCED_BYTES > before / UNSYNCED_BYTES {
            files::sync_data(self.file.get_ref())?;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Digits for Spool {
    fn is_empty(&self) -> bool {
        self.len == 0
    }

    fn append(&mut self, digits: &str) -> Result<()> {
        self.push(digits.as_bytes())
    }
}

//! Files that are read and written by position, past the page cache, with errors that name them.
//!
//! A container's limit counts cached pages, and a map would turn a full disk into a signal. So whole
//! pages go by direct I/O where the system has it, and the rest is [evicted](File::evict) soon.

mod attributes;
#[cfg(test)]
pub(crate) mod faults;
mod replace;
mod sync;
mod system;

pub use replace::{Destination, Draft, Durability};
pub use sync::sync_data;
pub use system::{CAN_EVICT, is_in_memory};
pub(crate) use system::{
    allocated_bytes, expect_scattered_reads, free_bytes, identity, is_unsupported,
};

use crate::error::{Error, Result};
use std::fs::{self, OpenOptions};
use std::io;
use std::ops::{Add, Range};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Direct I/O takes addresses, positions and lengths that are multiples of this.
pub(crate) const PAGE: usize = 4096;

/// What is done to a file, or to some of its bytes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Open,
    Lock,
    Read(Range<u64>),
    Write(Range<u64>),
    Resize,
    Sync,
    Rename,
    Remove,
}

/// Runs `operation`. Every change to a disk goes through here, where tests make it fail.
#[cfg_attr(not(test), expect(unused_variables))]
pub(crate) fn watched<T>(
    action: &Action,
    path: &Path,
    operation: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    #[cfg(test)]
    faults::check(path, action)?;
    operation()
}

/// Runs `operation` as [`watched`] does, and names the action and the file in its error.
pub(crate) fn attempt<T>(
    action: Action,
    path: &Path,
    operation: impl FnOnce() -> io::Result<T>,
) -> Result<T> {
    watched(&action, path, operation).map_err(|cause| failure(&action, path, &cause))
}

pub(crate) fn failure(action: &Action, path: &Path, cause: &io::Error) -> Error {
    let verb = match action {
        Action::Open => "open",
        Action::Lock => "lock",
        Action::Read(_) => "read",
        Action::Write(_) | Action::Sync | Action::Rename => "write",
        Action::Resize => "make room for",
        Action::Remove => "remove",
    };
    let kind = cause.kind();
    let is_short = kind == io::ErrorKind::UnexpectedEof;
    let cause = if is_short { "it has become shorter".into() } else { cause.to_string() };
    let message = format!("cannot {verb} {}: {cause}", path.display());
    Error::Io { path: path.into(), kind, message }
}

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<()> {
    remove_if_there(path).map_err(|cause| failure(&Action::Remove, path, &cause))
}

fn remove_if_there(path: &Path) -> io::Result<()> {
    watched(&Action::Remove, path, || match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    })
}

/// Makes the names in a folder last through a power cut.
pub(crate) fn sync_folder(folder: &Path) -> Result<()> {
    attempt(Action::Sync, folder, || sync::sync_folder(folder))
}

/// The bytes that have been moved from and to some files.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traffic {
    pub read: u64,
    pub written: u64,
}

impl Add for Traffic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { read: self.read + other.read, written: self.written + other.written }
    }
}

pub(crate) struct File {
    pub path: PathBuf,
    pub cached: fs::File,
    /// The same file, opened for direct I/O.
    direct: Option<fs::File>,
    /// Someone else's pages are left to the system: they are clean, so it can drop them at any time.
    is_own: bool,
    /// Whether there may be pages to evict.
    is_cached: AtomicBool,
    bytes_read: AtomicU64,
    bytes_written: AtomicU64,
}

impl File {
    /// Someone else's file, which goes through the page cache.
    pub fn new(cached: fs::File, path: PathBuf) -> Self {
        Self {
            path,
            cached,
            direct: None,
            is_own: false,
            is_cached: false.into(),
            bytes_read: 0.into(),
            bytes_written: 0.into(),
        }
    }

    /// Opens a file of our own, or creates it. A link is refused, lest it lead to someone's data.
    pub fn own(path: PathBuf) -> Result<Self> {
        let mut options = OpenOptions::new();
        options.read(true).write(true);
        let cached = attempt(Action::Open, &path, || {
            if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
                return Err(io::Error::other("it is not a regular file"));
            }
            system::without_links(options.clone().create(true)).open(&path)
        })?;
        let direct = attempt(Action::Open, &path, || system::open_direct(&mut options, &path)).ok();
        system::expect_scattered_reads(&cached);
        Ok(Self { direct, is_own: true, ..Self::new(cached, path) })
    }

    /// For a file that gets locked: on SMB, a lock shuts out the process's other descriptors too.
    pub fn without_direct_io(self) -> Self {
        Self { direct: None, ..self }
    }

    pub fn metadata(&self) -> Result<fs::Metadata> {
        self.cached.metadata().map_err(|cause| failure(&Action::Open, &self.path, &cause))
    }

    pub fn len(&self) -> Result<u64> {
        Ok(self.metadata()?.len())
    }

    pub fn traffic(&self) -> Traffic {
        Traffic { read: self.bytes_read.load(Relaxed), written: self.bytes_written.load(Relaxed) }
    }

    pub fn read(&self, bytes: &mut [u8], position: u64) -> Result<()> {
        let range = position..position + bytes.len() as u64;
        self.bytes_read.fetch_add(bytes.len() as u64, Relaxed);
        attempt(Action::Read(range.clone()), &self.path, || {
            self.transfer(bytes.as_ptr(), range, |file| system::read(file, bytes, position))
        })
    }

    pub fn write(&self, bytes: &[u8], position: u64) -> Result<()> {
        let range = position..position + bytes.len() as u64;
        self.bytes_written.fetch_add(bytes.len() as u64, Relaxed);
        attempt(Action::Write(range.clone()), &self.path, || {
            self.transfer(bytes.as_ptr(), range, |file| system::write(file, bytes, position))
        })
    }

    /// Fills `words` from little-endian ones, of which the first is `first` in the file.
    pub fn read_words(&self, words: &mut [u64], first: usize) -> Result<()> {
        self.read(bytemuck::cast_slice_mut(words), 8 * first as u64)?;
        words.iter_mut().for_each(|word| *word = u64::from_le(*word));
        Ok(())
    }

    /// The reverse of [`read_words`](Self::read_words). It leaves `words` little-endian.
    pub fn write_words(&self, words: &mut [u64], first: usize) -> Result<()> {
        words.iter_mut().for_each(|word| *word = word.to_le());
        self.write(bytemuck::cast_slice(words), 8 * first as u64)
    }

    /// Sets the length, and claims the blocks where the system can, so that a full disk shows now.
    pub fn resize(&self, len: u64) -> Result<()> {
        attempt(Action::Resize, &self.path, || {
            system::reserve(&self.cached, len).and_then(|()| self.cached.set_len(len))
        })
    }

    pub fn sync(&self) -> Result<()> {
        attempt(Action::Sync, &self.path, || sync_data(&self.cached))
    }

    /// Takes out of the page cache what this handle has moved through it since the last eviction.
    pub fn evict(&self) -> Result<()> {
        if self.is_cached.swap(false, Relaxed) { self.evict_all() } else { Ok(()) }
    }

    /// Takes the whole file out of the page cache, so that reads see what the disk or server holds.
    pub fn evict_all(&self) -> Result<()> {
        if CAN_EVICT {
            // Only pages that are written back can go.
            self.sync()?;
            system::evict(&self.cached);
        }
        Ok(())
    }

    fn transfer(
        &self,
        memory: *const u8,
        range: Range<u64>,
        mut copy: impl FnMut(&fs::File) -> io::Result<()>,
    ) -> io::Result<()> {
        let is_aligned =
            (memory.addr() as u64 | range.start | range.end).is_multiple_of(PAGE as u64);
        match self.direct.as_ref().filter(|_| is_aligned).map(&mut copy) {
            // Some file systems want larger blocks, or refuse only now.
            Some(Err(error)) if error.kind() == io::ErrorKind::InvalidInput => {}
            Some(result) => return result,
            None => {}
        }
        let result = copy(&self.cached);
        self.is_cached.store(self.is_own, Relaxed);
        result
    }
}

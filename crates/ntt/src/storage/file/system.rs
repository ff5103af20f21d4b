//! What differs between operating systems. Linux has it all; elsewhere advice goes unsaid.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
pub(crate) use linux::*;
#[cfg(not(target_os = "linux"))]
pub(crate) use not_linux::*;
#[cfg(not(unix))]
pub(crate) use not_unix::*;
#[cfg(unix)]
pub(crate) use unix::*;

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use rustix::fs::{Advice, FallocateFlags, fadvise, fallocate};
    use rustix::io::{Errno, retry_on_intr};
    use std::os::unix::fs::OpenOptionsExt;

    pub fn open_direct(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
        options.custom_flags(libc::O_DIRECT | libc::O_NOFOLLOW).open(path)
    }

    pub fn reserve(file: &File, len: u64) -> io::Result<()> {
        match retry_on_intr(|| fallocate(file, FallocateFlags::empty(), 0, len)) {
            // The file system cannot, or the length is 0.
            Ok(()) | Err(Errno::OPNOTSUPP | Errno::NOSYS | Errno::INVAL) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// Reading ahead would fetch other bands' bytes.
    pub fn expect_scattered_reads(file: &File) {
        let _ = fadvise(file, 0, None, Advice::Random);
    }

    pub fn evict(file: &File) {
        let _ = fadvise(file, 0, None, Advice::DontNeed);
    }
}

#[cfg(not(target_os = "linux"))]
mod not_linux {
    use super::*;

    pub fn open_direct(_: &mut OpenOptions, _: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn reserve(_: &File, _: u64) -> io::Result<()> {
        Ok(())
    }

    pub fn expect_scattered_reads(_: &File) {}

    pub fn evict(_: &File) {}
}

#[cfg(unix)]
mod unix {
    use super::*;
    use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};

    pub fn read(file: &File, bytes: &mut [u8], position: u64) -> io::Result<()> {
        file.read_exact_at(bytes, position)
    }

    pub fn write(file: &File, bytes: &[u8], position: u64) -> io::Result<()> {
        file.write_all_at(bytes, position)
    }

    pub fn without_links(options: &mut OpenOptions) -> &mut OpenOptions {
        options.custom_flags(libc::O_NOFOLLOW)
    }

    pub fn sync_folder(folder: &Path) -> io::Result<()> {
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        match File::open(folder).and_then(|folder| folder.sync_all()) {
            // A folder may be unreadable, and not every file system syncs one.
            Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
                Ok(())
            }
            result => result,
        }
    }

    /// What the file system of `folder` has left, if it tells.
    pub fn free_bytes(folder: &Path) -> Option<u64> {
        let found = rustix::fs::statvfs(folder).ok().filter(|found| found.f_blocks > 0)?;
        Some(found.f_bavail.saturating_mul(found.f_frsize))
    }

    pub fn allocated_bytes(file: &Metadata) -> u64 {
        512 * file.blocks()
    }

    /// The file system, and the file within it.
    pub fn identity(file: &Metadata) -> Option<(u64, u64)> {
        Some((file.dev(), file.ino()))
    }
}

#[cfg(not(unix))]
mod not_unix {
    use super::*;
    use std::io::{Read, Seek, SeekFrom, Write};
    use std::sync::Mutex;

    /// Held from a seek to the end of its transfer.
    static CURSOR: Mutex<()> = Mutex::new(());

    pub fn read(mut file: &File, bytes: &mut [u8], position: u64) -> io::Result<()> {
        let _cursor = CURSOR.lock();
        file.seek(SeekFrom::Start(position)).and_then(|_| file.read_exact(bytes))
    }

    pub fn write(mut file: &File, bytes: &[u8], position: u64) -> io::Result<()> {
        let _cursor = CURSOR.lock();
        file.seek(SeekFrom::Start(position)).and_then(|_| file.write_all(bytes))
    }

    pub fn without_links(options: &mut OpenOptions) -> &mut OpenOptions {
        options
    }

    pub fn sync_folder(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub fn free_bytes(_: &Path) -> Option<u64> {
        None
    }

    pub fn allocated_bytes(file: &Metadata) -> u64 {
        file.len()
    }

    pub fn identity(_: &Metadata) -> Option<(u64, u64)> {
        None
    }
}

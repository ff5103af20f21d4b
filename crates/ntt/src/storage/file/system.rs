//! What differs between operating systems. Linux has it all; elsewhere advice goes unsaid.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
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

    /// Whether written pages can be taken out of the page cache, which is worth a sync.
    pub const CAN_EVICT: bool = true;

    /// Whether `path` is on a tmpfs or a ramfs, whose files count against a cgroup's memory.
    pub fn is_in_memory(path: &Path) -> bool {
        const TMPFS: u32 = 0x0102_1994;
        const RAMFS: u32 = 0x8584_58f6;
        rustix::fs::statfs(path).is_ok_and(|found| matches!(found.f_type as u32, TMPFS | RAMFS))
    }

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

    /// Whether written pages can be taken out of the page cache, which is worth a sync.
    pub const CAN_EVICT: bool = false;

    /// Whether `path` is known to be on a file system in RAM.
    pub fn is_in_memory(_: &Path) -> bool {
        false
    }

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

    /// Whether `error` says that the file system lacks an operation, and not that it failed.
    pub fn is_unsupported(error: &io::Error) -> bool {
        /// Linux's own `ENOTSUPP`, which network file systems let through.
        const ENOTSUPP: i32 = 524;
        let codes =
            [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::EINVAL, libc::ENOTTY, ENOTSUPP];
        let has_no_locks = error.raw_os_error() == Some(libc::ENOLCK);
        has_no_locks
            || error.kind() == io::ErrorKind::Unsupported
            || error.raw_os_error().is_some_and(|code| codes.contains(&code))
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

    pub fn is_unsupported(error: &io::Error) -> bool {
        /// Windows' `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
        const CODES: [i32; 2] = [1, 50];
        error.kind() == io::ErrorKind::Unsupported
            || error.raw_os_error().is_some_and(|code| CODES.contains(&code))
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

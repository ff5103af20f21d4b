//! One rank's part of a file that ranks on other machines write too. `docs/mpi.md` gives the rules
//! of NFS and of parallel file systems that this follows.

use std::fs::File;
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use ntt_mpi::ntt::internal::files;
use rustix::fs::OFlags;

/// A multiple of every machine's page, and of the largest folio in a page cache on x86-64.
const LEAST_UNIT: u64 = 2 << 20;

/// The bytes of one direct read, and the alignment of its buffer.
const READ_BYTES: usize = 8 << 20;
const BUFFER_ALIGNMENT: usize = 1 << 16;

/// Opens the file for writes that go straight to the server, byte for byte.
pub fn open_for_writing(path: &Path) -> io::Result<File> {
    File::options().write(true).custom_flags(OFlags::DSYNC.bits() as i32).open(path)
}

/// Two ranks must not write within the same block of this many bytes: a client may write back all of
/// a page of which it changed a part, and parallel file systems lock whole stripes.
pub fn unit(file: &File) -> io::Result<u64> {
    Ok(file.metadata()?.blksize().max(1).next_multiple_of(LEAST_UNIT))
}

/// Writes `bytes`, waits until the server has them, and closes the file.
pub fn write(file: File, bytes: &[u8], position: u64) -> io::Result<()> {
    file.write_all_at(bytes, position)?;
    files::sync_data(&file)
}

/// Fills `bytes` with what the server holds, and not this machine's cache. `position` is a multiple
/// of the [`unit()`], and the file must have `len` bytes.
pub fn read_stored(path: &Path, len: u64, bytes: &mut [u8], position: u64) -> io::Result<()> {
    // Opening it anew makes an NFS client ask the server what has changed.
    let file = File::open(path)?;
    let stored = file.metadata()?.len();
    if stored != len {
        return Err(io::Error::other(format!("its draft has {stored} bytes instead of {len}")));
    }
    match open_direct(path, &file).and_then(|direct| read_direct(&direct, bytes, position)) {
        // The file system has no direct I/O.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            file.read_exact_at(bytes, position)
        }
        result => result,
    }
}

/// Also evicts the file's `cached` pages, in case direct I/O is refused.
#[cfg(target_os = "linux")]
fn open_direct(path: &Path, cached: &File) -> io::Result<File> {
    let _ = rustix::fs::fadvise(cached, 0, None, rustix::fs::Advice::DontNeed);
    File::options().read(true).custom_flags(OFlags::DIRECT.bits() as i32).open(path)
}

#[cfg(not(target_os = "linux"))]
fn open_direct(_: &Path, _: &File) -> io::Result<File> {
    Err(io::ErrorKind::InvalidInput.into())
}

fn read_direct(file: &File, bytes: &mut [u8], position: u64) -> io::Result<()> {
    let buffer = bytemuck::try_zeroed_vec::<u8>(READ_BYTES + BUFFER_ALIGNMENT);
    let mut buffer = buffer.map_err(|()| io::ErrorKind::OutOfMemory)?;
    let start = buffer.as_ptr().align_offset(BUFFER_ALIGNMENT);
    let mut done = 0;
    while done < bytes.len() {
        // The last read asks for whole blocks too, and ends early at the end of the file.
        let wanted = READ_BYTES.min(bytes.len() - done);
        let blocks = &mut buffer[start..][..wanted.next_multiple_of(BUFFER_ALIGNMENT)];
        let read = match file.read_at(blocks, position + done as u64) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            result => result?.min(wanted),
        };
        bytes[done..][..read].copy_from_slice(&blocks[..read]);
        done += read;
    }
    Ok(())
}

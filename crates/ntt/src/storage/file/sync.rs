//! Making what is written last through a power cut, as far as the file system can.

use super::is_unsupported;
use std::fs::File;
use std::io;
use std::path::Path;

/// Syncs the contents and the length of `file`.
pub fn sync_data(file: &File) -> io::Result<()> {
    or_weaker(file.sync_data(), || fsync(file))
}

/// Syncs the attributes of `file` too.
pub(super) fn sync_all(file: &File) -> io::Result<()> {
    or_weaker(file.sync_all(), || fsync(file))
}

/// Syncs the names in `folder`, unless it cannot be opened: it may be unreadable, or on Windows.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        folder => sync_all(&folder?),
    }
}

/// On macOS the standard library syncs by `F_FULLFSYNC`, which SMB shares refuse. A file system that
/// has no `weaker` sync either gives nothing to wait for.
fn or_weaker(result: io::Result<()>, weaker: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let result = result.or_else(|error| if is_unsupported(&error) { weaker() } else { Err(error) });
    result.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

#[cfg(unix)]
fn fsync(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

#[cfg(not(unix))]
fn fsync(_: &File) -> io::Result<()> {
    Ok(())
}

/// NFS may report a failed write, such as one over a quota, only when a descriptor is closed, and
/// dropping a `File` ignores that. So this closes a duplicate, which costs a local disk nothing.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(super) fn report_delayed_errors(file: &File) -> io::Result<()> {
    let duplicate = std::os::fd::IntoRawFd::into_raw_fd(file.try_clone()?);
    // SAFETY: the descriptor is open, and nothing else owns it.
    if unsafe { libc::close(duplicate) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(unix))]
pub(super) fn report_delayed_errors(_: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_refused_sync_falls_back_and_a_failed_one_does_not() {
        let result = |code: Option<i32>| code.map(io::Error::from_raw_os_error).map_or(Ok(()), Err);
        let outcome = |first, second| {
            or_weaker(result(first), || result(second)).err().and_then(|error| error.raw_os_error())
        };
        let (refused, failed) = (Some(libc::ENOTSUP), Some(libc::EIO));
        assert_eq!(outcome(refused, None), None);
        assert_eq!(outcome(refused, failed), failed);
        assert_eq!(outcome(refused, Some(libc::EINVAL)), None);
        assert_eq!(outcome(failed, None), failed);
        assert_eq!(outcome(None, failed), None);
    }
}

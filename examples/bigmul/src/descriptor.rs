//! Names that stand for no file of their own: `/dev/fd/3`, `/dev/stdout`, or `NUL` on Windows.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, Prefix};

pub enum Target {
    /// A copy of one of this process's descriptors, which shares its position.
    Own(File),
    /// A descriptor of another process.
    Foreign,
    /// An ordinary name.
    Path,
}

/// Follows symbolic links until they reach a descriptor, or end.
pub fn resolve(path: &Path) -> io::Result<Target> {
    // This refuses a cycle of links, so the loop ends.
    let exists = path.try_exists()?;
    let mut target = path.to_owned();
    loop {
        let folder = fs::canonicalize(folder_of(&target))?;
        let is_own = |name| fs::canonicalize(name).is_ok_and(|own| own == folder);
        if ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_own) {
            let number = target.file_name().and_then(|name| name.to_str()?.parse().ok());
            let closed = || io::Error::other("that descriptor is not open");
            return duplicate(number.filter(|_| exists).ok_or_else(closed)?).map(Target::Own);
        }
        if folder.starts_with("/proc") && folder.ends_with("fd") {
            return Ok(Target::Foreign);
        }
        match fs::read_link(&target) {
            Ok(link) => target = folder.join(link),
            Err(_) => return Ok(Target::Path),
        }
    }
}

/// Whether `path` is `NUL`, `CON`, a named pipe or the like. Made absolute, those read `\\.\NUL`.
pub fn is_windows_device(path: &Path) -> bool {
    let path = std::path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    // `\\.\C:\` begins the name of an ordinary file.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn duplicate(number: u32) -> io::Result<File> {
    // SAFETY: the system has just listed the descriptor as open, and no other thread closes any.
    let descriptor = unsafe { std::os::fd::BorrowedFd::borrow_raw(number as i32) };
    Ok(descriptor.try_clone_to_owned()?.into())
}

#[cfg(not(unix))]
fn duplicate(_: u32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

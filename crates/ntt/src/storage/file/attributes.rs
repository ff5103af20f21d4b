//! What a new file inherits from the one that it replaces.

use super::is_unsupported;
use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::Path;

/// Gives `new` the permissions of the file `old` at `path`, and on Linux its access control list.
/// The owner, the group and the extended attributes follow as far as the system allows.
pub(super) fn hand_on(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    hand_on_unix_attributes(path, old, new)?;
    // Setting even the same permissions would rewrite an NFSv4 access control list.
    if new.metadata()?.permissions() == old.permissions() {
        return Ok(());
    }
    match new.set_permissions(old.permissions()) {
        Err(error) if is_unsupported(&error) => Ok(()),
        result => result,
    }
}

#[cfg(unix)]
fn hand_on_unix_attributes(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;

    const ACL: &str = "system.posix_acl_access";
    // The new file may have inherited a list from its folder.
    let _ = new.remove_xattr(ACL);
    for name in xattr::list(path).into_iter().flatten() {
        let value = xattr::get(path, &name);
        let copied = value.and_then(|value| new.set_xattr(&name, &value.unwrap_or_default()));
        // Some attributes only root may set. Without its list, though, a file may open to others.
        if name == ACL {
            copied?;
        }
    }
    // Only root may give a file away, but any member may keep its group.
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    Ok(())
}

#[cfg(not(unix))]
fn hand_on_unix_attributes(_: &Path, _: &Metadata, _: &File) -> io::Result<()> {
    Ok(())
}

/// Makes `options` create a file that no one else can open before it has its final permissions.
#[cfg(unix)]
pub(super) fn for_owner_only(options: &mut OpenOptions) {
    std::os::unix::fs::OpenOptionsExt::mode(options, 0o600);
}

#[cfg(not(unix))]
pub(super) fn for_owner_only(_: &mut OpenOptions) {}

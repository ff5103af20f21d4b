//! Replacing a file whole or not at all: the new contents go to a *draft* in the same folder, which
//! takes on the old file's attributes and is then renamed over it.

use super::{Action, attributes, identity, remove_if_there, sync, watched};
use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

/// A regular file that this process may replace, or a name under which it may create one.
#[derive(Clone, Debug)]
pub struct Destination {
    /// Absolute, and free of symbolic links.
    path: PathBuf,
}

/// The new contents of a [`Destination`], while they are written. Dropping it removes them.
#[derive(Debug)]
pub struct Draft {
    destination: Destination,
    path: PathBuf,
    file: File,
}

/// What a power cut may undo after [`Draft::publish`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Durability {
    /// Nothing: the contents and the new name are synced.
    Synced,
    /// The replacement, but it never loses both files: the contents are synced if there is an old one.
    OldOrNew,
}

impl Destination {
    /// Follows symbolic links from `path`, also to a file that does not exist yet.
    pub fn find(path: &Path) -> io::Result<Self> {
        // This refuses a cycle of links, so the loop below ends.
        if path.try_exists()? {
            if !fs::metadata(path)?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            // Renaming would replace a write-protected file regardless.
            OpenOptions::new().append(true).open(path)?;
            return Ok(Self { path: fs::canonicalize(path)? });
        }
        let mut path = std::path::absolute(path)?;
        while let Ok(link) = fs::read_link(&path) {
            path.set_file_name(link);
        }
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
        // `file_name` overlooks a final separator, which asks for a folder.
        if !path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        Ok(Self { path: fs::canonicalize(folder)?.join(name) })
    }

    /// The file's absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The folder that holds the file, and its drafts.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Creates an empty draft, whose name begins with `prefix`.
    ///
    /// `locked_folder` is a scratch folder that the caller has to itself. The name then depends only
    /// on that folder and this destination, so the run after a crash replaces the draft that was left.
    /// With `None`, the name is random.
    pub fn draft(&self, prefix: &str, locked_folder: Option<&Path>) -> io::Result<Draft> {
        let tag = match locked_folder {
            Some(folder) => {
                let paths = [folder, &self.path].map(|path| path.as_os_str().as_encoded_bytes());
                crc32fast::hash(&paths.join(&0)).into()
            }
            // A forked child has its parent's random state.
            None => RandomState::new().hash_one(std::process::id()),
        };
        let path = self.folder().join(format!("{prefix}{tag:08x}"));
        if locked_folder.is_some() {
            remove_if_there(&path)?;
        }
        let mut options = OpenOptions::new();
        if self.old_file().is_some() {
            attributes::for_owner_only(&mut options);
        }
        let file =
            watched(&Action::Open, &path, || options.write(true).create_new(true).open(&path))?;
        Ok(Draft { destination: self.clone(), path, file })
    }

    /// Finds out before any work whether a draft can be made, and can take on the old file's attributes.
    pub fn try_out(&self, prefix: &str) -> io::Result<()> {
        self.trial_draft(prefix).or_else(|_| self.draft(prefix, None))?.try_out()
    }

    /// A draft with a fixed name, so that the next trial removes one that a killed run has left. It must hold
    /// nothing, as runs may remove each other's. If they collide, or the name is another user's, the caller
    /// should try again with a random name.
    pub fn trial_draft(&self, prefix: &str) -> io::Result<Draft> {
        self.draft(&format!("{prefix}trial-"), Some(self.folder()))
    }

    /// Renames the finished file at `path` to the destination, with [`Durability::Synced`]. Returns
    /// `false` if it is on another file system, and must be copied to a draft instead.
    pub fn take_over(&self, path: &Path) -> io::Result<bool> {
        let device = |folder: &Path| Some(identity(&fs::metadata(folder).ok()?)?.0);
        if path.parent().and_then(device) != device(self.folder()) {
            return Ok(false);
        }
        let file = OpenOptions::new().write(true).open(path)?;
        match self.replace_by(&file, path, Durability::Synced) {
            // Two mounts of one file system, or two of its quota trees.
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => Ok(false),
            result => result.map(|()| true),
        }
    }

    fn old_file(&self) -> Option<Metadata> {
        fs::metadata(&self.path).ok().filter(Metadata::is_file)
    }

    /// `file` is open for writing, and `path` is its name.
    fn replace_by(&self, file: &File, path: &Path, durability: Durability) -> io::Result<()> {
        let old = self.old_file();
        if let Some(old) = &old {
            attributes::hand_on(&self.path, old, file)?;
        }
        if old.is_some() || durability == Durability::Synced {
            watched(&Action::Sync, path, || sync::sync_all(file))?;
        } else {
            sync::report_delayed_errors(file)?;
        }
        if !is_named(file, path) {
            return Err(io::Error::other("another program has removed or replaced its draft"));
        }
        watched(&Action::Rename, &self.path, || match fs::rename(path, &self.path) {
            // NFS sends a request again if the reply is lost, and the second rename finds no draft.
            Err(error) if error.kind() == io::ErrorKind::NotFound && cfg!(unix) => {
                if is_named(file, &self.path) { Ok(()) } else { Err(error) }
            }
            result => result,
        })?;
        if durability == Durability::Synced {
            watched(&Action::Sync, self.folder(), || sync::sync_folder(self.folder()))?;
        }
        Ok(())
    }
}

impl Draft {
    /// The draft's own name, by which other processes of the same user can open it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The draft, open for writing.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Finds out before any work whether the old file's attributes can be handed on, and removes
    /// the draft.
    pub fn try_out(self) -> io::Result<()> {
        let hand_on = |old| attributes::hand_on(&self.destination.path, &old, &self.file);
        self.destination.old_file().map_or(Ok(()), hand_on)
    }

    /// Puts the draft in the destination's place.
    pub fn publish(self, durability: Durability) -> io::Result<()> {
        self.destination.replace_by(&self.file, &self.path, durability)
    }
}

impl io::Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if is_named(&self.file, &self.path) {
            let _ = remove_if_there(&self.path);
        }
    }
}

/// Whether `path` leads to `file`. Where files have no [`identity`], whether it leads to any file.
fn is_named(file: &File, path: &Path) -> bool {
    let both = file.metadata().ok().zip(path.symlink_metadata().ok());
    both.is_some_and(|(own, named)| identity(&own) == identity(&named))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::storage::file::faults;
    use std::io::Write;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    fn old_file_in(folder: &Path) -> Destination {
        fs::write(folder.join("out"), "old").unwrap();
        Destination::find(&folder.join("out")).unwrap()
    }

    fn draft_of(destination: &Destination, locked_folder: Option<&Path>, text: &str) -> Draft {
        let mut draft = destination.draft(".draft-", locked_folder).unwrap();
        draft.write_all(text.as_bytes()).unwrap();
        draft
    }

    #[test]
    fn a_draft_is_private_and_then_takes_on_the_old_attributes() {
        let folder = tempfile::tempdir().unwrap();
        for is_taken_over in [false, true] {
            let destination = old_file_in(folder.path());
            let (path, draft) = (destination.path(), draft_of(&destination, None, "new"));
            assert_eq!(draft.file().metadata().unwrap().mode() & 0o077, 0);

            fs::set_permissions(path, fs::Permissions::from_mode(0o664)).unwrap();
            // Only root can give a file away, and not every file system has extended attributes.
            let _ = (chown(path, Some(1234), Some(5678)), xattr::set(path, "user.note", b"kept"));
            let attributes = || {
                let found = path.metadata().unwrap();
                (found.mode(), found.uid(), found.gid(), xattr::get(path, "user.note").ok())
            };
            let before = attributes();
            if is_taken_over {
                assert!(destination.take_over(draft.path()).unwrap());
            } else {
                draft.publish(Durability::OldOrNew).unwrap();
            }
            assert_eq!((fs::read(path).unwrap(), attributes()), (b"new".into(), before));
        }
    }

    #[test]
    fn machines_with_like_named_scratch_folders_never_publish_each_others_drafts() {
        let (folder, scratch) = (tempfile::tempdir().unwrap(), Some(Path::new("/var/tmp")));
        let destination = old_file_in(folder.path());
        let other = Destination::find(&folder.path().join("other")).unwrap();
        let (first, apart) = (draft_of(&destination, scratch, "1"), draft_of(&other, scratch, "2"));
        assert_ne!(first.path(), apart.path());

        let second = draft_of(&destination, scratch, "3");
        let refusal = first.publish(Durability::Synced).unwrap_err();
        assert!(refusal.to_string().contains("replaced its draft"));
        assert_eq!(fs::read(destination.path()).unwrap(), b"old");
        second.publish(Durability::Synced).unwrap();
        assert_eq!(fs::read(destination.path()).unwrap(), b"3");
    }

    #[test]
    fn a_trial_removes_that_of_a_killed_run_and_no_real_draft() {
        let folder = tempfile::tempdir().unwrap();
        let destination = old_file_in(folder.path());
        let real = draft_of(&destination, Some(destination.folder()), "new");
        std::mem::forget(destination.draft(".draft-trial-", Some(destination.folder())).unwrap());
        destination.try_out(".draft-").unwrap();
        real.publish(Durability::Synced).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_rename_that_nfs_repeats_is_a_success() {
        let folder = tempfile::tempdir().unwrap();
        let destination = old_file_in(folder.path());
        let draft = draft_of(&destination, None, "new");
        let from = draft.path().to_owned();
        let rename_first = move |to: &Path, action: &Action| match action {
            Action::Rename => fs::rename(&from, to),
            _ => Ok(()),
        };
        faults::during(destination.folder(), rename_first, || draft.publish(Durability::Synced))
            .unwrap();
        assert_eq!(fs::read(destination.path()).unwrap(), b"new");
    }

    #[test]
    fn a_folder_is_no_destination() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["", "missing/", "missing/out"] {
            assert!(Destination::find(&folder.path().join(name)).is_err(), "{name}");
        }
    }
}

//! Replacing an output whole or not at all.

use super::scratch::Scratch;
use crate::Result;
use crate::storage::file::{self, Action, File, attempt};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The place beside an output where its new contents are put together. Dropping it removes them.
pub(super) struct Draft {
    target: PathBuf,
    /// Named for the scratch folder, which is locked: so no other run has it, and the run after a
    /// crash finds it.
    path: PathBuf,
    permissions: Option<fs::Permissions>,
}

impl Draft {
    pub fn beside(output: &Path, scratch: &Scratch) -> Result<Self> {
        let found = || {
            if output.try_exists()? {
                let found = fs::metadata(output)?;
                if !found.is_file() {
                    return Err(io::Error::other("it is not a regular file"));
                }
                // Renaming would replace a write-protected file regardless.
                fs::OpenOptions::new().append(true).open(output)?;
                return Ok((fs::canonicalize(output)?, Some(found.permissions())));
            }
            let mut target = std::path::absolute(output)?;
            while let Ok(link) = fs::read_link(&target) {
                target.set_file_name(link);
            }
            let (folder, name) =
                target.parent().zip(target.file_name()).ok_or(io::ErrorKind::NotFound)?;
            Ok((fs::canonicalize(folder)?.join(name), None))
        };
        let (target, permissions) =
            found().map_err(|cause| file::failure(&Action::Rename, output, &cause))?;
        scratch.check_is_apart(&target)?;
        let tag = crc32fast::hash(scratch.folder.as_os_str().as_encoded_bytes());
        Ok(Self {
            path: target.with_file_name(format!(".ntt-draft-{tag:08x}")),
            target,
            permissions,
        })
    }

    pub fn folder(&self) -> &Path {
        self.target.parent().unwrap_or(&self.target)
    }

    pub fn create(&self) -> Result<File> {
        file::remove(&self.path)?;
        let draft = File::own(self.path.clone())?;
        self.hand_on_permissions(&draft).map(|()| draft)
    }

    /// Renames `contents`, which are synced, to the target.
    pub fn publish(&self, contents: &File) -> Result<()> {
        self.hand_on_permissions(contents)?;
        attempt(Action::Rename, &self.target, || fs::rename(&contents.path, &self.target))?;
        file::sync_folder(self.folder())
    }

    fn hand_on_permissions(&self, to: &File) -> Result<()> {
        let set = |old| to.cached.set_permissions(old);
        let result = self.permissions.clone().map_or(Ok(()), set);
        result.map_err(|cause| file::failure(&Action::Rename, &self.target, &cause))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = file::remove(&self.path);
    }
}

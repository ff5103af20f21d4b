//! The product's file, which is replaced whole or not at all. Rank 0 makes a draft beside it, every
//! rank writes its own part of that, and rank 0 renames it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, fchown};
use std::path::{Path, PathBuf};

use bytemuck::{cast_slice, cast_slice_mut};
use ntt_mpi::mpi::collective::SystemOperation;
use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::{Communicator, CommunicatorCollectives, Root};
use ntt_mpi::{Cluster, Result};
use tempfile::NamedTempFile;

use crate::error::{Error, not_regular};

/// All its methods are collective.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    world: &'a SimpleCommunicator,
    cluster: &'a Cluster,
    path: &'a Path,
}

/// Dropping it removes the draft.
pub struct Draft<'a> {
    output: Output<'a>,
    file: File,
    /// On rank 0: the draft, and the file that it replaces.
    owned: Option<(NamedTempFile, PathBuf)>,
    /// This rank's part.
    bytes: Range<u64>,
}

impl<'a> Output<'a> {
    pub fn new(world: &'a SimpleCommunicator, cluster: &'a Cluster, path: &'a Path) -> Self {
        Self { world, cluster, path }
    }

    /// Finds out before the work whether every rank can write there. With no draft until there is a
    /// product, a job that is killed meanwhile leaves no litter.
    pub fn try_out(self) -> Result<()> {
        self.create_draft().map(drop)
    }

    /// Writes each rank's `block`, up to the product's highest byte. It leaves `block` little-endian.
    pub fn write(self, block: &mut [u64]) -> Result<Draft<'a>> {
        let start = 8 * self.cluster.place_of(block.len()).start as u64;
        let end = start + 8 * block.len() as u64;
        let (own_top, mut top) =
            (block.last().map_or(0, |limb| end - u64::from(limb.leading_zeros() / 8)), 0);
        self.world.all_reduce_into(&own_top, &mut top, SystemOperation::max());
        let bytes = start.min(top)..end.min(top);

        let draft = Draft { bytes, ..self.create_draft()? };
        block.iter_mut().for_each(|limb| *limb = limb.to_le());
        let written = draft.file.write_all_at(&cast_slice(block)[..draft.len()], start);
        self.agree(written.and_then(|()| draft.file.sync_data()))?;
        Ok(draft)
    }

    fn create_draft(self) -> Result<Draft<'a>> {
        let owned =
            self.agree((self.world.rank() == 0).then(|| draft_beside(self.path)).transpose())?;
        let name = owned.as_ref().map(|(draft, _)| draft.path().as_os_str().as_bytes().to_vec());
        let (root, mut name) = (self.world.process_at_rank(0), name.unwrap_or_default());
        let mut len = name.len() as u64;
        root.broadcast_into(&mut len);
        name.resize(len as usize, 0);
        root.broadcast_into(&mut name[..]);
        let opened = File::options().read(true).write(true).open(OsStr::from_bytes(&name));
        let unshared = |cause: io::Error| match cause.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder is not shared with rank 0"),
            _ => cause,
        };
        Ok(Draft { output: self, file: self.agree(opened.map_err(unshared))?, owned, bytes: 0..0 })
    }

    fn agree<T>(self, result: io::Result<T>) -> Result<T> {
        self.cluster.agree(result.map_err(|cause| Error::Write(self.path.into(), cause)))
    }
}

impl Draft<'_> {
    fn len(&self) -> usize {
        (self.bytes.end - self.bytes.start) as usize
    }

    /// Replaces `block` by what the file has, so that the check covers the writing too.
    pub fn read_back(&self, block: &mut [u64]) -> Result<()> {
        block.fill(0);
        let read =
            self.file.read_exact_at(&mut cast_slice_mut(block)[..self.len()], self.bytes.start);
        block.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
        self.output.agree(read)
    }

    pub fn commit(self) -> Result<()> {
        self.output.agree(self.owned.map_or(Ok(()), |(draft, target)| {
            draft.persist(&target)?;
            // Not every file system syncs a folder, and the product is in place either way.
            let _ = File::open(target.with_file_name(".")).and_then(|folder| folder.sync_all());
            Ok(())
        }))
    }
}

/// An empty draft, and the file that it is to replace: `path`, with links followed.
fn draft_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    // This refuses a cycle of links, so the loop below ends.
    let existing = path.try_exists()?.then(|| fs::metadata(path)).transpose()?;
    let mut target = std::path::absolute(path)?;
    while let Ok(link) = fs::read_link(&target) {
        target.set_file_name(link);
    }
    match &existing {
        Some(existing) if !existing.is_file() => return Err(not_regular()),
        // Renaming would replace a write-protected file regardless.
        Some(_) => drop(File::options().append(true).open(path)?),
        None => {}
    }
    let folder = target.parent().unwrap_or(&target);
    let draft = tempfile::Builder::new()
        .prefix(".bigmul-")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(existing) = existing {
        // Any member of a group may keep it.
        let _ = fchown(&draft, None, Some(existing.gid()));
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok((draft, target))
}

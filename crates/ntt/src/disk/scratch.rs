//! The scratch folder: its lock, its two checkpoints, and the names of its files.

use super::Operand;
use super::checkpoint::{Checkpoint, Phase, Position, Unreadable, VERSION};
use super::plan::DiskPlan;
use crate::runtime::memory;
use crate::stages::Fingerprint;
use crate::storage::file::{self, Action, Destination, Draft, File, identity};
use crate::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{fs, io};

pub(super) const RESIDUES: &str = "ntt-product.residues";
pub(super) const PRODUCT: &str = "ntt-product.words";
/// The two files for checkpoints. They are written in turn, so a crash tears at most the newer one. The
/// first is also the file that is locked.
pub(super) const SLOTS: [&str; 2] = ["ntt-product.checkpoint0", "ntt-product.checkpoint1"];
/// All scratch files, in the order in which they are removed. The lock goes last.
const NAMES: [&str; 4] = [RESIDUES, PRODUCT, SLOTS[1], SLOTS[0]];

/// No more of a checkpoint file is read. The checkpoint of the tallest matrix is shorter.
const MAX_CHECKPOINT_BYTES: u64 = 64 << 20;

/// A locked folder. Dropping it removes its files, unless they hold a checkpoint.
pub(super) struct ScratchFolder {
    pub folder: PathBuf,
    /// False if the file system has no locks. Another run may then be changing the files.
    pub is_locked: bool,
    slots: [File; 2],
    /// The sequence number of the last checkpoint, or 0 if there is none.
    sequence: AtomicU64,
}

impl ScratchFolder {
    pub fn lock(folder: &Path, operands: &[Operand; 2]) -> Result<Self> {
        let folder = file::attempt(Action::Open, folder, || fs::canonicalize(folder))?;
        for operand in operands {
            let own = identity(&operand.file.metadata()?);
            let same = |name: &&str| own.is_some() && identity_at(&folder.join(name)) == own;
            if NAMES.iter().any(same) {
                return Err(is_ours(&Action::Open, &operand.file.path));
            }
        }
        let slot = |name: &str| File::own(folder.join(name)).map(File::without_direct_io);
        let first = slot(SLOTS[0])?;
        let locking = file::watched(&Action::Lock, &first.path, || Ok(first.cached.try_lock()?));
        let (is_locked, is_in_use) = match locking {
            // A run that has just ended may have removed the file that is locked now.
            Ok(()) => (true, identity_at(&first.path) != identity(&first.metadata()?)),
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => (false, true),
            Err(cause) if file::is_unsupported(&cause) => (false, false),
            Err(cause) => return Err(file::failure(&Action::Lock, &first.path, &cause)),
        };
        if is_in_use {
            return Err(Error::ScratchInUse { folder });
        }
        let slots = [first, slot(SLOTS[1])?];
        // Until `load` has read the slots they may hold a checkpoint, so dropping must not remove them.
        Ok(Self { folder, is_locked, slots, sequence: 1.into() })
    }

    /// The newest checkpoint that is whole, and whether either slot has anything in it.
    pub fn load(&self) -> Result<(Option<Checkpoint>, bool)> {
        let (mut found, mut is_used) = (Vec::new(), false);
        for slot in &self.slots {
            let mut bytes = memory::zeroed(slot.len()?.min(MAX_CHECKPOINT_BYTES) as usize)?;
            slot.read(&mut bytes, 0)?;
            is_used |= !bytes.is_empty();
            match Checkpoint::decode(&bytes) {
                Ok(checkpoint) => found.push(checkpoint),
                Err(Unreadable::Damaged) => {}
                Err(Unreadable::Version(version)) => {
                    let path = slot.path.clone();
                    return Err(Error::CheckpointVersion { path, version, supported: VERSION });
                }
            }
        }
        let newest = found.into_iter().max_by_key(|checkpoint| checkpoint.sequence);
        self.sequence.store(newest.as_ref().map_or(0, |newest| newest.sequence), Relaxed);
        Ok((newest, is_used))
    }

    /// Writes and syncs a checkpoint. The data that `position` counts on must be synced already. Only one
    /// thread may save at a time.
    pub fn save(
        &self,
        plan: &DiskPlan,
        operands: [Fingerprint; 2],
        position: Position,
    ) -> Result<()> {
        let sequence = self.sequence.load(Relaxed) + 1;
        let slot = &self.slots[(sequence % 2) as usize];
        slot.write(&Checkpoint { sequence, plan: *plan, operands, position }.encode(), 0)?;
        self.sequence.store(sequence, Relaxed);
        slot.sync()
    }

    /// Syncs both checkpoints before a run resumes, as the run that wrote them may have died before it could.
    pub fn sync(&self) -> Result<()> {
        self.slots.iter().try_for_each(File::sync)
    }

    /// Forgets all work, and then frees its disk space.
    pub fn reset(&self) -> Result<()> {
        // The older checkpoint goes first, lest a crash bring it back.
        let newer = (self.sequence.swap(0, Relaxed) % 2) as usize;
        for slot in [&self.slots[1 - newer], &self.slots[newer]] {
            slot.resize(0)?;
            slot.sync()?;
        }
        [RESIDUES, PRODUCT].into_iter().try_for_each(|name| self.remove(name))
    }

    /// Leaves the folder as it was found.
    pub fn clear(self) -> Result<()> {
        // After this the names may be another run's, so dropping must leave them alone.
        self.sequence.store(1, Relaxed);
        NAMES.into_iter().try_for_each(|name| self.remove(name))
    }

    /// Opens one of the large files, with a length of `len` bytes.
    pub fn open(&self, name: &str, len: u64) -> Result<File> {
        let file = File::own(self.folder.join(name))?;
        if file.len()? != len {
            file.resize(len)?;
            file::sync_folder(&self.folder)?;
        }
        Ok(file)
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        file::remove(&self.folder.join(name))
    }

    /// Whether the files that a checkpoint counts on are long enough. Their bytes are checked later.
    pub fn has_files_for(&self, plan: &DiskPlan, position: &Position) -> bool {
        let has = |name: &str, least: u64| self.len(name).unwrap_or(0) >= least;
        let has_product = has(PRODUCT, plan.product_bytes());
        match position.phase {
            // A run that fell back to here had made the file shorter.
            Phase::Forward(_) if position.step == 0 => has(RESIDUES, plan.residue_bytes(true)),
            Phase::Forward(_) | Phase::Rows(_) => has(RESIDUES, plan.residue_bytes(false)),
            Phase::Back => {
                has(RESIDUES, plan.residue_bytes(true)) && (position.step == 0 || has_product)
            }
            Phase::Join => has_product,
            // Its high zeros may be cut off already.
            Phase::Done => self.len(PRODUCT).is_some(),
        }
    }

    /// The length of a file, if it is there. It is opened, as NFS may answer a mere `stat` from a
    /// cache that predates another machine's run.
    fn len(&self, name: &str) -> Option<u64> {
        let path = self.folder.join(name);
        let found = path.symlink_metadata().ok()?;
        let opened = found.is_file().then(|| fs::File::open(path)?.metadata());
        Some(opened.and_then(io::Result::ok).unwrap_or(found).len())
    }

    /// Fails unless the folder's disk can hold `needed` bytes, counting those that it holds for us.
    pub fn check_room(&self, needed: u64) -> Result<()> {
        let ours = NAMES.iter().filter_map(|name| self.folder.join(name).symlink_metadata().ok());
        check_room(&self.folder, needed, ours.map(|found| file::allocated_bytes(&found)).sum())
    }

    /// The output at `path`, unless it would be removed with the scratch files.
    pub fn destination(&self, path: &Path) -> Result<Destination> {
        let found = Destination::find(path);
        let destination = found.map_err(|cause| file::failure(&Action::Rename, path, &cause))?;
        if NAMES.iter().any(|name| self.folder.join(name) == destination.path()) {
            return Err(is_ours(&Action::Rename, destination.path()));
        }
        Ok(destination)
    }

    /// An empty draft, in place of any that a crashed run in this folder has left.
    pub fn draft(&self, destination: &Destination) -> io::Result<Draft> {
        destination.draft(".ntt-draft-", self.is_locked.then_some(&self.folder))
    }

    /// Whether `folder` is on the same file system.
    pub fn shares_disk_with(&self, folder: &Path) -> bool {
        let [own, other] =
            [&self.folder, folder].map(|path| identity_at(path).map(|(disk, _)| disk));
        own == other
    }
}

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        if *self.sequence.get_mut() == 0 {
            let _ = NAMES.into_iter().try_for_each(|name| self.remove(name));
        }
    }
}

pub(super) fn check_room(folder: &Path, needed: u64, held: u64) -> Result<()> {
    match file::free_bytes(folder).map(|free| free.saturating_add(held)) {
        Some(available) if available < needed => {
            Err(Error::DiskSpace { folder: folder.into(), needed, available })
        }
        _ => Ok(()),
    }
}

fn identity_at(path: &Path) -> Option<(u64, u64)> {
    identity(&path.symlink_metadata().ok()?)
}

fn is_ours(action: &Action, path: &Path) -> Error {
    let cause = io::Error::new(io::ErrorKind::InvalidInput, "it is one of the scratch files");
    file::failure(action, path, &cause)
}

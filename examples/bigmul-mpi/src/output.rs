//! The product's file, which is replaced whole or not at all. Rank 0 makes a draft beside it, every
//! rank writes its own part of that and reads it back, and rank 0 renames it.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use bytemuck::{cast_slice, cast_slice_mut};
use ntt_mpi::mpi::collective::SystemOperation;
use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::{Communicator, CommunicatorCollectives, Root};
use ntt_mpi::ntt::internal::byte_len;
use ntt_mpi::ntt::internal::files::{Destination, Draft, Durability};
use ntt_mpi::{Cluster, Result};

use crate::error::Error;
use crate::shared_file;

const DRAFT_PREFIX: &str = ".bigmul-";

fn draft_with_random_name(destination: &Destination) -> io::Result<Draft> {
    destination.draft(DRAFT_PREFIX, None)
}

/// All its methods are collective.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    world: &'a SimpleCommunicator,
    cluster: &'a Cluster,
    path: &'a Path,
}

/// A draft that all ranks know. Dropping it removes the file.
struct SharedDraft {
    path: PathBuf,
    /// On rank 0 only.
    owned: Option<Draft>,
}

/// A draft that every rank has written its part of, and closed.
pub struct Written<'a> {
    output: Output<'a>,
    draft: SharedDraft,
    /// The bytes of the whole product.
    len: u64,
    /// The buffer that this rank wrote, where that lies in the file, and how many of its bytes do.
    block: Vec<u64>,
    start: u64,
    own_len: usize,
}

impl<'a> Output<'a> {
    pub fn new(world: &'a SimpleCommunicator, cluster: &'a Cluster, path: &'a Path) -> Self {
        Self { world, cluster, path }
    }

    /// Finds out before the work whether every rank can write there. With no draft until there is a
    /// product, a job that is killed meanwhile leaves no litter.
    pub fn try_out(self) -> Result<()> {
        let with_fixed_name = self.create_draft(0, |to| to.trial_draft(DRAFT_PREFIX));
        let (draft, file) =
            with_fixed_name.or_else(|_| self.create_draft(0, draft_with_random_name))?;
        // NFS keeps a file that is removed while it is open, under another name.
        drop(file);
        self.world.barrier();
        self.agree(draft.owned.map_or(Ok(()), Draft::try_out))
    }

    /// Writes each rank's `block` of the product, up to the product's highest byte.
    pub fn write(self, block: Vec<u64>) -> Result<Written<'a>> {
        let below = 8 * self.cluster.place_of(block.len()).start as u64;
        let len = self.largest(if block.is_empty() { 0 } else { below + byte_len(&block) as u64 });
        let (draft, file) = self.create_draft(len, draft_with_random_name)?;

        let unit = self.largest(self.agree(shared_file::unit(&file))?);
        let mut block = self.cluster.align_block(block, (unit / 8) as usize)?;
        let start = 8 * self.cluster.place_of(block.len()).start as u64;
        let own_len = len.saturating_sub(start).min(8 * block.len() as u64) as usize;
        block.iter_mut().for_each(|limb| *limb = limb.to_le());
        self.agree(shared_file::write(file, &cast_slice(&block)[..own_len], start))?;
        Ok(Written { output: self, draft, len, block, start, own_len })
    }

    /// Creates a draft of `len` bytes, so that no rank's write has to extend it, and opens it.
    fn create_draft(
        self,
        len: u64,
        new_draft: fn(&Destination) -> io::Result<Draft>,
    ) -> Result<(SharedDraft, File)> {
        let create = || {
            let draft = new_draft(&Destination::find(self.path)?)?;
            draft.file().set_len(len).map(|()| draft)
        };
        let owned = self.agree((self.world.rank() == 0).then(create).transpose())?;
        let name = owned.as_ref().map(|draft| draft.path().as_os_str().as_bytes().to_vec());
        let (root, mut name) = (self.world.process_at_rank(0), name.unwrap_or_default());
        let mut name_len = name.len() as u64;
        root.broadcast_into(&mut name_len);
        name.resize(name_len as usize, 0);
        root.broadcast_into(&mut name[..]);

        let path = PathBuf::from(OsString::from_vec(name));
        let unshared = |cause: io::Error| match cause.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder is not shared with rank 0"),
            _ => cause,
        };
        let file = self.agree(shared_file::open_for_writing(&path).map_err(unshared))?;
        Ok((SharedDraft { path, owned }, file))
    }

    /// The largest of all ranks' values.
    fn largest(self, own: u64) -> u64 {
        let mut largest = 0;
        self.world.all_reduce_into(&own, &mut largest, SystemOperation::max());
        largest
    }

    fn agree<T>(self, result: io::Result<T>) -> Result<T> {
        self.cluster.agree(result.map_err(|cause| Error::Write(self.path.into(), cause)))
    }
}

impl Written<'_> {
    /// Collective. Reads each rank's block back from the server, and renames the draft if `check`
    /// passes it.
    pub fn commit_if(self, check: impl FnOnce(&[u64]) -> Result<()>) -> Result<()> {
        let Self { output, draft, len, mut block, start, own_len } = self;
        block.fill(0);
        let bytes = &mut cast_slice_mut(&mut block)[..own_len];
        output.agree(shared_file::read_stored(&draft.path, len, bytes, start))?;
        block.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
        check(&block)?;
        output.agree(draft.owned.map_or(Ok(()), |draft| draft.publish(Durability::Synced)))
    }
}

//! Each rank's part of an operand.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;

use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::{Communicator, Root};
use ntt_mpi::{Cluster, Result};

use crate::error::{Error, not_regular};

/// Collective. Reads this rank's even share of the limbs in the file at `path`.
pub fn block(world: &SimpleCommunicator, cluster: &Cluster, path: &Path) -> Result<Vec<u64>> {
    let failed = |cause| Error::Read(path.into(), cause);
    // Opening a FIFO would wait for its writer, so look first.
    let open = |found: fs::Metadata| {
        let file = if found.is_file() { File::open(path)? } else { return Err(not_regular()) };
        // On NFS, only opening a file brings its length up to date.
        file.metadata().map(|opened| (file, opened.len()))
    };
    let (file, own) = cluster.agree(fs::metadata(path).and_then(open).map_err(failed))?;
    let mut first = own;
    world.process_at_rank(0).broadcast_into(&mut first);

    let read = || {
        if own != first {
            return Err(Error::OtherFile { path: path.into(), own, first });
        }
        let edge = |rank: i32| {
            8 * (u128::from(own.div_ceil(8)) * rank as u128 / world.size() as u128) as u64
        };
        let (start, end) = (edge(world.rank()), edge(world.rank() + 1));
        let len = usize::try_from((end - start) / 8).unwrap_or(usize::MAX);
        let mut limbs = ntt_mpi::ntt::internal::zeroed::<u64>(len)?;
        let bytes = &mut bytemuck::cast_slice_mut(&mut limbs)[..(end.min(own) - start) as usize];
        file.read_exact_at(bytes, start).map_err(failed)?;
        limbs.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
        Ok(limbs)
    };
    cluster.agree(read())
}

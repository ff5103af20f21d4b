//! What can go wrong on one rank, in the words that the user reads.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {}", .0.display(), .1)]
    Read(PathBuf, io::Error),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, io::Error),
    #[error("{} has {own} bytes here, but {first} on rank 0", path.display())]
    OtherFile { path: PathBuf, own: u64, first: u64 },
    #[error(transparent)]
    Library(#[from] ntt_mpi::ntt::Error),
    #[error("cannot set up the threads: {0}")]
    Pool(#[from] rayon::ThreadPoolBuildError),
    #[error(
        "{variable} is {tasks}, but MPI sees one rank: the launcher is not that of the MPI \
         that this program was built with"
    )]
    OtherLauncher { variable: &'static str, tasks: u32 },
}

pub fn not_regular() -> io::Error {
    io::Error::other("it is not a regular file")
}

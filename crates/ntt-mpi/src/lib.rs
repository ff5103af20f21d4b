//! Exact products of integers that are spread over the ranks of an MPI communicator.
//!
//! An integer is little-endian `u64` limbs, as in [`ntt::bigint`]. Each rank has a *block* of them,
//! of any length, and the blocks in the order of the ranks make up the integer.
//!
//! ```no_run
//! use ntt_mpi::mpi::{self, Threading};
//!
//! let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
//! let cluster = ntt_mpi::Cluster::new(&universe.world());
//!
//! let (a, b) = (vec![u64::MAX; 1_000_000], vec![7; 500_000]);
//! let product = cluster.mul(&a, &b)?;
//! cluster.check(&a, &b, &product)?;
//! println!("this rank has limbs {:?}", cluster.place_of(product.len()));
//! # Ok::<(), ntt_mpi::Error>(())
//! ```
//!
//! A *collective* call must be made by every rank, in the same order. It fails on all of them with
//! the same error, or on none. Only the calling thread calls MPI, so `Funneled` threading is enough;
//! the arithmetic runs on its rayon pool. A failure of MPI itself ends the job, as MPI does by default.

mod carry;
mod cluster;
mod error;
mod exchange;
mod layout;
mod product;

pub use cluster::{Cluster, Stage};
pub use error::{Error, Result};
pub use {mpi, ntt};

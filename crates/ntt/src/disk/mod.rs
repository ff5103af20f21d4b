//! Products of files, within a memory limit, that go on after a crash.
//!
//! [`mul`] does it all. A [`Job`] takes the same steps one by one, for other [`Format`]s, or to hear
//! how much disk is needed and where a run goes on from.
//!
//! ```
//! use std::fs;
//!
//! let folder = tempfile::tempdir()?;
//! let [a, b, product] = ["a", "b", "product"].map(|name| folder.path().join(name));
//! fs::write(&a, vec![0xff; 800_000])?;
//! fs::write(&b, vec![0xff; 800_008])?;
//!
//! let engine = ntt::Engine::new().with_memory_limit(4 << 20);
//! engine.mul_files(&a, &b, &product, folder.path())?;
//! assert_eq!(fs::metadata(&product)?.len(), 1_600_008);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Memory and threads
//!
//! Here the engine's [memory limit](Engine::with_memory_limit) covers all that a product takes, and
//! is 1 GiB if there is none. Threads of its own read and write while the engine's threads compute,
//! unless the engine is limited to one thread. The observer hears of each step, a hundredth of the
//! work or less if the product is large. A pinned method or algorithm has no effect, nor has a pinned
//! multiplier other than `Double`.
//!
//! # The scratch folder
//!
//! It must exist, and serves one product at a time. Its files are named `ntt-product.*`. They stay
//! after an error, a cancellation or a crash, and the same call then goes on from the last
//! checkpoint, on any back end and any number of threads. Success removes them.
//!
//! It should be on a disk: the files of a tmpfs are memory too, on top of the engine's limit. On a
//! file system that has no locks the product runs all the same; see [`Job::is_locked`].
//!
//! A product is checked modulo two 58-bit primes, from the bytes on disk, before it is handed over.

mod blocks;
mod carries;
mod checkpoint;
mod job;
mod operand;
mod overlap;
mod plan;
mod run;
mod scan;
mod scratch;
mod sweeps;
#[cfg(test)]
mod tests;
mod tiles;
mod verified;

pub use job::{Job, Start};
pub use operand::{Format, Operand};
pub use verified::Verified;

use crate::{Engine, Result};
use std::path::Path;

/// Writes the product of the files `a` and `b` to the file `product`, whole or not at all. All three
/// hold [`Format::Limbs`], and `product` may be one of the others.
///
/// The folder `scratch` needs about 3.5 times the size of the product, or once that size if one
/// operand is small beside the memory limit; [`Job::disk_bytes`] tells. See [the module](self) for
/// an example.
///
/// # Errors
///
/// Those of [`Job::open`], [`Job::run`] and [`Verified::save`]. A `product` that cannot be written,
/// or has no room, is reported before the work begins.
pub fn mul(
    a: impl AsRef<Path>,
    b: impl AsRef<Path>,
    product: impl AsRef<Path>,
    scratch: impl AsRef<Path>,
) -> Result<()> {
    Engine::shared().mul_files(a, b, product, scratch)
}

impl Engine {
    /// [`disk::mul`](mul) on this engine.
    pub fn mul_files(
        &self,
        a: impl AsRef<Path>,
        b: impl AsRef<Path>,
        product: impl AsRef<Path>,
        scratch: impl AsRef<Path>,
    ) -> Result<()> {
        let operands = [Operand::open(a)?, Operand::open(b)?];
        let job = Job::open(self, Format::Limbs, operands, scratch.as_ref())?;
        job.check_output(product.as_ref())?;
        job.run()?.save(product.as_ref())
    }
}

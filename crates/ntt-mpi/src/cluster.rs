//! The ranks that work on a product, and what they do together.

use crate::exchange::Network;
use crate::product;
use crate::{Error, Result};
use mpi::traits::Communicator;
use ntt::Engine;
use ntt::stages::{Digit, Fingerprint};
use std::fmt;
use std::ops::Range;

/// What a rank is doing. The first and the last two come once, and the others for each prime, but
/// for `ColumnsBack`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Planning, allocating, and sending the operands from blocks to columns.
    Scatter,
    /// Transforming its columns of an operand.
    ColumnsForward,
    /// An all-to-all exchange of residues, from columns to rows or back.
    Transpose,
    /// Transforming its rows, multiplying them and transforming them back.
    Rows,
    /// Transforming its columns back, with CRT and the carries within them.
    ColumnsBack,
    /// Sending the product from columns to blocks, and adding the remaining carries.
    Gather,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Scatter => "scatter",
            Self::ColumnsForward => "columns forward",
            Self::Transpose => "transposes",
            Self::Rows => "rows",
            Self::ColumnsBack => "columns back",
            Self::Gather => "gather and carry",
        })
    }
}

/// The ranks of a communicator, each with an engine of its own. Drop it before MPI is finalised.
pub struct Cluster {
    network: Network,
    engine: Engine,
}

impl Cluster {
    /// Collective. It works on a duplicate of `communicator`, so its messages never meet the caller's.
    pub fn new(communicator: &impl Communicator) -> Self {
        Self { network: Network::new(communicator.duplicate()), engine: Engine::new() }
    }

    /// Takes this rank's back end, threads and memory limit from `engine`. Ranks may differ in all.
    ///
    /// The limit covers all that [`mul`](Self::mul) allocates, and one that is too low is an error.
    /// The engine's observer is not called.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Collective. Splits messages of more than `bytes`, or than any other rank asks for. The default,
    /// and the most, is 1 GiB, as MPI counts in 32 bits.
    #[must_use]
    pub fn with_message_limit(mut self, bytes: usize) -> Self {
        self.network.limit_messages(bytes);
        self
    }

    /// Collective. This rank's block of `a * b`, given its blocks of `a` and `b`.
    ///
    /// The product's limbs are shared evenly, and then its high zeros are cut off. A rank needs
    /// a little over five times its share of the product in memory, beside its operands.
    ///
    /// # Errors
    ///
    /// [`Error::Rank`] if memory runs out, or the product has more than 3 * 2^39 limbs.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        self.mul_observed(a, b, &mut |_, _| ())
    }

    /// [`mul`](Self::mul), which tells `observer` when a stage begins or advances, and the fraction
    /// of the work that is done by then.
    pub fn mul_observed(
        &self,
        a: &[u64],
        b: &[u64],
        observer: &mut dyn FnMut(Stage, f64),
    ) -> Result<Vec<u64>> {
        product::multiply(&self.network, &self.engine, [a, b], observer)
    }

    /// Collective. Checks that `product` is `a * b` modulo two 58-bit primes, which no transform uses.
    ///
    /// # Errors
    ///
    /// [`Error::FailedCheck`].
    pub fn check(&self, a: &[u64], b: &[u64], product: &[u64]) -> Result<()> {
        let [a, b, product] = [a, b, product].map(|block| {
            let own = Fingerprint::of(Digit::Bits(64), block, self.place_of(block.len()).start);
            let all = self.network.gather(own.0).into_iter().map(Fingerprint);
            all.fold(Fingerprint::default(), |sum, more| sum + more)
        });
        if a * b == product { Ok(()) } else { Err(Error::FailedCheck) }
    }

    /// Collective. Which limbs of an integer this rank has, if its block has `len` of them.
    pub fn place_of(&self, len: usize) -> Range<usize> {
        self.network.blocks(len).swap_remove(self.network.rank)
    }

    /// Collective. This rank's block of the same integer, cut anew so that every block begins at a
    /// multiple of `limbs`. All ranks pass the same `limbs`.
    #[doc(hidden)]
    pub fn align_block(&self, block: Vec<u64>, limbs: usize) -> Result<Vec<u64>> {
        let (old, rank) = (self.network.blocks(block.len()), self.network.rank);
        let total = old.last().map_or(0, |last| last.end);
        let edge = |rank: usize| old.get(rank).map_or(total, |block| block.start / limbs * limbs);
        let new = Vec::from_iter((0..old.len()).map(|rank| edge(rank)..edge(rank + 1)));

        let mut aligned = self.agree(ntt::internal::zeroed(new[rank].len()))?;
        // For each of the `others`, the part of `own` that lies in it, counted from the start of `own`.
        let parts = |own: &Range<usize>, others: &[Range<usize>]| {
            let within = |limb: usize| limb.clamp(own.start, own.end) - own.start;
            let parts = others.iter().map(|other| within(other.start)..within(other.end));
            Vec::from_iter(parts.map(|part| vec![part]))
        };
        self.network.exchange(
            &block,
            parts(&old[rank], &new),
            &mut aligned,
            parts(&new[rank], &old),
        );
        Ok(aligned)
    }

    /// Collective. Passes on `result` if it is `Ok` on every rank. Call it after work that can fail on
    /// one rank alone, such as reading a file, lest the others wait for that one for ever.
    ///
    /// # Errors
    ///
    /// [`Error::Rank`].
    pub fn agree<T>(&self, result: std::result::Result<T, impl fmt::Display>) -> Result<T> {
        self.network.agree(result)
    }

    /// The bytes of limbs and residues that this rank has sent to others, and in how many messages.
    pub fn sent(&self) -> (u64, u64) {
        self.network.sent.get()
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Network { rank, ranks, .. } = &self.network;
        let mut cluster = formatter.debug_struct("Cluster");
        cluster.field("rank", rank).field("ranks", ranks).field("engine", &self.engine).finish()
    }
}

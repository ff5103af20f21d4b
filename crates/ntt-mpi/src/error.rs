//! What can go wrong.

/// The result of a collective call.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a collective call failed. It is the same on every rank.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One rank or more could not do its part: it ran out of memory, say.
    #[error("rank {rank}: {message}")]
    Rank {
        /// The lowest of them.
        rank: usize,
        /// What its own error said.
        message: String,
    },
    /// A product's residues are not those of its operands' product.
    #[error("the product failed its check by residues")]
    FailedCheck,
}

//! Residues as the integers nearest zero. Random ones then have a quarter of the mean square.

/// A modulus `m` from 1 to 2^64.
#[derive(Clone, Copy)]
pub(crate) struct Centring {
    /// `m - 1`.
    pub largest: u64,
}

impl Centring {
    /// `word - m` if `word` is at least `m / 2`, and otherwise `word`. It takes any residue, and any word
    /// below 2^63.
    #[inline(always)]
    pub fn centred(self, word: u64) -> i64 {
        self.with_upper_half_moved(word, !self.largest) as i64
    }

    /// `word + by`, wrapping, if `word` is at least `m / 2`, and otherwise `word`.
    #[inline(always)]
    pub fn with_upper_half_moved(self, word: u64, by: u64) -> u64 {
        word.wrapping_add(by & (word.wrapping_add(self.excess()) as i64 >> 63) as u64)
    }

    /// Adding this sets the top bit of just the words from `m / 2` up.
    #[inline(always)]
    pub(super) fn excess(self) -> u64 {
        u64::MAX / 2 - self.largest / 2
    }
}

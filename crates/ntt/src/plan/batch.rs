//! Many transforms at once.

use super::{Direction, Order, Plan};
use crate::{Error, Result, Word};

/// Each of these takes any number of transforms, laid end to end, and spreads them over the current
/// rayon pool. Any other length is a [`WrongBatchLength`](Error::WrongBatchLength).
///
/// ```
/// let plan = ntt::Plan::<u32>::cyclic(2, 17)?;
/// let mut data = [5, 3, 1, 1];
/// plan.forward_batch(&mut data)?;
/// assert_eq!(data, [8, 2, 2, 0]);
/// plan.inverse_batch(&mut data)?;
/// assert_eq!(data, [5, 3, 1, 1]);
/// plan.forward_bitrev_batch(&mut data)?;
/// plan.inverse_bitrev_batch(&mut data)?;
/// assert_eq!(data, [5, 3, 1, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
impl<W: Word> Plan<W> {
    /// [`forward`](Self::forward) on each transform in `data`.
    pub fn forward_batch(&self, data: &mut [W]) -> Result<()> {
        self.run_batch(data, Direction::Forward, Order::Natural)
    }

    /// [`inverse`](Self::inverse) on each transform in `data`.
    pub fn inverse_batch(&self, data: &mut [W]) -> Result<()> {
        self.run_batch(data, Direction::Inverse, Order::Natural)
    }

    /// [`forward_bitrev`](Self::forward_bitrev) on each transform in `data`.
    pub fn forward_bitrev_batch(&self, data: &mut [W]) -> Result<()> {
        self.run_batch(data, Direction::Forward, Order::BitReversed)
    }

    /// [`inverse_bitrev`](Self::inverse_bitrev) on each transform in `data`.
    pub fn inverse_bitrev_batch(&self, data: &mut [W]) -> Result<()> {
        self.run_batch(data, Direction::Inverse, Order::BitReversed)
    }

    fn run_batch(&self, data: &mut [W], direction: Direction, order: Order) -> Result<()> {
        self.count_in(data)?;
        self.run(data, direction, order)
    }

    /// The number of transforms in `data`.
    pub(super) fn count_in(&self, data: &[W]) -> Result<usize> {
        let (len, actual) = (self.len, data.len());
        if actual.is_multiple_of(len) {
            Ok(actual / len)
        } else {
            Err(Error::WrongBatchLength { len, actual })
        }
    }
}

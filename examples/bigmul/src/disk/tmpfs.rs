//! A scratch folder on a tmpfs, whose files share the memory limit with the process.

use ntt::disk::Job;

use super::{OnDisk, last_pair};
use crate::budget::BASE_BYTES;
use crate::error::{Error, Result};

/// One way to run the product.
#[derive(Clone, Copy)]
struct Share {
    /// The memory limit of the engine.
    engine: usize,
    /// The memory of the process and of all its files.
    total: u64,
}

impl OnDisk<'_> {
    /// Lowers the engine's limit until the scratch files fit beside it. Returns a warning.
    ///
    /// The kernel would kill a product that cannot fit its cgroup, so that is an error. One that only
    /// exceeds `--memory` goes on, as the user has named both the limit and the folder.
    pub(super) fn make_room_for_scratch(&mut self, lens: &[u64]) -> Result<String> {
        let (folder, earlier) = (self.folder.path(), self.folder.bytes_of_earlier_runs);
        let shares = self.shares(lens);
        let least = shares.iter().map(|share| share.total).min().unwrap_or(u64::MAX);
        let within = |room: u64| shares.iter().copied().find(|share| share.total <= room);

        // The cgroup has counted the files of an earlier run already.
        let room = self.budget.enforced.map_or(u64::MAX, |room| room.saturating_add(earlier));
        let refusal = || Error::ScratchOverBudget { folder: folder.into(), needed: least, room };
        let largest = within(room).ok_or_else(refusal)?;
        // A checkpoint needs as much memory as it was made with.
        let asked = self.budget.asked.filter(|_| earlier == 0);
        let share = asked.and_then(|asked| within(asked.min(room))).unwrap_or(largest);
        self.engine = self.engine.clone().with_memory_limit(share.engine);

        let (folder, total) = (folder.display(), share.total.div_ceil(1 << 20));
        let is_over = self.budget.asked.is_some_and(|asked| share.total > asked);
        let excess = if is_over { ", which is over the limit" } else { "" };
        Ok(format!(
            "warning: {folder} is in memory, not on a disk: with its files, this product takes up \
             to {total} MiB of memory{excess}"
        ))
    }

    /// The engine's own limit, and each power of two below it that the product can run in. Those
    /// stay the same when a later run finds the cgroup a little fuller.
    fn shares(&self, lens: &[u64]) -> Vec<Share> {
        let most = self.engine.memory_limit().unwrap_or(usize::MAX);
        let powers = (0..usize::BITS).rev().map(|log| 1 << log).filter(|&power| power < most);
        let [first, second] = last_pair(lens);
        // An output that is no mere renaming lies beside the product's file for a while.
        let with_output = if self.budget.is_output_in_memory { 2 * (first + second) } else { 0 };
        // Each partial product is kept twice: in its step's folder, and as a spool.
        let beside = self.folder.spooled_bytes() + 2 * partial_product_bytes(lens) + BASE_BYTES;
        let share = |limit: usize| {
            let engine = self.engine.clone().with_memory_limit(limit);
            let scratch = Job::disk_bytes(&engine, self.format, [first, second]).ok()?;
            let total = (scratch.max(with_output) + beside).saturating_add(limit as u64);
            Some(Share { engine: limit, total })
        };
        [most].into_iter().chain(powers).map_while(share).collect()
    }
}

/// The length of all products but the last, when the two shortest factors are multiplied each time.
fn partial_product_bytes(lens: &[u64]) -> u64 {
    let (mut left, mut sum) = (lens.to_vec(), 0);
    while left.len() > 2 {
        left.sort_unstable();
        let product = left.drain(..2).sum();
        left.push(product);
        sum += product;
    }
    sum
}

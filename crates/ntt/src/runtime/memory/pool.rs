//! Scratch memory that is kept between calls, since fresh pages cost as much as a pass over them.

use super::{Buffer, pages};
use crate::error::Result;
use crate::runtime::fork::lock_shared;
use crate::tuning::{PARTLY_KEPT_MAX_RATIO, RECLAIMABLE_MIN_BYTES};
use bytemuck::Pod;
use std::sync::Mutex;

/// Idle buffers, smallest first. One in use is out of the pool, so no lock is held while work runs.
pub(crate) struct ScratchPool(Mutex<Vec<Idle>>);

struct Idle {
    buffer: Buffer,
    /// The bytes at its start that have been lent since the system was last told that it may take the pages.
    used_bytes: usize,
    /// The bytes at its start that may have pages, and so count against the limit.
    kept_bytes: usize,
}

impl ScratchPool {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Lends `work` a buffer of `len` words, whose contents are arbitrary. The buffer is then kept,
    /// unless the pool would hold more than `limit` bytes. With `may_keep_part`, one that is somewhat too
    /// large keeps the pages at its start, and gives the rest back to the system.
    pub fn lend<W: Pod, R>(
        &self,
        len: usize,
        limit: usize,
        may_keep_part: bool,
        work: impl FnOnce(&mut [W]) -> Result<R>,
    ) -> Result<R> {
        if len == 0 {
            return work(&mut []);
        }
        // Whole `u64`s, so that the buffer suits either word size next time.
        let longs = len.div_ceil(8 / size_of::<W>());
        let mut idle = match self.take(longs.saturating_mul(8)) {
            Some(idle) => idle,
            None => Idle { buffer: Buffer::new::<u64>(longs)?, used_bytes: 0, kept_bytes: 0 },
        };
        idle.used_bytes = idle.used_bytes.max(8 * longs);
        let result = work(&mut idle.buffer.words_mut()[..len]);
        idle.kept_bytes = idle.buffer.bytes();
        let is_somewhat_over =
            idle.kept_bytes > limit && idle.kept_bytes / PARTLY_KEPT_MAX_RATIO <= limit;
        if may_keep_part
            && is_somewhat_over
            && pages::discard(&mut idle.buffer.words_mut()[limit..])
        {
            (idle.kept_bytes, idle.used_bytes) = (limit, idle.used_bytes.min(limit));
        }
        self.give_back(idle, limit);
        result
    }

    /// The smallest buffer of at least `bytes`. If there is none, all are freed to make room for one.
    fn take(&self, bytes: usize) -> Option<Idle> {
        let mut pool = lock_shared(&self.0)?;
        match pool.iter().position(|idle| idle.buffer.bytes() >= bytes) {
            Some(index) => Some(pool.remove(index)),
            None => {
                drop(pool);
                self.trim(0);
                None
            }
        }
    }

    fn give_back(&self, idle: Idle, limit: usize) {
        let Some(mut pool) = lock_shared(&self.0) else { return };
        let bytes = idle.buffer.bytes();
        if total_bytes(&pool) + idle.kept_bytes <= limit && pool.try_reserve(1).is_ok() {
            let index = pool.partition_point(|other| other.buffer.bytes() < bytes);
            pool.insert(index, idle);
        }
    }

    /// Frees the largest buffers until at most `limit` bytes are left.
    pub fn trim(&self, limit: usize) {
        while let Some(mut pool) = lock_shared(&self.0).filter(|pool| total_bytes(pool) > limit) {
            let largest = pool.pop();
            if pool.is_empty() {
                *pool = Vec::new();
            }
            // Unmapping a large buffer takes milliseconds, for which no other thread should wait.
            drop(pool);
            drop(largest);
        }
    }

    /// Lets the system take the pages of large buffers if it runs short, as under a cgroup's limit.
    ///
    /// Telling it takes time in proportion to the range. So only what has been used is offered, or a
    /// small product that borrows a huge buffer would pay for all of it.
    pub fn make_reclaimable(&self) {
        let Some(mut pool) = lock_shared(&self.0) else { return };
        for idle in pool.iter_mut().filter(|idle| idle.used_bytes >= RECLAIMABLE_MIN_BYTES) {
            let used_bytes = std::mem::take(&mut idle.used_bytes);
            pages::advise_reclaimable(&mut idle.buffer.words_mut()[..used_bytes]);
        }
    }
}

fn total_bytes(pool: &[Idle]) -> usize {
    pool.iter().map(|idle| idle.kept_bytes).sum()
}

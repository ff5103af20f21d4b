//! Scratch memory that is kept between calls, since fresh pages cost as much as a pass over them.

use super::Buffer;
use crate::error::Result;
use crate::runtime::fork::lock_shared;
use crate::tuning::KEPT_SCRATCH_BYTES;
use bytemuck::Pod;
use std::sync::Mutex;

/// Idle buffers, at most [`KEPT_SCRATCH_BYTES`] in all. One in use is out of the pool, so no lock
/// is held while work runs.
pub(crate) struct ScratchPool(Mutex<Vec<Buffer>>);

impl ScratchPool {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Lends `work` that many words of anything.
    pub fn lend<W: Pod, R>(
        &self,
        len: usize,
        work: impl FnOnce(&mut [W]) -> Result<R>,
    ) -> Result<R> {
        if len == 0 {
            return work(&mut []);
        }
        // Whole `u64`s, so that the buffer suits either word size next time.
        let longs = len.div_ceil(8 / size_of::<W>());
        let mut buffer = match self.take(longs.saturating_mul(8)) {
            Some(buffer) => buffer,
            None => Buffer::new::<u64>(longs)?,
        };
        let result = work(&mut buffer.words_mut()[..len]);
        self.give_back(buffer);
        result
    }

    pub fn release(&self) {
        let _freed_after_the_lock = lock_shared(&self.0).map(|mut idle| std::mem::take(&mut *idle));
    }

    /// The smallest that is large enough. If none is, all go, to make room for one that is.
    fn take(&self, bytes: usize) -> Option<Buffer> {
        let mut idle = lock_shared(&self.0)?;
        let best =
            (0..idle.len()).filter(|&i| idle[i].bytes() >= bytes).min_by_key(|&i| idle[i].bytes());
        let buffer = best.map(|index| idle.swap_remove(index));
        drop(idle);
        if buffer.is_none() {
            self.release();
        }
        buffer
    }

    fn give_back(&self, buffer: Buffer) {
        let Some(mut idle) = lock_shared(&self.0) else { return };
        let kept: usize = idle.iter().map(Buffer::bytes).sum();
        if buffer.bytes() <= KEPT_SCRATCH_BYTES - kept && idle.try_reserve(1).is_ok() {
            idle.push(buffer);
        }
    }
}

//! The memory that an engine keeps between calls, and how much of it may stay.

use super::cache::TableCache;
use super::memory::{self, ScratchPool};
use super::{Context, Settings};
use crate::error::Result;
use crate::tuning::{KEPT_BYTES_UNDER_A_CAP, KEPT_SCRATCH_BYTES, KEPT_TABLE_BYTES};
use bytemuck::Pod;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) use super::cache::TableKey;

const DEFAULT_KEPT_BYTES: usize = KEPT_SCRATCH_BYTES + KEPT_TABLE_BYTES;

/// Scratch buffers and twiddle tables, which an engine and its clones share.
///
/// The steps of one call reuse each other's memory whatever the engine's setting is. The setting
/// takes effect in [`trim`](Self::trim), when the call ends.
pub(crate) struct Resources {
    scratch: ScratchPool,
    tables: TableCache,
    /// The limit for which `trim` last ran, or `usize::MAX` if it has to run again. This spares most
    /// small calls its locks and system calls.
    trimmed_for: AtomicUsize,
}

impl Resources {
    pub const fn new() -> Self {
        Self {
            scratch: ScratchPool::new(),
            tables: TableCache::new(),
            trimmed_for: AtomicUsize::new(0),
        }
    }

    /// Frees everything that is not in use.
    pub fn release(&self) {
        self.scratch.trim(0);
        self.tables.trim(0);
    }

    /// Frees what is over the limit that `settings` put on kept memory.
    #[inline]
    pub fn trim(&self, settings: &Settings) {
        if self.trimmed_for.load(Relaxed) > settings.kept_bytes.unwrap_or(DEFAULT_KEPT_BYTES) {
            self.trim_now(settings.kept_bytes);
        }
    }

    fn trim_now(&self, chosen: Option<usize>) {
        self.trimmed_for.store(chosen.unwrap_or(DEFAULT_KEPT_BYTES), Relaxed);
        let limit = chosen.unwrap_or_else(default_kept_bytes);
        // Tables have the first claim, as a byte of them takes longer to make again.
        let table_bytes = self.tables.trim(limit);
        self.scratch.trim(limit - table_bytes);
        if chosen.is_none() {
            self.scratch.make_reclaimable();
        }
    }

    fn ask_for_trim(&self) {
        self.trimmed_for.store(usize::MAX, Relaxed);
    }
}

/// The most that an engine without a setting keeps. A process may set its cap at any time.
pub fn default_kept_bytes() -> usize {
    if memory::process_cap().is_some() { KEPT_BYTES_UNDER_A_CAP } else { DEFAULT_KEPT_BYTES }
}

impl Context<'_> {
    /// Lends `work` scratch of `len` words, whose contents are arbitrary.
    pub fn with_scratch<W: Pod, R>(
        self,
        len: usize,
        work: impl FnOnce(&mut [W]) -> Result<R>,
    ) -> Result<R> {
        let chosen = self.settings.kept_bytes;
        let limit = chosen.unwrap_or(0).max(KEPT_SCRATCH_BYTES);
        let result = self.resources.scratch.lend(len, limit, chosen.is_none(), work);
        if chosen.is_some() || len >= KEPT_BYTES_UNDER_A_CAP / size_of::<W>() {
            self.resources.ask_for_trim();
        }
        result
    }

    /// The tables that were last kept under `key`, if they are still there.
    pub fn kept_tables<T: Any + Send + Sync>(self, key: TableKey) -> Option<Arc<T>> {
        self.resources.tables.find(key)
    }

    /// Keeps `tables`, which take `bytes`, for later steps and calls.
    pub fn keep_tables(self, key: TableKey, tables: Arc<dyn Any + Send + Sync>, bytes: usize) {
        // A larger setting leaves tables the share that they have by default.
        let share = self.settings.kept_bytes.unwrap_or(0) / (DEFAULT_KEPT_BYTES / KEPT_TABLE_BYTES);
        self.resources.tables.keep(key, tables, bytes, share.max(KEPT_TABLE_BYTES));
        self.resources.ask_for_trim();
    }
}

//! The twiddles that an engine keeps.

use super::Shape;
use crate::error::Result;
use crate::kernel::fourier::FourierKernel;
use crate::runtime::memory::{self, Buffer};
use crate::runtime::{Context, TableKey, TracedWork};
use std::sync::Arc;

/// A twiddle table that is long enough for `shape`. Every table is the start of any longer one, so
/// the engine keeps only the longest, and a longer one begins as a copy of it.
pub(super) fn get(cx: Context, kernel: &dyn FourierKernel, shape: Shape) -> Result<Arc<Buffer>> {
    // Every run of this transform starts here.
    cx.trace(|| TracedWork::FloatingPoint);
    let key = TableKey::new(cx.isa, cx.settings.multiplier, &[]);
    // The deepest blocks that need an entry have four leaves, and end at number `2^(levels - 1)`.
    let len = kernel.entry_len() << (shape.levels - 1);
    let cached = cx.kept_tables::<Buffer>(key);
    let known: &[f64] = cached.as_deref().map_or(&[], Buffer::words);
    if known.len() >= len
        && let Some(table) = cached
    {
        return Ok(table);
    }
    let mut table = Buffer::new::<f64>(len)?;
    let (start, rest) = table.words_mut().split_at_mut(known.len());
    start.copy_from_slice(known);
    kernel.fill_table(rest, known.len() / kernel.entry_len());
    memory::check_headroom()?;
    let table = Arc::new(table);
    cx.keep_tables(key, table.clone(), table.bytes());
    Ok(table)
}

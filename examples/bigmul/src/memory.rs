//! Allocation that fails with an error instead of an abort.

use std::cell::Cell;
use std::hint::black_box;

use crate::error::{Error, Result};

thread_local! {
    /// The digits read for the current product, and the bytes that they may take.
    static INPUT: Cell<(u64, u64)> = const { Cell::new((0, u64::MAX)) };
}

/// Starts the count for a product. Under a cgroup's limit allocation succeeds and the kernel kills
/// later, so input of unknown length has to be counted as it comes.
pub fn limit_input(room: Option<u64>) {
    INPUT.set((0, room.unwrap_or(u64::MAX)));
}

pub fn count_digits(more: usize) -> Result<()> {
    let (digits, room) = INPUT.get();
    INPUT.set((digits + more as u64, room));
    // The product is as long again.
    if digits > room / 2 { Err(Error::InputOverBudget { digits, room }) } else { Ok(()) }
}

/// Makes room for `extra` more items.
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) -> Result<()> {
    items.try_reserve(extra).map_err(|_| exhausted::<T>(items.len(), extra))
}

/// Makes room for `extra` more bytes, with spare capacity only if it can be had.
pub fn reserve_text(text: &mut String, extra: usize) -> Result<()> {
    text.try_reserve(extra)
        .or_else(|_| text.try_reserve_exact(extra))
        .map_err(|_| exhausted::<u8>(text.len(), extra))
}

pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// Checks that `count` values of `T` could be allocated now, without touching the memory.
pub fn probe<T>(count: usize) -> Result<()> {
    reserve(black_box(&mut Vec::<T>::new()), count)
}

fn exhausted<T>(len: usize, extra: usize) -> Error {
    let bytes = (len as u128 + extra as u128) * size_of::<T>() as u128;
    Error::OutOfMemory { bytes }
}

//! Dividing work among threads.

use super::{Context, pool};
use crate::error::Result;
use crate::tuning::PLAN_BYTES_PER_PRODUCT_BYTE;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Moves onto the pool once for all of `work`, instead of once for each parallel step in it.
pub(crate) fn enter<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    if threads > 1 { pool::enter(work) } else { work() }
}

/// Divides `0..count` into tasks. They shrink, so that threads mostly work on long runs, and yet
/// end together.
pub(crate) fn shares(count: usize, threads: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let share = move |start: usize| {
        let len = if threads == 1 { count - start } else { (count - start).div_ceil(2 * threads) };
        (len > 0).then_some(start..start + len)
    };
    std::iter::successors(share(0), move |last| share(last.end))
}

/// Cuts `data` into `shares` of units of `unit` items; each comes with the index of its first unit.
pub(crate) fn split<T>(
    mut data: &mut [T],
    unit: usize,
    shares: impl Iterator<Item = Range<usize>>,
) -> impl Iterator<Item = (usize, &mut [T])> {
    shares.map(move |share| {
        (share.start, data.split_off_mut(..data.len().min(share.len() * unit)).unwrap_or_default())
    })
}

/// Runs `work` on each `len` words of `data`. Threads take whole transforms if there are enough, and
/// are otherwise left for `work` to use.
pub(crate) fn for_each_transform<W: Send>(
    cx: Context,
    data: &mut [W],
    len: usize,
    work: impl Fn(Context, &mut [W]) -> Result<()> + Sync,
) -> Result<()> {
    let (count, most) =
        (data.len() / len, cx.threads_for(size_of_val(data) / PLAN_BYTES_PER_PRODUCT_BYTE));
    let (threads, each) =
        if most > 1 && count >= most { (most, cx.on_one_thread()) } else { (1, cx) };
    Workers::<W>::without_scratch(threads).for_each(
        0,
        split(data, len, shares(count, threads)),
        |(_, run), _| run.chunks_mut(len).try_for_each(|data| work(each.part(1, count), data)),
    )
}

/// What to do with a task, given scratch memory.
type Work<'a, T, W> = dyn Fn(T, &mut [W]) -> Result<()> + Sync + 'a;

/// Threads, and the scratch memory that they divide among themselves.
pub(crate) struct Workers<'a, W> {
    pub threads: usize,
    pub scratch: &'a mut [W],
}

impl<W: Send> Workers<'_, W> {
    pub fn without_scratch(threads: usize) -> Self {
        Self { threads, scratch: &mut [] }
    }

    pub fn reborrow(&mut self) -> Workers<'_, W> {
        Workers { threads: self.threads, scratch: self.scratch }
    }

    /// Runs `work` on each task with `words` of scratch, on as many threads as the scratch allows.
    /// No task starts after one has failed.
    pub fn for_each<I: Iterator + Send>(
        self,
        words: usize,
        tasks: I,
        work: impl Fn(I::Item, &mut [W]) -> Result<()> + Sync,
    ) -> Result<()> {
        let threads = self.threads.min(self.scratch.len().checked_div(words).unwrap_or(usize::MAX));
        // Through `dyn`, so that the work is compiled once for both branches.
        let work: &Work<I::Item, W> = &work;
        if threads <= 1 {
            return { tasks }.try_for_each(|task| work(task, &mut self.scratch[..words]));
        }
        let queue = Mutex::new(Some(tasks));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || queue().as_mut()?.next();
        on_threads(threads, &mut self.scratch[..threads * words], &|scratch| {
            while let Some(task) = next() {
                work(task, scratch).inspect_err(|_| *queue() = None)?;
            }
            Ok(())
        })
    }
}

/// Runs `worker` that many times over, each with an equal part of `scratch`.
fn on_threads<W: Send>(
    threads: usize,
    scratch: &mut [W],
    worker: &(dyn Fn(&mut [W]) -> Result<()> + Sync),
) -> Result<()> {
    if threads == 1 {
        return worker(scratch);
    }
    let half = threads / 2;
    let (left, right) = scratch.split_at_mut(scratch.len() / threads * half);
    let (first, second) =
        pool::join(|| on_threads(half, left, worker), || on_threads(threads - half, right, worker));
    first.and(second)
}

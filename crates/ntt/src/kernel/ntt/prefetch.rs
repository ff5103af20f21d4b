//! Fetching the next piece of work from memory while the butterflies of this one run.
//!
//! A burst of prefetches stalls as long as the loads would. Scattered through a pass, they are free.

use crate::runtime::memory::CACHE_LINE;
use modmath_core::isa::prefetch;
use std::cell::Cell;

/// Runs of memory, equally far apart. It is never read, so it need not be valid.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub start: *const u8,
    pub runs: usize,
    pub run_bytes: usize,
    pub stride_bytes: usize,
}

impl Region {
    pub const EMPTY: Self =
        Self { start: std::ptr::null(), runs: 0, run_bytes: 0, stride_bytes: 0 };

    /// `runs` of `len` items from `start`, `stride` items apart.
    pub fn new<T>(start: *const T, runs: usize, len: usize, stride: usize) -> Self {
        Self {
            start: start.cast(),
            runs,
            run_bytes: len * size_of::<T>(),
            stride_bytes: stride * size_of::<T>(),
        }
    }

    pub fn of<T>(items: &[T]) -> Self {
        Self::new(items.as_ptr(), 1, items.len(), 0)
    }
}

/// What is left to fetch, in order.
pub(crate) struct Prefetcher {
    line: Cell<*const u8>,
    end_of_run: Cell<*const u8>,
    regions: [Cell<Region>; 2],
    /// Lines to fetch for every eight that a pass sweeps; none when all is done.
    rate: Cell<usize>,
}

impl Prefetcher {
    pub fn new(regions: [Region; 2], rate: usize) -> Self {
        let null = || Cell::new(std::ptr::null());
        Self {
            line: null(),
            end_of_run: null(),
            regions: regions.map(Cell::new),
            rate: Cell::new(rate),
        }
    }

    /// Keeps up with a pass that has swept these many bytes.
    #[inline(always)]
    pub(super) fn advance(&self, swept: usize) {
        let lines = (self.rate.get() * swept).div_ceil(8 * CACHE_LINE);
        if lines == 0 {
            return;
        }
        if self.line.get() >= self.end_of_run.get() {
            self.next_run();
        }
        let (mut line, end) = (self.line.get(), self.end_of_run.get());
        let end = end.min(line.wrapping_add(lines * CACHE_LINE));
        while line < end {
            prefetch(line);
            line = line.wrapping_add(CACHE_LINE);
        }
        self.line.set(line);
    }

    /// Inlined, as a call would spill every vector register.
    #[inline(always)]
    fn next_run(&self) {
        let current = &self.regions[usize::from(self.regions[0].get().runs == 0)];
        let Region { start, runs, run_bytes, stride_bytes } = current.get();
        if runs == 0 {
            return self.rate.set(0);
        }
        self.line.set(start.wrapping_sub(start.addr() % CACHE_LINE));
        self.end_of_run.set(start.wrapping_add(run_bytes));
        current.set(Region {
            start: start.wrapping_add(stride_bytes),
            runs: runs - 1,
            run_bytes,
            stride_bytes,
        });
    }
}

//! Fetching the next piece of work from memory while the butterflies of this one run.
//!
//! A long burst of prefetches stalls as long as the loads would. Short ones, scattered through a pass, do not.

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

/// The lines that are fetched together, so that they share the cost of finding them.
const BURST_LINES: usize = 8;

/// What is left to fetch, in order.
pub(crate) struct Prefetcher {
    /// The bytes that passes are yet to sweep before the next burst.
    countdown: Cell<isize>,
    /// The bytes that they sweep from one burst to the next.
    interval: isize,
    line: Cell<*const u8>,
    end_of_run: Cell<*const u8>,
    regions: [Cell<Region>; 2],
}

impl Prefetcher {
    /// Passes will fetch `rate` lines of the `regions` for every eight that they sweep, from 1 to 8.
    pub fn new(regions: [Region; 2], rate: usize) -> Self {
        let null = || Cell::new(std::ptr::null());
        Self {
            countdown: Cell::new(0),
            interval: (8 * BURST_LINES * CACHE_LINE / rate) as isize,
            line: null(),
            end_of_run: null(),
            regions: regions.map(Cell::new),
        }
    }

    /// Keeps up with a pass that has swept these many bytes. It is inlined whole, as a call would spill
    /// every vector register.
    #[inline(always)]
    pub(super) fn advance(&self, swept: usize) {
        self.countdown.set(self.countdown.get() - swept as isize);
        while self.countdown.get() < 0 {
            if self.line.get() >= self.end_of_run.get() && !self.start_next_run() {
                return self.countdown.set(isize::MAX);
            }
            let line = self.line.get();
            unrolled!(i < BURST_LINES, { prefetch(line.wrapping_add(i * CACHE_LINE)) });
            self.line.set(line.wrapping_add(BURST_LINES * CACHE_LINE));
            self.countdown.set(self.countdown.get() + self.interval);
        }
    }

    /// Returns whether there is one.
    #[inline(always)]
    fn start_next_run(&self) -> bool {
        let current = &self.regions[usize::from(self.regions[0].get().runs == 0)];
        let region @ Region { start, runs: runs @ 1.., .. } = current.get() else { return false };
        self.line.set(start.wrapping_sub(start.addr() % CACHE_LINE));
        self.end_of_run.set(start.wrapping_add(region.run_bytes));
        let start = start.wrapping_add(region.stride_bytes);
        current.set(Region { start, runs: runs - 1, ..region });
        true
    }
}

/// Fetches as much memory as `items` fill, from `distance` items after their start. It is for loops that
/// take turns at several streams, each too briefly for the CPU to follow it.
#[inline(always)]
pub(crate) fn prefetch_after<T>(items: &[T], distance: usize) {
    let start = items.as_ptr().wrapping_add(distance).cast::<u8>();
    (0..size_of_val(items))
        .step_by(CACHE_LINE)
        .for_each(|offset| prefetch(start.wrapping_add(offset)));
}

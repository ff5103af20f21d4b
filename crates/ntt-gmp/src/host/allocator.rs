//! Rust's allocator in this library. It serves a call on one thread from that thread's own heap, and
//! everything else from `malloc`.

use super::heap::{self, Heap};
use super::workspace::Workspace;
use std::alloc::{GlobalAlloc, Layout, System};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

impl Allocator {
    /// The standard library may keep what it allocates while it reports a panic, so that must not
    /// go with the heap.
    #[inline]
    fn heap_for(layout: Layout) -> Option<&'static Heap> {
        Workspace::current_heap()
            .filter(|_| layout.align() <= heap::PAGE && !std::thread::panicking())
    }
}

// SAFETY: a block is from the heap, where it is aligned to a page and lent to one owner, or else from
// `System`. The heap's blocks are freed only during calls that use the heap, which knows its own.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match Self::heap_for(layout) {
            Some(heap) => heap.allocate(layout.size()).unwrap_or_default().0,
            // SAFETY: the contract is the same.
            None => unsafe { System.alloc(layout) },
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same, and a block has at least the bytes that were asked for.
        unsafe {
            let Some(heap) = Self::heap_for(layout) else { return System.alloc_zeroed(layout) };
            let Some((start, is_zeroed)) = heap.allocate(layout.size()) else {
                return std::ptr::null_mut();
            };
            if !is_zeroed {
                start.write_bytes(0, layout.size());
            }
            start
        }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if !Workspace::current_heap().is_some_and(|heap| heap.free(start)) {
            // SAFETY: a block that is not the heap's came from `System`.
            unsafe { System.dealloc(start, layout) }
        }
    }
}

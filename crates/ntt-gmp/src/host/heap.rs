//! Memory for calls that may be abandoned at any instruction.
//!
//! A jump out of `malloc` would corrupt the host's heap. So each thread has a heap of its own, in
//! which every block is a mapping, and a freed block stays *idle* for the next request of its size.
//! Whatever instruction a call stopped at, the table names only mappings that exist, so
//! [`Heap::clear`] can free them all.

use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{Ordering::SeqCst, compiler_fence};

/// The most idle bytes. It is about what glibc's `malloc` keeps, and larger blocks are fresh there too.
pub const MAX_IDLE_BYTES: usize = 32 << 20;
/// Blocks are aligned to the smallest page that Linux has.
pub const PAGE: usize = 4096;
/// A call that wants more blocks than this fails, and is left to GMP.
const MAX_BLOCKS: usize = 512;
/// `Box` and `Arc` abort if they get no memory, so the engine first asks for one page and frees it.
/// Any request of that size therefore gets this many pages, and leaves this many entries of the
/// table unused: enough for the small blocks that follow.
const HEADROOM_BLOCKS: usize = 8;

pub struct Heap {
    blocks: [Block; MAX_BLOCKS],
    /// No entry from this index up is in use.
    len: Cell<usize>,
    /// The blocks that are lent out.
    lent: Cell<usize>,
    idle_bytes: Cell<usize>,
}

struct Block {
    /// Null if the entry is vacant.
    start: Cell<*mut u8>,
    bytes: Cell<usize>,
    is_idle: Cell<bool>,
}

impl Heap {
    pub const fn new() -> Self {
        let blocks = [const {
            Block { start: Cell::new(null_mut()), bytes: Cell::new(0), is_idle: Cell::new(false) }
        }; MAX_BLOCKS];
        Self { blocks, len: Cell::new(0), lent: Cell::new(0), idle_bytes: Cell::new(0) }
    }

    /// A block of at least `bytes`, and whether it is known to be all zeros. Returns `None` if there
    /// is no memory.
    pub fn allocate(&self, bytes: usize) -> Option<(*mut u8, bool)> {
        let bytes = size_class(bytes);
        if bytes > PAGE && self.lent.get() + HEADROOM_BLOCKS >= MAX_BLOCKS {
            return None;
        }
        let suits = |block: &&Block| block.is_idle.get() && block.bytes.get() == bytes;
        let found = if let Some(block) = self.used().iter().find(suits) {
            block.is_idle.set(false);
            self.idle_bytes.set(self.idle_bytes.get() - bytes);
            (block.start.get(), false)
        } else {
            let after_making_room = || {
                self.free_idle();
                self.map_block(bytes)
            };
            (self.map_block(bytes).or_else(after_making_room)?, true)
        };
        self.lent.set(self.lent.get() + 1);
        Some(found)
    }

    /// Takes back the block at `start`. Returns false if there is no such block.
    pub fn free(&self, start: *mut u8) -> bool {
        let Some(block) = self.block_at(start) else { return false };
        let bytes = block.bytes.get();
        self.lent.set(self.lent.get() - 1);
        if bytes > MAX_IDLE_BYTES {
            block.unmap();
            return true;
        }
        if self.idle_bytes.get() + bytes > MAX_IDLE_BYTES {
            self.free_idle();
        }
        block.is_idle.set(true);
        self.idle_bytes.set(self.idle_bytes.get() + bytes);
        true
    }

    pub fn idle_bytes(&self) -> usize {
        self.idle_bytes.get()
    }

    pub fn free_idle(&self) {
        self.used().iter().filter(|block| block.is_idle.get()).for_each(Block::unmap);
        self.idle_bytes.set(0);
    }

    /// Frees every block, and so mends whatever an abandoned call left half done.
    ///
    /// # Safety
    ///
    /// No block may be used again.
    pub unsafe fn clear(&self) {
        self.used().iter().for_each(Block::unmap);
        compiler_fence(SeqCst);
        [&self.len, &self.lent, &self.idle_bytes].into_iter().for_each(|count| count.set(0));
    }

    fn used(&self) -> &[Block] {
        &self.blocks[..self.len.get()]
    }

    fn block_at(&self, start: *mut u8) -> Option<&Block> {
        self.used().iter().find(|block| block.start.get() == start)
    }

    fn map_block(&self, bytes: usize) -> Option<*mut u8> {
        let index = self.blocks.iter().position(|block| block.start.get().is_null())?;
        self.len.set(self.len.get().max(index + 1));
        self.blocks[index].bytes.set(bytes);
        // The entry is complete once it has a start. A jump just before that loses the mapping,
        // but none of its pages has been touched.
        compiler_fence(SeqCst);
        self.blocks[index].start.set(map(bytes)?);
        Some(self.blocks[index].start.get())
    }
}

impl Block {
    fn unmap(&self) {
        let start = self.start.replace(null_mut());
        self.is_idle.set(false);
        compiler_fence(SeqCst);
        if !start.is_null() {
            // SAFETY: the entry named a mapping of that size, which is not lent out or is given up.
            unsafe { libc::munmap(start.cast(), self.bytes.get()) };
        }
    }
}

/// Fresh pages of zeros.
pub fn map(bytes: usize) -> Option<*mut u8> {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: an anonymous mapping at an address of the kernel's choice disturbs nothing.
    let start = unsafe { libc::mmap(null_mut(), bytes, access, kind, -1, 0) };
    (start != libc::MAP_FAILED).then_some(start.cast())
}

/// The size of the block that serves a request. There are four sizes to the octave, so that an idle
/// block suits requests that are nearly alike.
fn size_class(bytes: usize) -> usize {
    match bytes {
        ..PAGE => PAGE,
        PAGE..=MAX_IDLE_BYTES => {
            let bytes = bytes.max(HEADROOM_BLOCKS * PAGE);
            bytes.next_multiple_of(1 << (bytes.ilog2() - 2))
        }
        _ => bytes,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_freed_block_serves_a_request_of_nearly_its_size() {
        let heap = Heap::new();
        let (start, is_zeroed) = heap.allocate(1_000_000).unwrap();
        assert!(is_zeroed && heap.free(start) && !heap.free(start.wrapping_add(PAGE)));
        assert_eq!(heap.idle_bytes(), 1 << 20);
        assert_eq!(heap.allocate(1_040_000), Some((start, false)));
        assert!(heap.free(heap.allocate(MAX_IDLE_BYTES + 1).unwrap().0));
        assert_eq!(heap.idle_bytes(), 0);
    }

    #[test]
    fn small_blocks_can_follow_any_page_that_was_granted() {
        let heap = Heap::new();
        let pages = Vec::from_iter(std::iter::from_fn(|| heap.allocate(PAGE)));
        assert!(heap.free(pages[0].0));
        assert!(std::iter::from_fn(|| heap.allocate(100)).count() > HEADROOM_BLOCKS);
        // SAFETY: the blocks were never used.
        unsafe { heap.clear() };
        assert!(heap.allocate(PAGE).is_some());
    }
}

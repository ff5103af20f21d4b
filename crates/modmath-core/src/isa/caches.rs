//! The sizes of the CPU's data caches.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A level of cache that data is cut to fit. The first level needs no asking: every CPU that matters
/// has 32 KiB of it, or somewhat more.
#[derive(Clone, Copy)]
pub enum Cache {
    /// Mostly a core's own.
    L2 = 2,
    /// Mostly shared.
    L3 = 3,
}

impl Cache {
    /// Its size, rounded down to a power of two. A hypervisor may say anything, so the answer stays
    /// within a factor of four of the usual size, which stands in where the CPU does not tell.
    ///
    /// The first call may take a tenth of a millisecond in a virtual machine.
    pub fn bytes(self) -> usize {
        // Threads that race to ask each do so. A lock could be left held by a fork.
        static KNOWN: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];
        let (known, usual) = match self {
            Self::L2 => (&KNOWN[0], 1 << 20),
            Self::L3 => (&KNOWN[1], 16 << 20),
        };
        if known.load(Relaxed) == 0 {
            let bytes = reported_bytes(self as u32).unwrap_or(usual).clamp(usual / 4, usual * 4);
            known.store(1 << bytes.ilog2(), Relaxed);
        }
        known.load(Relaxed)
    }
}

/// AMD lists its caches under leaf 0x8000001D of CPUID, and Intel in the same form under leaf 4.
#[cfg(all(target_arch = "x86_64", not(target_env = "sgx")))]
#[cold]
fn reported_bytes(level: u32) -> Option<usize> {
    #[allow(unused_unsafe, reason = "newer compilers know that it is safe")]
    // SAFETY: every x86-64 has the instruction, and it takes any leaf.
    let cpuid = |leaf: u32, index: u32| unsafe { core::arch::x86_64::__cpuid_count(leaf, index) };
    const INSTRUCTIONS_ONLY: u32 = 2;
    let kind = |eax: u32| eax & 0x1F;
    let exists = |leaf: &u32| cpuid(leaf & 0x8000_0000, 0).eax >= *leaf;
    let list = |leaf| (0..8).map(move |i| cpuid(leaf, i)).take_while(|cache| kind(cache.eax) != 0);
    let mut caches = [0x8000_001D, 4].into_iter().filter(exists).flat_map(list);
    let cache =
        caches.find(|cache| kind(cache.eax) != INSTRUCTIONS_ONLY && cache.eax >> 5 & 7 == level)?;
    // Ways, partitions, bytes per line and sets, each less one.
    let factors = [cache.ebx >> 22, cache.ebx >> 12 & 0x3FF, cache.ebx & 0xFFF, cache.ecx];
    factors.into_iter().try_fold(1usize, |bytes, factor| bytes.checked_mul(factor as usize + 1))
}

#[cfg(not(all(target_arch = "x86_64", not(target_env = "sgx"))))]
fn reported_bytes(_level: u32) -> Option<usize> {
    None
}

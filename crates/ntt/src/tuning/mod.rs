//! Every threshold. None affects a result, only its speed.
//!
//! They suit Zen 3 to Zen 5. The base case's limits for NEON and for convolutions are estimates. To
//! re-measure one, set it to either side and compare runs of the suite named beside it:
//! `benches/peers/run SUITE`.

mod bigint;
mod fourier;

use crate::options::Backend;
pub(crate) use bigint::*;
pub(crate) use fourier::*;
use modmath_core::isa::Cache;

// Schoolbook against the transform: suites `small`, `medium`, `lopsided` and `convolution`.

/// Limb products, `long * short`, from which schoolbook on IFMA beats that on limbs.
pub(crate) const IFMA_MIN_AREA: usize = 64;
/// The short operand from which it does so.
pub(crate) const IFMA_MIN_LIMBS: usize = 4;

/// The limbs of the short operand from which each method takes over from plain schoolbook.
pub(crate) struct BasecaseLimits {
    /// Schoolbook squaring; at least 2.
    pub square: usize,
    pub karatsuba: usize,
    /// At least `karatsuba`.
    pub karatsuba_square: usize,
}

/// The least of those for Karatsuba's method, which sizes its scratch.
pub(crate) const KARATSUBA_MIN_LIMBS: usize = 24;

#[cfg(target_arch = "x86_64")]
pub(crate) const ADX_LIMITS: BasecaseLimits =
    BasecaseLimits { square: 5, karatsuba: 26, karatsuba_square: 56 };
pub(crate) const PORTABLE_LIMITS: BasecaseLimits =
    BasecaseLimits { square: 8, karatsuba: 24, karatsuba_square: 48 };

/// The value of `long * short / (long + short)` from which a transform beats the base case.
pub(crate) const fn transform_min_limbs(backend: Backend) -> usize {
    match backend {
        Backend::Avx512 => 74,
        Backend::Avx2 => 42,
        Backend::Neon => 48,
        Backend::Scalar if cfg!(any(target_arch = "x86_64", neon)) => 70,
        // Without the floating-point transform.
        Backend::Scalar => 290,
    }
}

/// A shorter operand always goes by schoolbook. `mul_into` promises not to allocate below 32.
pub(crate) const TRANSFORM_MIN_SHORT_LIMBS: usize = 32;
/// As `transform_min_limbs`, for convolutions, in terms.
pub(crate) const TRANSFORM_MIN_TERMS: usize = 12;

// The transform's shape: suites `mul`, `threads` and `plan`.

/// The data that goes through all its remaining passes at once. Two of them fill L1.
pub(crate) const BATCH_BYTES: usize = 16 << 10;
/// The size from which one thread prefers six-step for a product. Below it the matrices fit in L3.
pub(crate) const SIX_STEP_MIN_BYTES: usize = 16 << 20;
/// The same for a plan, which has one matrix instead of four.
pub(crate) const PLAN_SIX_STEP_MIN_BYTES: usize = 32 << 20;

/// Whether data of this size is past such a threshold, which is for 32 MiB of L3 and falls with less.
pub(crate) fn outgrows_l3(bytes: usize, threshold: usize) -> bool {
    bytes >= threshold
        || bytes >= threshold / 8 && bytes >= (threshold >> 5) * (Cache::L3.bytes() >> 20)
}

/// Whether L2 has no room for two strips that are wide enough to stream from memory, as on Zen 3.
/// Fetching ahead then evicts what is in use, and wide strips do better on the CPU's own prefetcher.
fn l2_is_small() -> bool {
    Cache::L2.bytes() < 1 << 20
}

/// Cache lines that a pass over columns fetches ahead, for every eight that it sweeps.
pub(crate) fn column_prefetch_rate() -> usize {
    if l2_is_small() { 2 } else { 8 }
}

/// The same over rows, which take more passes.
pub(crate) fn row_prefetch_rate() -> Option<usize> {
    (!l2_is_small()).then_some(2)
}

/// The table that a list of primes starts with, so that a small first product builds it only once.
pub(crate) const FIRST_TABLE_ENTRIES: usize = 1 << 7;
/// The longest twiddle table for products. Beyond it, each row makes its own. The table of a single
/// prime in narrow words has the cache to itself, and leaves of one term need many twiddles.
pub(crate) const fn max_table_entries(primes: usize, word_bytes: usize, leaf: usize) -> usize {
    match (primes, word_bytes, leaf) {
        (1, 4, _) => 1 << 18,
        (_, _, 1) => 1 << 16,
        _ => 1 << 13,
    }
}
/// The same for plans.
pub(crate) const MAX_PLAN_TABLE_ENTRIES: usize = 1 << 20;
/// Up to this length a plan's table is complete, and one transform never pays for a second thread.
pub(crate) const SHORT_PLAN_LEN: usize = 1 << 14;
/// The largest odd part of a length that goes by mixed radix. Each of that many rows has its own tables.
pub(crate) const MAX_ODD_PART: usize = 315;
/// The rows from which a cyclic convolution by mixed radix repays the tables that it builds.
pub(crate) const OWN_TABLES_MIN_TERMS: usize = 1 << 11;
/// Terms of a radix-2 product that go through CRT together, staying in L1.
pub(crate) const CRT_TERMS: usize = 512;

/// Terms whose 32-bit digits are joined in pairs at once, on the stack.
pub(crate) const JOINED_TERMS: usize = 256;
/// The longest operand that a base case takes without telling the observer: a few milliseconds.
pub(crate) const UNREPORTED_LIMBS: usize = 1 << 16;
/// The columns that a radix-2 sweep takes without asking the observer whether to go on.
pub(crate) const UNREPORTED_COLUMNS: usize = 1 << 16;
/// The most data that a step goes through without telling the observer: a few milliseconds' worth.
pub(crate) const UNREPORTED_BYTES: usize = 4 << 20;

/// Few long rows allow wide strips, which memory delivers fastest.
pub(crate) const MIN_HEIGHT: usize = 64;
pub(crate) const MAX_HEIGHT: usize = 512;
/// A row stays in L3 with its partner and the next two, and leaves room for other threads.
const ROWS_IN_L3: usize = 16;
/// A strip stays in L2 with the next one, and with what it is read from or written to.
const STRIPS_IN_L2: usize = 4;
/// With a small L2, it spills into L3 instead.
const SPILLING_STRIP_BYTES: usize = 512 << 10;
const MIN_STRIP_WIDTH_BYTES: usize = 1 << 10;
/// Rows of a product are padded by a strip and this, an odd number of cache lines. Whole pages apart,
/// they compete for the same lines of L1, which can cost a quarter of the time.
pub(crate) const ROW_SKEW_BYTES: usize = 9 * 64;
/// Rows, and strips, that each thread should have to choose from.
const TASKS_PER_THREAD: usize = 8;

/// The row length of a six-step transform of `len` words.
pub(crate) fn row_words(len: usize, word_bytes: usize, threads: usize) -> usize {
    let for_threads = (threads * TASKS_PER_THREAD).next_power_of_two();
    len / (len / (Cache::L3.bytes() / ROWS_IN_L3 / word_bytes))
        .max(for_threads)
        .clamp(MIN_HEIGHT, MAX_HEIGHT)
}

/// The width of a strip of columns, for rows of these many bytes.
pub(crate) fn strip_bytes(row_bytes: usize, height: usize, threads: usize) -> usize {
    let for_threads = row_bytes / (threads * TASKS_PER_THREAD).next_power_of_two();
    let whole = if l2_is_small() { SPILLING_STRIP_BYTES } else { Cache::L2.bytes() / STRIPS_IN_L2 };
    (whole / height).min(for_threads).max(MIN_STRIP_WIDTH_BYTES)
}

// The planner's costs, in units of one level of butterflies on one word: suite `staircase`.

/// Input, leaves and the like, per word and transform.
pub(crate) const COST_PER_WORD: u64 = 4;
/// Truncation, per word of the untruncated length.
pub(crate) const COST_OF_TRUNCATION: u64 = 1;
/// Calls and set-up, per transform.
pub(crate) const COST_PER_TRANSFORM: u64 = 800;

/// A wrap above this fraction of the length, or a window below it, is not worth costing.
pub(crate) const SMALL_PART: usize = 4;

// Threads: suite `threads`.

/// The size of a product's transform, per prime, from which a second thread pays.
pub(crate) const PARALLEL_MIN_BYTES: usize = 128 << 10;
/// The threads that one prime of a radix-2 product keeps busy. More call for six-step.
pub(crate) const RADIX2_THREADS_PER_PRIME: usize = 2;
/// The windows for each thread from which threads no longer share them.
pub(crate) const WINDOWS_PER_THREAD: usize = 4;
/// A plan must be this many times larger, as it is one transform and a product up to nine.
pub(crate) const PLAN_BYTES_PER_PRODUCT_BYTE: usize = 8;

/// Decimal digits that take as long to parse or print as a byte of a product's transform takes.
pub(crate) const DECIMAL_DIGITS_PER_PRODUCT_BYTE: usize = 4;
/// Decimal words that one task parses or prints.
pub(crate) const DECIMAL_TASK_WORDS: usize = 4096;

// What an engine keeps between calls, unless it is told otherwise. The docs of
// `Engine::with_kept_memory` quote these sizes.

pub(crate) const KEPT_SCRATCH_BYTES: usize = 512 << 20;
pub(crate) const KEPT_TABLE_BYTES: usize = 32 << 20;
/// Scratch and tables together, in a process whose address space or data segment is capped. Products
/// of a few microseconds would otherwise spend most of their time on rebuilding tables.
pub(crate) const KEPT_BYTES_UNDER_A_CAP: usize = 1 << 20;
/// The system may take back the pages of idle scratch from this size up. Offering them costs a walk
/// over their page tables, which shorter products would feel.
pub(crate) const RECLAIMABLE_MIN_BYTES: usize = 16 << 20;
/// Lists of primes, with their tables.
pub(crate) const KEPT_TABLE_SETS: usize = 16;

//! The thresholds of work in RAM. None affects a result, only its speed. Those of products on disk are in
//! `disk::plan`, and a limit that a kernel's registers or stack set is beside that kernel.
//!
//! They suit Zen 3 to Zen 5. The base case's limits for NEON are estimates. To
//! re-measure one, set it to either side and compare runs of the suite named beside it:
//! `benches/peers/run SUITE`.

mod bigint;
mod fourier;
mod polynomial;

use crate::options::Backend;
pub(crate) use bigint::*;
pub(crate) use fourier::*;
use modmath_core::isa::Cache;
pub(crate) use polynomial::*;

// Schoolbook against the transform: suites `small`, `medium`, `lopsided` and `convolution`.

/// Schoolbook on IFMA beats schoolbook on limbs if the product of the two lengths is at least this.
pub(crate) const IFMA_MIN_AREA: usize = 64;
/// It also needs a shorter operand of at least this many limbs.
pub(crate) const IFMA_MIN_LIMBS: usize = 4;

/// The lengths of the shorter operand, in limbs, from which other methods take over from plain schoolbook.
pub(crate) struct BasecaseLimits {
    /// A square computes each mixed product only once. At least 2.
    pub square: usize,
    /// A product goes by Karatsuba's method.
    pub karatsuba: usize,
    /// A square goes by Karatsuba's method. At least `karatsuba`.
    pub karatsuba_square: usize,
}

/// No back end uses Karatsuba's method below this length. The size of its scratch counts on that.
pub(crate) const KARATSUBA_MIN_LIMBS: usize = 24;

#[cfg(target_arch = "x86_64")]
pub(crate) const ADX_LIMITS: BasecaseLimits =
    BasecaseLimits { square: 5, karatsuba: 26, karatsuba_square: 56 };
pub(crate) const PORTABLE_LIMITS: BasecaseLimits =
    BasecaseLimits { square: 8, karatsuba: 24, karatsuba_square: 48 };

/// A transform beats the base case for operands of `m` and `n` limbs once `m n / (m + n)` reaches this.
pub(crate) const fn transform_min_limbs(backend: Backend) -> usize {
    match backend {
        Backend::Avx512 => 74,
        Backend::Avx2 => 42,
        Backend::Neon => 48,
        Backend::Scalar if cfg!(any(target_arch = "x86_64", neon)) => 70,
        // These targets have no floating-point transform.
        Backend::Scalar => 290,
    }
}

/// With an operand shorter than this, a product goes by the base case. The docs of `mul_into` promise
/// that it then allocates nothing.
pub(crate) const TRANSFORM_MIN_SHORT_LIMBS: usize = 32;
/// A convolution by the definition goes on vectors if it has this many products.
pub(crate) const DIRECT_VECTORS_MIN_PRODUCTS: usize = 128;

/// The fixed cost of a convolution by a transform is that of this many more terms.
pub(crate) const TRANSFORM_OVERHEAD_TERMS: usize = 400;

/// The length of a filter from which a transform beats the definition, on a long sequence. They were measured with the
/// two methods pinned in turn. NEON has those of the scalar back end.
pub(crate) struct DirectLimits {
    /// Modulo a prime of up to 32 bits that has transforms of its own.
    pub own_prime: usize,
    /// Modulo any other number of up to 32 bits.
    pub narrow_modulus: usize,
    /// Modulo a larger number.
    pub wide_modulus: usize,
    /// For terms of 32 bits, whose products are summed modulo 2^64.
    pub halves: usize,
    /// For terms of 64 bits, likewise.
    pub words: usize,
    /// For signed terms whose sums need more than a word.
    pub wide_terms: usize,
}

#[inline]
pub(crate) const fn direct_limits(backend: Backend) -> DirectLimits {
    let [own_prime, narrow_modulus, wide_modulus, halves, words, wide_terms] = match backend {
        Backend::Avx512 => [14, 40, 4, 45, 120, 7],
        Backend::Avx2 => [16, 70, 7, 85, 78, 11],
        Backend::Neon | Backend::Scalar => [29, 66, 40, 42, 100, 22],
    };
    DirectLimits { own_prime, narrow_modulus, wide_modulus, halves, words, wide_terms }
}

// The transform's shape: suites `mul`, `threads` and `plan`.

/// A block of this size is a *batch*: it goes through all its remaining passes at once. One batch from
/// each operand fills L1.
pub(crate) const BATCH_BYTES: usize = 16 << 10;
/// A kernel that is faster in radix 4 than in radix 8 has its way in blocks of up to this size. Larger
/// ones may be in L3, where fewer passes are better.
pub(crate) const RADIX4_MAX_BYTES: usize = 256 << 10;
/// One thread prefers six-step for a product whose matrix modulo one prime has this size. Smaller
/// matrices stay in L3.
pub(crate) const SIX_STEP_MIN_BYTES: usize = 16 << 20;
/// A product of this size borrows its result's buffer and parks its first prime. That saves
/// a matrix and a quarter, and takes a few percent more time. Unit tests reach that code with small products.
pub(crate) const FRUGAL_MIN_BYTES: usize = if cfg!(test) { 64 << 10 } else { 40 << 20 };
/// Parking also needs strips of at most this many words to a row, which are unpacked on the stack.
pub(crate) const MAX_PARKED_STRIP_WIDTH: usize = 2048;
/// The size from which a plan prefers six-step. It is larger, as a plan has one matrix and a product four.
pub(crate) const PLAN_SIX_STEP_MIN_BYTES: usize = 32 << 20;

/// Whether `bytes` reaches a `threshold` that was set for 32 MiB of L3. With a smaller L3 the threshold
/// falls in proportion, but at most to an eighth.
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

/// Cache lines that a pass over rows fetches ahead for every eight, or `None` if it should not. Rows take
/// more passes than columns, so each pass fetches less.
pub(crate) fn row_prefetch_rate() -> Option<usize> {
    (!l2_is_small()).then_some(2)
}

/// The entries that a twiddle table has at least. Planning builds a table of this length, and small
/// products then need no second one.
pub(crate) const FIRST_TABLE_ENTRIES: usize = 1 << 7;
/// The most entries in a product's twiddle table. In a transform that needs more, each row computes its
/// own twiddles. A single prime in 32-bit words may have more, as its table has the cache to itself. So
/// may leaves of one term, which need the most twiddles.
pub(crate) const fn max_table_entries(primes: usize, word_bytes: usize, leaf: usize) -> usize {
    match (primes, word_bytes, leaf) {
        (1, 4, _) => 1 << 18,
        (_, _, 1) => 1 << 16,
        _ => 1 << 15,
    }
}
/// The most entries in a plan's twiddle table.
pub(crate) const MAX_PLAN_TABLE_ENTRIES: usize = 1 << 20;
/// Up to this length a plan's table is complete, and one transform never pays for a second thread.
pub(crate) const SHORT_PLAN_LEN: usize = 1 << 14;
/// The largest odd part of a length that goes by mixed radix. Each of that many rows has its own tables.
pub const MAX_ODD_PART: usize = 315;
/// A cyclic convolution of `m 2^k` terms goes by mixed radix only if `2^k` is at least this. Shorter rows
/// do not repay the tables that it builds for each call.
pub(crate) const OWN_TABLES_MIN_TERMS: usize = 1 << 11;
/// This many terms of a radix-2 product go through CRT together, so that they stay in L1.
pub(crate) const CRT_TERMS: usize = 512;

/// With 32-bit primes, CRT joins the digits of this many terms in pairs at once, in a buffer on the stack.
pub(crate) const JOINED_TERMS: usize = 256;
/// The longest operand that a base case takes without telling the observer: a few milliseconds.
pub(crate) const UNREPORTED_LIMBS: usize = 1 << 16;
/// The columns that a radix-2 sweep takes without asking the observer whether to go on.
pub(crate) const UNREPORTED_COLUMNS: usize = 1 << 16;
/// The most data that a step goes through without telling the observer: a few milliseconds' worth.
pub(crate) const UNREPORTED_BYTES: usize = 4 << 20;

/// The fewest rows of a six-step matrix.
pub(crate) const MIN_HEIGHT: usize = 64;
/// The most rows. Few long rows allow wide strips, which memory delivers fastest.
pub(crate) const MAX_HEIGHT: usize = 512;
/// L3 should hold this many rows: one of each operand, the next two, and those of other threads.
const ROWS_IN_L3: usize = 16;
/// L2 should hold this many strips: one in use, the next, and what they are read from or written to.
const STRIPS_IN_L2: usize = 4;
/// The size of a strip if L2 is small. It then spills into L3.
const SPILLING_STRIP_BYTES: usize = 512 << 10;
/// A strip has at least this much of each row, as memory is slow for shorter runs.
const MIN_STRIP_WIDTH_BYTES: usize = 1 << 10;
/// Rows of a product are padded by a strip and this, an odd number of cache lines. Whole pages apart,
/// they compete for the same lines of L1, which can cost a quarter of the time.
pub(crate) const ROW_SKEW_BYTES: usize = 9 * 64;
/// Each thread should have this many rows, and this many strips, to choose from.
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

// Transforms down columns: suite `prover`.

/// The rows in a panel whose rows each fill a vector.
pub(crate) const WIDE_PANEL_ROWS: usize = 64;
/// Shorter rows than this do not repay loading their twiddles, even where they fill a vector.
pub(crate) const MIN_WIDE_ROW_LEN: usize = 4;
/// The fewest rows in any other panel: a codelet of any kernel, and whole vectors at any width.
pub(crate) const MIN_PANEL_ROWS: usize = 128;
/// The size of the columns that are transposed out of a panel at once. They stay in L1.
pub(crate) const PANEL_TILE_BYTES: usize = 32 << 10;

/// How many slabs to cut a matrix of `bytes` into: a power of two, from 2 up. A slab should fit half of L2.
/// More than [`MIN_HEIGHT`] make the strips narrow, which pays only if a slab would crowd L3.
pub(crate) fn slab_count(bytes: usize, threads: usize) -> usize {
    let for_threads = if threads > 1 { threads * TASKS_PER_THREAD } else { 2 };
    let for_cache =
        (bytes / (Cache::L2.bytes() / 2)).min(MIN_HEIGHT).max(bytes / (Cache::L3.bytes() / 8));
    for_cache.max(for_threads).next_power_of_two()
}

// The planner's costs, in units of one level of butterflies on one word: suite `staircase`.

/// What a transform costs for each word besides its butterflies: loading it, its leaves, and CRT.
pub(crate) const COST_PER_WORD: u64 = 4;
/// What truncating a transform costs, for each word of its full length.
pub(crate) const COST_OF_TRUNCATION: u64 = 1;
/// The fixed cost of a transform: calls and set-up.
pub(crate) const COST_PER_TRANSFORM: u64 = 800;

/// The planners try no product of which more than `1 / SMALL_PART` of a transform's length wraps round,
/// and no segment that is shorter than that.
pub(crate) const SMALL_PART: usize = 4;

// Threads: suite `threads`.

/// A second thread pays once a product's transform modulo one prime has this size.
pub(crate) const PARALLEL_MIN_BYTES: usize = 128 << 10;
/// The threads that one prime of a radix-2 product keeps busy. More call for six-step.
pub(crate) const RADIX2_THREADS_PER_PRIME: usize = 2;
/// With this many segments for each thread, threads take whole segments instead of sharing each.
pub(crate) const SEGMENTS_PER_THREAD: usize = 4;
/// For deciding on threads: this many bytes of a plan's data take as long as one byte of a product's
/// transform, as a plan runs one transform and a product up to nine.
pub(crate) const PLAN_BYTES_PER_PRODUCT_BYTE: usize = 8;

/// Decimal digits that take as long to parse or print as a byte of a product's transform takes.
pub(crate) const DECIMAL_DIGITS_PER_PRODUCT_BYTE: usize = 4;
/// Decimal words that one task parses or prints.
pub(crate) const DECIMAL_TASK_WORDS: usize = 4096;

// What an engine keeps between calls, unless it is told otherwise. The docs of
// `Engine::with_kept_memory` quote these sizes.

pub(crate) const KEPT_SCRATCH_BYTES: usize = 512 << 20;
/// Scratch of up to this many times [`KEPT_SCRATCH_BYTES`] keeps that many bytes of its pages. Of a larger
/// buffer, they would be too small a part to repay the address space.
pub(crate) const PARTLY_KEPT_MAX_RATIO: usize = 4;
pub(crate) const KEPT_TABLE_BYTES: usize = 32 << 20;
/// Scratch and tables together, in a process whose address space or data segment is capped. Products
/// of a few microseconds would otherwise spend most of their time on rebuilding tables.
pub(crate) const KEPT_BYTES_UNDER_A_CAP: usize = 1 << 20;
/// The system may take back the pages of idle scratch from this size up. Offering them costs a walk
/// over their page tables, which shorter products would feel.
pub(crate) const RECLAIMABLE_MIN_BYTES: usize = 16 << 20;
/// The most lists of primes whose tables are kept.
pub(crate) const KEPT_TABLE_SETS: usize = 16;

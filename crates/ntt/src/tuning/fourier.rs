//! The thresholds of the floating-point transform: suites `mul`, `lopsided` and `threads`.

use super::outgrows_l3;
use modmath_core::isa::Cache;

/// Whether it beats the number-theoretic transform on IFMA, for a shorter operand and a result of these
/// many limbs. It does where that one has the most overhead: at short lengths, and truncated ones.
/// A result just past a power of two wraps round instead.
pub(crate) fn fourier_beats_ifma(short: usize, result: usize) -> bool {
    let len = (result - result / 16).next_power_of_two();
    short <= 700 || result <= 5600 && result < len - len / 8
}

/// Whether a matrix of this size is allowed. It is over twice as large as one of residues, and once
/// two of them leave L3, that costs what the transform gains. The cap of 16 MiB bounds the memory.
pub(crate) fn fourier_matrix_fits(bytes: usize) -> bool {
    bytes <= 2 << 20 || bytes <= (Cache::L3.bytes() / 2).min(16 << 20)
}

/// Likewise for a product with a matrix for each operand, on several threads. Those may not share an L3,
/// and the primes pass far less between them.
pub(crate) fn shared_fourier_matrix_fits(bytes: usize) -> bool {
    bytes <= 8 << 20 && fourier_matrix_fits(bytes)
}

/// The strips of a matrix of this size, a power of two. Threads should each have two to choose from. A
/// matrix that crowds L3 is cut up too, so that its top passes find the fresh digits in cache.
pub(crate) fn fourier_strips(bytes: usize, threads: usize) -> usize {
    let for_threads = if threads > 1 { (2 * threads).next_power_of_two() } else { 1 };
    for_threads.max(if outgrows_l3(bytes, 8 << 20) { 8 } else { 1 })
}

/// The most rows, as a power of two.
pub(crate) const FOURIER_MAX_TOP_LEVELS: u32 = 6;
/// The matrix bytes that take as long as one byte of a number-theoretic transform per prime.
pub(crate) const FOURIER_BYTES_PER_PRODUCT_BYTE: usize = 2;
/// The pieces for each thread from which threads no longer share them.
pub(crate) const FOURIER_PIECES_PER_THREAD: usize = 4;

// Convolutions: suite `convolution`.

/// The shortest result, for each stream. The shortest transform has 64.
pub(crate) const FOURIER_RESIDUES_MIN_TERMS_PER_STREAM: usize = 36;
/// The most times that one operand may be as long as the other. The primes stream longer ones.
pub(crate) const FOURIER_RESIDUES_MAX_RATIO: usize = 4;
/// Up to this fraction of a result wraps round and is mended, to spare a longer transform.
pub(crate) const FOURIER_RESIDUES_SMALL_PART: usize = 12;
/// The longest result for which two primes on IFMA are slower.
pub(crate) const FOURIER_RESIDUES_MAX_TERMS_ON_IFMA: usize = 100_000;
/// A split is worth a try if it would be exact for this many times the squares of random residues' parts.
pub(crate) const FOURIER_SQUARES_MARGIN: f64 = 1.03;

// The planner's costs, in units of one level of butterflies on one term.

/// Cutting digits, or carrying them, with the levels across the lanes.
pub(crate) const FOURIER_COST_PER_TERM: u64 = 8;
/// A product of leaves, per term and for each term of a leaf.
pub(crate) const FOURIER_COST_PER_LEAF_TERM: u64 = 2;
/// Calls and set-up, per product.
pub(crate) const FOURIER_COST_PER_PRODUCT: u64 = 600;

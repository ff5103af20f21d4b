//! The thresholds of the floating-point transform: suites `mul`, `lopsided` and `threads`.

use super::outgrows_l3;
use crate::options::Backend;
use modmath_core::isa::Cache;
use std::ops::Range;

/// Whether this transform beats the primes on IFMA, for a shorter operand of `short_len` limbs and a
/// result of `result_len`. It does where the primes have the most overhead: up to 700 limbs, and for results
/// of up to 5,600 where their transform is truncated by over an eighth.
/// A result up to a sixteenth past a power of two is
/// not truncated, but wraps round.
pub(crate) fn fourier_beats_ifma(short_len: usize, result_len: usize) -> bool {
    let len = (result_len - result_len / 16).next_power_of_two();
    short_len <= 700 || result_len <= 5600 && result_len < len - len / 8
}

/// Whether a matrix of `bytes` is small enough to beat the primes. A product has two, each over twice
/// as large as a matrix of residues, and the gain is lost once the two no longer fit L3 together. The cap
/// of 16 MiB bounds the memory on CPUs with a huge L3.
pub(crate) fn fourier_matrix_fits(bytes: usize) -> bool {
    bytes <= 2 << 20 || bytes <= (Cache::L3.bytes() / 2).min(16 << 20)
}

/// The test for a square on one thread. It has one matrix, which may take the room of both.
pub(crate) fn lone_fourier_matrix_fits(bytes: usize) -> bool {
    fourier_matrix_fits(bytes / 2)
}

/// The stricter test for two operands on several threads. The threads may not share an L3, and this
/// transform passes far more data between them than the primes do.
pub(crate) fn shared_fourier_matrix_fits(bytes: usize) -> bool {
    bytes <= 8 << 20 && fourier_matrix_fits(bytes)
}

/// The looser test for when this transform is pinned. No larger matrix is exact for a balanced product.
pub(crate) fn pinned_fourier_matrix_fits(bytes: usize) -> bool {
    bytes <= 128 << 20
}

/// How many strips to cut a matrix of `bytes` into, as a power of two. Each thread should have two to
/// choose from. A matrix that crowds L3 is cut up even for one thread, so that the top passes find the
/// fresh digits in cache.
pub(crate) fn fourier_strips(bytes: usize, threads: usize) -> usize {
    let for_threads = if threads > 1 { (2 * threads).next_power_of_two() } else { 1 };
    for_threads.max(if outgrows_l3(bytes, 8 << 20) { 8 } else { 1 })
}

/// With a shorter operand than this, looking for a shape with wider digits takes more time than it saves.
pub(crate) const FOURIER_NORMS_MIN_LIMBS: usize = 256;
/// The most levels that run on strips. A matrix then has 2^6 rows.
pub(crate) const FOURIER_MAX_TOP_LEVELS: u32 = 6;
/// For deciding on threads: this many bytes of a matrix take as long as one byte of a product's
/// transform modulo one prime.
pub(crate) const FOURIER_BYTES_PER_PRODUCT_BYTE: usize = 2;
/// With this many pieces for each thread, threads take whole pieces instead of sharing each transform.
pub(crate) const FOURIER_PIECES_PER_THREAD: usize = 4;

// Convolutions: suite `convolution`.

/// The lengths of a convolution at which conjugates are the fastest way. A shorter one fills too little of
/// the shortest transform, which has 128 terms for each lane.
pub(crate) fn conjugated_terms(backend: Backend) -> Range<usize> {
    match backend {
        Backend::Avx512 => 576..100_000,
        Backend::Avx2 => 288..usize::MAX,
        Backend::Neon | Backend::Scalar => 144..usize::MAX,
    }
}

/// The lengths of a convolution at which an approximation is faster than the prime that it spares. On IFMA it
/// only ties with a wide prime, and gains where the prime that is left can be narrow too. That needs a *narrow* modulus, of up
/// to 32 bits.
pub(crate) fn approximated_terms(backend: Backend, is_narrow: bool) -> Range<usize> {
    match backend {
        Backend::Avx512 if is_narrow => 800..1 << 20,
        Backend::Avx512 => 0..0,
        Backend::Avx2 | Backend::Neon | Backend::Scalar => 300..usize::MAX,
    }
}

/// One operand may be this many times as long as the other. Past that the primes are faster, as they
/// transform the short one only once.
pub(crate) const FOURIER_RESIDUES_MAX_RATIO: usize = 4;
/// One term in this many of a convolution may wrap round and be mended, to spare a longer transform.
pub(crate) const FOURIER_RESIDUES_SMALL_PART: usize = 12;
/// A way of convolving, or a width of digits, is tried if it is exact for operands whose squared norms are this many times those that
/// random ones have in the mean. The margin keeps random operands from failing it.
pub(crate) const FOURIER_SQUARES_MARGIN: f64 = 1.03;

// The planner's costs, in units of one level of butterflies on one term.

/// The cost for each term of cutting digits or of carrying them, the levels across the lanes included.
pub(crate) const FOURIER_COST_PER_TERM: u64 = 8;
/// The cost for each term of multiplying leaves is this times the terms in a leaf.
pub(crate) const FOURIER_COST_PER_LEAF_TERM: u64 = 2;
/// The fixed cost of a wrapped product: calls and set-up.
pub(crate) const FOURIER_COST_PER_PRODUCT: u64 = 600;

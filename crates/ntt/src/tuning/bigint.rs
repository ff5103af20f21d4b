//! The thresholds of what is built on products of integers. Lengths count limbs.

use crate::options::Backend;

// Division and square roots: suites `division-small`, `division-shapes`, `divisor` and `sqrt`.
// NEON's are those of AVX2, and are not measured.

/// Recursive division keeps its scratch on the stack for a divisor of up to this length.
pub(crate) const DIV_STACK_LIMBS: usize = 32;
/// A dividend of up to this length is divided without telling the observer.
pub(crate) const DIV_UNREPORTED_LIMBS: usize = 64;
/// Recursive division tells the observer after about this many limb products.
pub(crate) const DIV_UNREPORTED_AREA: usize = 1 << 18;
/// A divisor that is this much longer than three times the quotient has only its top normalized.
pub(crate) const SHORT_QUOTIENT_MIN_SKIPPED_LIMBS: usize = 64;

/// The lengths from which the methods that use a reciprocal take over from the recursive ones.
pub(crate) struct DivisionLimits {
    /// Division by blocks needs a divisor and a quotient of at least this length. That suffices if the
    /// reciprocal serves many divisions.
    pub blocks: usize,
    /// For a single division, the geometric mean of the two lengths must reach this too.
    pub blocks_mean_len: usize,
    /// The top block of a quotient may be short. Below this length it is found by recursion.
    pub short_block: usize,
    /// A reciprocal of this precision takes a step of Newton's iteration. At least 3.
    pub newton_precision: usize,
    /// A square root of this length goes by Newton's iteration.
    pub sqrt: usize,
    /// That iteration starts from a recursive root of less than this length. At least 3.
    pub sqrt_start: usize,
}

#[inline]
pub(crate) const fn division_limits(backend: Backend) -> DivisionLimits {
    let [blocks, blocks_mean_len, short_block, newton_precision, sqrt, sqrt_start] = match backend {
        Backend::Avx512 => [28, 350, 55, 80, 400, 120],
        Backend::Avx2 | Backend::Neon => [85, 190, 32, 100, 280, 160],
        Backend::Scalar => [130, 380, 45, 140, 700, 250],
    };
    DivisionLimits { blocks, blocks_mean_len, short_block, newton_precision, sqrt, sqrt_start }
}

// Mersenne products, powers and products of many factors: suites `mersenne` and `powers`.

/// With a shorter operand of this length or more, a cyclic product beats a whole one by the base case.
pub(crate) const MERSENNE_MIN_LIMBS: usize = 160;
/// A Mersenne product uses no narrower digits than this. The vector loops that cut and carry digits
/// stop here, and the scalar ones cost more than a cyclic product saves.
pub(crate) const MERSENNE_NARROWEST_DIGIT: u32 = 56;

/// The time of a product by the floating-point transform, in percent of that of one modulo primes.
pub(crate) const fn fourier_cost_percent(backend: Backend) -> u64 {
    match backend {
        Backend::Avx512 => 85,
        Backend::Avx2 => 62,
        _ => 50,
    }
}

/// For a power of this length or more, all the memory that it will take is asked for before the work.
pub(crate) const POW_PROBED_LIMBS: usize = 1 << 22;
/// The widest sliding window of a modular power. A window of `w` bits takes `2^(w - 1)` stored powers.
pub(crate) const POW_MOD_MAX_WINDOW_BITS: u64 = 6;
/// A modular power with a modulus of up to this length goes by Montgomery's form. It is within the base case.
pub(crate) const fn montgomery_max_limbs(backend: Backend) -> usize {
    match backend {
        Backend::Avx512 => 110,
        _ => 96,
    }
}
/// Montgomery's form repays its set-up for an exponent of this many bits. At least 1.
pub(crate) const MONTGOMERY_MIN_EXPONENT_BITS: u64 = 6;
/// With IFMA, Montgomery's reduction goes by whole products from this length.
pub(crate) const MONTGOMERY_IFMA_MIN_LIMBS: usize = 16;
/// From this `n`, a factorial or a binomial coefficient is built from its prime factors.
pub(crate) const FACTORIAL_SIEVE_MIN: u64 = 400;
/// A binomial coefficient is built so only if `n / k` is at most this, as the sieve takes time with `n`.
pub(crate) const BINOMIAL_SIEVE_MAX_RATIO: u64 = 32;
/// Up to this many factors of one limb each are multiplied one after the other, with no tree.
pub(crate) const PRODUCT_LEAF_WORDS: usize = 24;
/// From this total length, the two halves of a list of factors are multiplied side by side.
pub(crate) const PRODUCT_PARALLEL_LIMBS: usize = 2000;

// Greatest common divisors: suites `gcd` and `gcd-small`.

/// From this length, a gcd goes by half-gcds. Below it, by Lehmer's steps alone.
pub(crate) const GCD_BY_HALVES_MIN_LIMBS: usize = 280;
/// From this length, a half-gcd recurses. At least 16.
pub(crate) const HALF_GCD_MIN_LIMBS: usize = 64;
/// A product by a matrix shares its transforms if no operand is this many times as long as another.
pub(crate) const MATRIX_MAX_RATIO: usize = 6;

// Radix conversion: suite `radix`.

/// Text that fills this many limbs is parsed by a tree. Shorter text goes by Horner's rule alone.
pub(crate) const RADIX_PARSE_TREE_LIMBS: usize = 80;
/// The most limbs in a leaf of the parsing tree.
pub(crate) const RADIX_PARSE_LEAF_LIMBS: usize = 32;
/// A number of this length is printed by a remainder tree. A shorter one is divided word by word.
pub(crate) const RADIX_PRINT_TREE_LIMBS: usize = 32;
/// The most limbs that a leaf of the printing tree adds to a middle product. A little under a
/// power of two, so that the products above it fill their transforms.
pub(crate) const RADIX_PRINT_LEAF_LIMBS: usize = 29;
/// The most blocks that printing cuts a number into. More shorten the reciprocal and the tree, but
/// division is quadratic in their number.
pub(crate) const RADIX_PRINT_MAX_BLOCKS: usize = 6;
/// From this many digits, the two halves of a text are converted side by side.
pub(crate) const RADIX_PARALLEL_DIGITS: usize = 40_000;

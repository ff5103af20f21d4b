//! The thresholds of what is built on products.

use crate::options::Backend;

// Division and square roots: suites `division-small`, `division-shapes`, `divisor` and `sqrt`.
// NEON's are those of AVX2, and are not measured.

/// The longest divisor whose scratch is on the stack.
pub(crate) const DIV_STACK_LIMBS: usize = 32;
/// The longest dividend that goes unreported.
pub(crate) const DIV_UNREPORTED_LIMBS: usize = 64;
/// Limbs of quotient times limbs of divisor that go without telling the observer.
pub(crate) const DIV_UNREPORTED_AREA: usize = 1 << 18;
/// The limbs by which a divisor outgrows three quotients, from which only its top is normalized.
pub(crate) const SHORT_QUOTIENT_MIN_SKIPPED_LIMBS: usize = 64;

/// The limbs from which a reciprocal takes over from recursion.
pub(crate) struct DivisionLimits {
    /// Of divisor and quotient, given a reciprocal that is there already or is used many times.
    pub blocks: usize,
    /// Of their geometric mean, for one division.
    pub newton: usize,
    /// Of a quotient's top block, which may be shorter than the others.
    pub short_block: usize,
    /// Of a reciprocal, for Newton's iteration. At least 3.
    pub reciprocal: usize,
    /// Of a square root.
    pub sqrt: usize,
    /// Of the top of a longer square root. At least 3.
    pub sqrt_start: usize,
}

#[inline]
pub(crate) const fn division_limits(backend: Backend) -> DivisionLimits {
    let [blocks, newton, short_block, reciprocal, sqrt, sqrt_start] = match backend {
        Backend::Avx512 => [28, 350, 55, 80, 400, 120],
        Backend::Avx2 | Backend::Neon => [85, 190, 32, 100, 280, 160],
        Backend::Scalar => [130, 380, 45, 140, 700, 250],
    };
    DivisionLimits { blocks, newton, short_block, reciprocal, sqrt, sqrt_start }
}

/// Roughly the time of one transform for a product of `limbs`, in digits of `bits`. It serves to
/// compare ways of dividing, before any product is planned.
pub(crate) fn transform_cost(limbs: usize, bits: u32) -> u64 {
    let terms = (limbs as u64 * 64).div_ceil(bits.into());
    let len = terms.next_power_of_two();
    let truncated = len.min(terms + len / 16);
    // Wrapped at half the length, and mended.
    truncated.min(len / 2 + 2 * (terms - len / 2))
}

// Mersenne products, powers and products of many factors: suites `mersenne` and `powers`.

/// The shorter operand from which a cyclic product beats the whole one by the base case.
pub(crate) const MERSENNE_MIN_LIMBS: usize = 160;
/// Narrower digits are cut and joined one by one, which costs more than a cyclic product saves.
pub(crate) const MERSENNE_NARROWEST_DIGIT: u32 = 56;

/// The time of a product by the floating-point transform, in percent of that of one modulo primes.
pub(crate) const fn fourier_cost_percent(backend: Backend) -> u64 {
    match backend {
        Backend::Avx512 => 85,
        Backend::Avx2 => 62,
        _ => 50,
    }
}

/// The length of a power from which all the memory that it will take is asked for at the start.
pub(crate) const POW_PROBED_LIMBS: usize = 1 << 22;
/// The table of a modular power has up to half as many entries as these bits have values.
pub(crate) const POW_MOD_MAX_WINDOW_BITS: u64 = 6;
/// The most factors of one limb that are multiplied in turn.
pub(crate) const PRODUCT_LEAF_WORDS: usize = 24;
/// Limbs from which the two halves of a product of many factors run in parallel.
pub(crate) const PRODUCT_PARALLEL_LIMBS: usize = 2000;

// Radix conversion: suite `radix`.

/// Words of digits from which parsing splits the text instead of using Horner's rule alone.
pub(crate) const RADIX_PARSE_TREE_LIMBS: usize = 80;
/// The most limbs in a leaf of the parsing tree.
pub(crate) const RADIX_PARSE_LEAF_LIMBS: usize = 32;
/// Limbs from which printing uses a remainder tree instead of dividing word by word.
pub(crate) const RADIX_PRINT_TREE_LIMBS: usize = 32;
/// The most limbs that a leaf of the printing tree adds to a middle product. A little under a
/// power of two, so that the products above it fill their transforms.
pub(crate) const RADIX_PRINT_LEAF_LIMBS: usize = 29;
/// The most blocks that printing cuts a number into. More shorten the reciprocal and the tree, but
/// division is quadratic in their number.
pub(crate) const RADIX_PRINT_MAX_BLOCKS: usize = 6;
/// Digits from which the two halves of a conversion run in parallel.
pub(crate) const RADIX_PARALLEL_DIGITS: usize = 40_000;

//! The thresholds of what is built on products.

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
/// Digits from which the two halves of a conversion run in parallel.
pub(crate) const RADIX_PARALLEL_DIGITS: usize = 40_000;

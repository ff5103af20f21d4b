//! The thresholds of polynomials: suite `polynomial`. Lengths count terms.

use crate::options::Backend;

/// The shortest cyclic product that goes by a transform, for residues of up to `largest`.
#[inline]
pub(crate) fn cyclic_transform_min_len(backend: Backend, largest: u64) -> usize {
    // With 16 lanes of 32 bits, the shortest transform has 256 terms.
    if backend == Backend::Avx512 && largest >> 32 == 0 { 256 } else { 128 }
}

/// A power series of up to this length is found term by term.
pub(crate) const SERIES_BASE_TERMS: usize = 64;
/// A longer one is cut into blocks, a power of two long. A carry sums the products of fewer than this many.
pub(crate) const SERIES_MAX_BLOCKS: usize = 8;
/// Multiplying two spectra and adding the product to a sum takes this many percent of the time of a transform.
pub(crate) const SPECTRUM_PRODUCT_PERCENT: usize = 60;

/// The most points, or linear factors, in a leaf of a product tree.
pub(crate) const TREE_LEAF_POINTS: usize = 32;
/// A polynomial of up to this length is evaluated by Horner's rule alone.
pub(crate) const HORNER_MAX_TERMS: usize = 192;
/// From this many points or terms, the two branches of a tree go side by side.
pub(crate) const TREE_PARALLEL_TERMS: usize = 2048;
/// A tree keeps the transforms of its nodes if they take at most this much memory. Beyond that, fresh pages
/// cost more than transforming again.
pub(crate) const TREE_KEPT_BYTES: usize = 32 << 20;

//! The order in which kernels sweep memory: the same for every multiplier, and for products and
//! plans alike.
//!
//! A transform is a binary tree of polynomials, in which a level of butterflies splits each *node*
//! into two children of half the length; see [`Blocks`](crate::kernel::Blocks). Both algorithms cut
//! the data into rows, and take the *top levels*, which split the whole into its rows, apart from
//! the levels within each row:
//!
//! | | Top levels | Rows |
//! |---|---|---|
//! | Radix-2 | on the whole data, depth first | one by one, depth first |
//! | Six-step | on one strip of columns at a time, which stays in cache | likewise |
//!
//! A product drives these steps itself. `power_of_two` puts them together into a whole transform in
//! place, and `mixed_radix` adds small odd factors to that. `columns` runs one down each column of a matrix.
//!
//! Values are reduced lazily, so each step says which *range* it takes and gives. Each form of a
//! multiplier has its own numbers for them; these are those of Shoup's form, for a prime `p`:
//!
//! | Range | Is | In Shoup's form |
//! |---|---|---|
//! | any words | the caller's data, which a kernel must import first | any bits |
//! | unreduced | what forward butterflies take and give | any word too |
//! | partly reduced | what inverse butterflies take and give | below `2p` |
//! | multiplicand | what the products of leaves take | below `p` |
//! | canonical | ordinary integers, the same in every form | below `p` |

mod bit_reversal;
pub(crate) mod columns;
mod grid;
mod mixed_radix;
mod power_of_two;
mod radix2;
mod rows;
pub(crate) mod six_step;
mod source;
mod top_levels;
mod tree;
mod truncation;
mod twiddles;

pub(crate) use grid::Grid;
pub(crate) use mixed_radix::MixedRadix;
pub use mixed_radix::is_smooth;
pub(crate) use power_of_two::PowerOfTwo;
pub(crate) use rows::RowWork;
pub(crate) use source::Source;
pub(crate) use top_levels::{Input, Output};
pub(crate) use twiddles::{NttPrime, subtree_words};

use modmath_core::{LongModulus, Modulus};

/// The order of a spectrum's terms.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Natural,
    /// As the butterflies leave them.
    BitReversed,
}

/// Where a whole transform evaluates a polynomial: at `twist * root^k`, for each `k < len`.
#[derive(Clone, Copy)]
pub(crate) struct Points {
    pub len: usize,
    /// Of order `len`.
    pub root: u64,
    pub twist: u64,
}

impl Points {
    /// `root` has order `len`, or `2 len` for a negacyclic transform.
    pub fn new(ring: &LongModulus, len: usize, root: u64, is_negacyclic: bool) -> Self {
        if is_negacyclic {
            Self { len, root: ring.mul(root, root), twist: root }
        } else {
            Self { len, root, twist: 1 }
        }
    }
}

/// A transform modulo one prime.
#[derive(Clone, Copy)]
pub(crate) struct Transform<'a, W> {
    pub prime: &'a NttPrime<W>,
    pub grid: Grid,
    /// The node at the root of the tree: 0 for a cyclic transform, and 1 for a negacyclic or
    /// otherwise twisted one.
    pub root_node: usize,
}

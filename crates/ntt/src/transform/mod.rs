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

pub(crate) mod bit_reversal;
mod radix2;
pub(crate) mod six_step;
mod source;
mod top_levels;
mod tree;
mod truncation;
mod twiddles;

pub(crate) use six_step::Grid;
pub(crate) use source::Source;
pub(crate) use top_levels::{Input, Output};
pub(crate) use twiddles::{NttPrime, subtree_words};

/// A transform modulo one prime.
#[derive(Clone, Copy)]
pub(crate) struct Transform<'a, W> {
    pub prime: &'a NttPrime<W>,
    pub grid: Grid,
    /// The node at the root of the tree: 0 for a cyclic transform, and 1 for a negacyclic one.
    pub root: usize,
}

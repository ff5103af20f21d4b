//! Products by a transform in complex doubles: of integers modulo `2^(64 cycle) + 1`, and of
//! sequences of small residues.
//!
//! Without IFMA a modular product takes six operations, and for what fits in cache this transform
//! is up to twice as fast. With IFMA it wins only at short lengths. It is as exact: the digits are so
//! narrow that the rounding errors cannot come to one half, by the bound in `bound.rs`.
//!
//! A real polynomial modulo `x^2n + 1` is a complex one modulo `x^n - i`, with its upper half as the
//! imaginary part. From there the tree is that of the number-theoretic transform. Its leaves have
//! four to seven terms, which gives four lengths to an octave.

mod bound;
mod planner;
mod residues;
mod shape;
mod small_root;
mod table;
mod transform;
mod tree;

pub(crate) use planner::{Need, cheapest};
pub(crate) use residues::ResidueProduct;
pub(crate) use shape::{Layout, Shape};
pub(crate) use transform::{Factor, Transform};

//! Products by a Fourier transform in complex doubles: of integers modulo `2^(64 cycle) + 1`, and of
//! sequences of residues.
//!
//! Without IFMA, a modular product takes six vector operations, so for what fits in cache this
//! transform is up to twice as fast as the primes. With IFMA it wins only at short lengths. It is as
//! exact: the digits are so narrow that rounding errors cannot reach 1/2, by the bound in `bound`.
//!
//! # From digits to a tree
//!
//! The digits of an integer are a real polynomial modulo `x^2n + 1`. That is a complex polynomial modulo
//! `x^n - i`, whose imaginary parts are the upper half of the digits. Each *level* of butterflies then
//! splits a polynomial modulo `x^m - c` into two, modulo `x^(m/2) ∓ √c`, as a number-theoretic transform
//! does. The tree stops at *leaves* of four to seven coefficients, which are multiplied by schoolbook.
//! That gives four lengths to the octave.
//!
//! # In memory
//!
//! With `L` lanes in a vector, the digits are cut into `2 L` equal *streams*: `L` for the real parts,
//! and `L` for the imaginary ones. The first `log2 L` levels run across the lanes, and leave one subtree
//! in each lane. From there on all lanes do the same work on a *term*, which is one complex number in
//! each lane. An operand's terms are its *matrix*, and a node of the subtrees is a *block* of terms.
//!
//! | Module | Job |
//! |---|---|
//! | `shape`, `planner`, `bound` | The sizes of a transform, the cheapest ones, and whether they are exact |
//! | `transform` | One wrapped product of integers, on one thread or several |
//! | `matrix` | Rows of integers times a 2 x 2 matrix of them |
//! | `residues`, `conjugates` | One convolution of residues, or an approximation to one |
//! | `passes`, `table` | The order of the butterflies, and their twiddles |
//!
//! The loops themselves are in `kernel::fourier`.

mod bound;
pub(crate) mod conjugates;
mod matrix;
mod passes;
mod planner;
mod residues;
mod shape;
mod table;
mod transform;

pub(crate) use planner::{Need, cheaper_for_random_digits, cheapest_shape};
pub(crate) use residues::{AnyCoding, ResidueProduct};
pub(crate) use shape::{Partition, Shape};
pub(crate) use transform::{FourierTransform, SecondOperand};

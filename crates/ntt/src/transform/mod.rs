//! The order in which kernels sweep memory: the same drivers for every field.

pub(crate) mod bit_reversal;
mod radix2;
pub(crate) mod six_step;
mod truncated;
mod twiddles;

pub(crate) use radix2::Other;
pub(crate) use twiddles::{Transform, subtree_words};

use crate::kernel::{Factors, Kernel};

/// A kernel with the twiddles for one tree of blocks.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a, W> {
    pub kernel: &'a dyn Kernel<W>,
    forward: Factors<'a, W>,
    inverse: Factors<'a, W>,
}

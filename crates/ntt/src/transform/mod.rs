//! The order in which kernels sweep memory: the same drivers for every field.

pub(crate) mod bit_reversal;
mod radix2;
pub(crate) mod six_step;
mod truncated;
mod twiddles;
mod unit;

pub(crate) use radix2::Other;

pub(crate) use twiddles::{Transform, subtree_words};
pub(crate) use unit::Unit;

use crate::kernel::{Kernel, Lookahead, Twiddles};

/// A kernel with the twiddles for one tree of blocks.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a, W> {
    pub kernel: &'a dyn Kernel<W>,
    pub twiddles: Twiddles<'a, W>,
    lookahead: Option<&'a Lookahead>,
}

impl<'a, W> Tree<'a, W> {
    /// The same tree, with passes that fetch other memory as they go.
    pub fn fetching(self, lookahead: &'a Lookahead) -> Self {
        Self { lookahead: Some(lookahead), ..self }
    }
}

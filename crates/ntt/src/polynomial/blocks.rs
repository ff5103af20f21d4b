//! Newton's method for power series, a block of terms at a time.
//!
//! A quotient and an exponential `y` each satisfy an equation with a product `y f` in it, for a known `f`. Cut both into
//! blocks of `b` terms. Block `i` of `y f` is then a *carry* from the blocks of `y` before `i`, plus the low half of
//! `y_i f_0`. So each block of `y` follows from its carry and an equation of `b` terms, the same for all blocks.
//!
//! The carry is a sum of middle products, each of one block of `y` by two neighbouring blocks of `f`. They take cyclic
//! transforms of `2 b` terms, each made once. With two blocks, this is a step of Newton's iteration. With more, it takes
//! fewer transforms, and its cost does not double at each power of two.

use super::field::{PrimeField, clipped};
use crate::convolution::{CyclicTransform, Operand};
use crate::runtime::{Context, memory};
use crate::tuning::{SERIES_BASE_TERMS, SERIES_MAX_BLOCKS, SPECTRUM_PRODUCT_PERCENT};
use crate::{Result, Word};

/// A series of `len` terms, cut into blocks.
pub(super) struct SeriesBlocks {
    len: usize,
    /// A power of two, below `len`.
    pub block_len: usize,
    /// The blocks of `y` that reach the next one, given the length of `f`.
    reach: usize,
    pub transform: CyclicTransform,
}

/// What a kind of series costs, in transforms of two blocks' length.
pub(super) struct BlockCosts {
    /// All that is done before the second block.
    pub first: usize,
    /// Each later block, apart from the products in its carry after the first.
    pub later: usize,
}

impl SeriesBlocks {
    /// Chooses the cheapest blocks for more than [`SERIES_BASE_TERMS`] terms, and an `f` of `factor_len`.
    pub fn new<W: Word>(
        cx: Context,
        field: &PrimeField<W>,
        len: usize,
        factor_len: usize,
        costs: BlockCosts,
    ) -> Result<Self> {
        let reach = |block_len: usize| {
            factor_len.min(len).saturating_sub(1).div_ceil(block_len).min((len - 1) / block_len)
        };
        let cost = |&block_len: &usize| {
            let (later, reach) = ((len - 1) / block_len, reach(block_len).max(1));
            let more_products = (reach - 1) * later - reach * (reach - 1) / 2;
            let percent = 100 * (costs.first + costs.later * later) as u64
                + (SPECTRUM_PRODUCT_PERCENT * more_products) as u64;
            // Longer transforms take longer for each term, and shorter ones have more overhead.
            percent * (block_len as u64 * u64::from(block_len.ilog2() + 8) + 1000)
        };
        let lens = (SERIES_BASE_TERMS.ilog2()..=(len - 1).ilog2()).map(|bits| 1 << bits);
        let block_len = lens
            .filter(|&block_len| reach(block_len) < SERIES_MAX_BLOCKS)
            .min_by_key(cost)
            .unwrap_or(SERIES_BASE_TERMS);
        let reach = reach(block_len);
        let transform = CyclicTransform::new(
            cx,
            field.ring,
            2 * block_len,
            reach.max(1) * block_len,
            2 * reach + 2,
        )?;
        Ok(Self { len, block_len, reach, transform })
    }

    /// The share of the time that the first block takes, and that the rest do.
    pub fn shares<'c>(&self, cx: Context<'c>) -> [Context<'c>; 2] {
        [cx.part(self.block_len, self.len), cx.part(self.len - self.block_len, self.len)]
    }

    /// All terms of `y`, from its `first` block. `solve` gets the index of a later block's first term and its carry, and
    /// returns the block.
    pub fn extend<W: Word>(
        &self,
        cx: Context,
        first: Operand<W>,
        factor: &[W],
        mut solve: impl FnMut(Context, usize, Vec<W>) -> Result<Vec<W>>,
    ) -> Result<Vec<W>> {
        let Self { len, block_len, reach, ref transform } = *self;
        let (later, bytes) = ((len - 1) / block_len, transform.spectrum_bytes());
        let (fifth, for_solving) = (cx.part(1, 5 * later), cx.part(2, 5 * later));
        let mut y = memory::with_capacity(len)?;
        y.extend_from_slice(first.terms);

        // The last block is never transformed, and the others take the slots in turn.
        let slots = reach.min(later - 1);
        let slot = |block: usize| (block - 1) % slots * bytes;
        transform.with_room(cx, reach + slots, |room| {
            let (of_y, mut room) = room.split_at_mut(slots * bytes);
            // Entry `j` is blocks `j` and `j + 1` of `f`. It meets the block of `y` that lies `j + 1` before the next.
            let mut factors = memory::with_capacity(reach)?;
            for (index, start) in (1..).zip((block_len..len).step_by(block_len)) {
                if factors.len() < reach {
                    let terms = clipped(factor, start - block_len..len.min(start + block_len));
                    factors.push(transform.operand(fifth, terms, &mut room)?);
                }
                let known = |block: usize| match block {
                    0 => first,
                    _ => Operand {
                        terms: &y[block * block_len..][..block_len],
                        spectrum: &of_y[slot(block)..][..bytes],
                    },
                };
                let pairs = memory::collect(
                    (0..index).rev().zip(&factors).map(|(block, &f)| [known(block), f]),
                )?;
                let carry = transform.sum_of_products(
                    fifth,
                    &pairs,
                    block_len..block_len + block_len.min(len - start),
                )?;
                y.extend_from_slice(&solve(for_solving, start, carry)?);
                if index < later && reach > 0 {
                    transform.operand(fifth, &y[start..], &mut &mut of_y[slot(index)..])?;
                }
            }
            Ok(())
        })?;
        Ok(y)
    }
}

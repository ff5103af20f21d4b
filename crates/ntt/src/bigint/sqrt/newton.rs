//! Square roots by Newton's iteration, which refines the root's reciprocal as the root grows.

use super::recursive;
use crate::Result;
use crate::bigint::div::reciprocal::{Estimator, Reciprocal};
use crate::bigint::linear::copy;
use crate::bigint::mul::{Costs, residual_of_square};
use crate::error::ensure;
use crate::kernel::limbs::{add_word, shift_right, sub_assign, sub_word};
use crate::runtime::{Context, memory};
use crate::tuning::division_limits;

/// An estimate is too small by at most this, and never too large.
const MAX_CORRECTIONS: usize = 2;

/// The root and remainder of a normalized radicand.
///
/// The root is cut into a few blocks. The top one is found together with its reciprocal, by doubling the
/// precision of both. That reciprocal then gives each further block, as in long division.
pub(super) fn sqrt_rem(cx: Context, radicand: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    let len = radicand.len() / 2;
    let mut root =
        PartialRoot { radicand, limbs: memory::zeroed(len)?, known: 0, remainder: Vec::new() };
    let count = best_block_count(cx, len);
    let block = (len - 1).div_ceil(count);
    let estimator = root.start(cx.part(9, 20), block + 1)?.estimator(cx.part(1, 20))?;
    while root.known < len {
        root.extend(cx.part(1, 2 * (count - 1)), &estimator, len.min(root.known + block))?;
    }
    Ok((root.limbs, root.remainder))
}

/// The number of blocks with which a root of `len` limbs is cheapest, the top one included.
fn best_block_count(cx: Context, len: usize) -> usize {
    let costs = Costs::new(cx, len);
    let square = |len: usize| 2 * costs.residual([len; 2], len);
    let cost = |&count: &usize| {
        let block = len.div_ceil(count);
        let reciprocal = 5 * costs.residual([block, block / 2], block);
        // The last doubling of the first block takes these, and all earlier ones as much again.
        let start = 2 * (reciprocal + 3 * costs.transform(block) + square(block));
        let estimates = (2 * count as u64 - 1) * costs.transform(2 * block);
        start + estimates + (2..=count).map(|index| square(index * block)).sum::<u64>()
    };
    (2..=5).min_by_key(cost).unwrap_or(2)
}

/// A root whose top `known` limbs are found. They are the exact root of the radicand's top `2 known`.
struct PartialRoot<'a> {
    radicand: &'a [u64],
    limbs: Vec<u64>,
    known: usize,
    /// The radicand's top `2 known` limbs, less the square of the known ones.
    remainder: Vec<u64>,
}

impl<'a> PartialRoot<'a> {
    /// Finds the top `len` limbs, and returns their reciprocal to that precision.
    fn start(&mut self, cx: Context, len: usize) -> Result<Reciprocal> {
        if len < division_limits(cx.isa.backend()).sqrt_start {
            let (mut root, mut remainder) = (memory::zeroed(len)?, copy(self.top(len))?);
            recursive::sqrt_rem(cx.part(1, 2), &mut root, &mut remainder)?;
            remainder.truncate(len + 1);
            let start = self.limbs.len() - len;
            self.limbs[start..].copy_from_slice(&root);
            (self.known, self.remainder) = (len, remainder);
            return Reciprocal::new(cx.part(1, 2), &root, len);
        }
        let half = self.start(cx.part(1, 2), len / 2 + 1)?;
        self.extend(cx.part(4, 20), &half.estimator(cx.part(1, 20))?, len)?;
        half.refined(cx.part(5, 20), &self.limbs, len)
    }

    /// Finds more limbs, until the top `len` are known. The new ones are about `remainder / (2 root)`, and
    /// the new remainder then corrects them.
    fn extend(&mut self, cx: Context, estimator: &Estimator, len: usize) -> Result<()> {
        let (radicand, new) = (self.top(len), len - self.known);
        let start = self.limbs.len() - len;
        let root = &mut self.limbs[start..];
        let half = &mut self.remainder[self.known - new - 1..];
        shift_right(half, 1);
        estimator.estimate(cx.part(1, 2), &mut root[..new], &half[..=new])?;

        let mut remainder = residual_of_square(cx.part(1, 2), radicand, root, len + 1)?;
        for _ in 0..MAX_CORRECTIONS {
            if exceeds_twice(&remainder, root) {
                sub_assign(&mut remainder, root);
                sub_assign(&mut remainder, root);
                sub_word(&mut remainder, 1);
                add_word(root, 1);
            }
        }
        ensure(!exceeds_twice(&remainder, root), "a root's estimate was out of bounds")?;
        (self.known, self.remainder) = (len, remainder);
        Ok(())
    }

    /// The part of the radicand that has a root of `len` limbs.
    fn top(&self, len: usize) -> &'a [u64] {
        &self.radicand[self.radicand.len() - 2 * len..]
    }
}

/// Whether `remainder > 2 root`, where the remainder has one limb more.
fn exceeds_twice(remainder: &[u64], root: &[u64]) -> bool {
    let limb = |index: usize| root.get(index).copied().unwrap_or(0);
    let twice = (0..=root.len()).map(|i| limb(i) << 1 | limb(i.wrapping_sub(1)) >> 63);
    remainder.iter().copied().rev().gt(twice.rev())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, Error};

    #[test]
    fn an_estimate_beyond_its_bound_is_an_error() {
        let radicand = &[0x5555_5555_5555_5555; 40];
        let mut root =
            PartialRoot { radicand, limbs: vec![0; 20], known: 0, remainder: Vec::new() };
        let result = Engine::new().call(|cx| {
            root.start(cx, 11)?;
            root.extend(cx, &Reciprocal::new(cx, &[u64::MAX; 11], 11)?.estimator(cx)?, 20)
        });
        assert!(matches!(result, Err(Error::Internal { .. })), "{result:?}");
    }
}

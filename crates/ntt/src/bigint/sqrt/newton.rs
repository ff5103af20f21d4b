//! Square roots by Newton's iteration, which refines the root's reciprocal as the root grows.

use super::recursive;
use crate::Result;
use crate::bigint::div::reciprocal::{Estimator, Reciprocal};
use crate::bigint::linear::copy;
use crate::bigint::residual::{cheapest, less_square};
use crate::bigint::transformed::Transformed;
use crate::error::ensure;
use crate::kernel::limbs::{add_word, shift_right, sub_assign, sub_word};
use crate::runtime::{Context, memory};
use crate::tuning::{division_limits, transform_cost};

/// The most by which an estimate is too small.
const MAX_CORRECTIONS: usize = 2;

/// The root and remainder of a normalized radicand.
///
/// The reciprocal stops at a fraction of the root's length, and then yields the rest in blocks.
pub(super) fn sqrt_rem(cx: Context, radicand: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
    let len = radicand.len() / 2;
    let mut root = Root { radicand, limbs: memory::zeroed(len)?, known: 0, remainder: Vec::new() };
    let count = best_block_count(cx, len);
    let block = (len - 1).div_ceil(count);
    let estimator = root.start(cx.part(9, 20), block + 1)?.estimator(cx.part(1, 20))?;
    while root.known < len {
        root.extend(cx.part(1, 2 * (count - 1)), &estimator, len.min(root.known + block))?;
    }
    Ok((root.limbs, root.remainder))
}

/// The blocks that a root of `len` limbs is cheapest in, the first included.
fn best_block_count(cx: Context, len: usize) -> usize {
    let bits = Transformed::cyclic_digit_bits(cx, len);
    let square = |len: usize| 2 * cheapest([len; 2], len, bits).0;
    let cost = |&count: &usize| {
        let block = len.div_ceil(count);
        let reciprocal = 5 * cheapest([block, block / 2], block, bits).0;
        let start = 2 * (reciprocal + 3 * transform_cost(block, bits) + square(block));
        let estimates = (2 * count as u64 - 1) * transform_cost(2 * block, bits);
        start + estimates + (2..=count).map(|index| square(index * block)).sum::<u64>()
    };
    (2..=5).min_by_key(cost).unwrap_or(2)
}

/// A root whose top limbs are known: they are the exact root of twice as many of the radicand.
struct Root<'a> {
    radicand: &'a [u64],
    limbs: Vec<u64>,
    known: usize,
    /// Of the known limbs.
    remainder: Vec<u64>,
}

impl<'a> Root<'a> {
    /// Finds the top `len` limbs, and returns their reciprocal to that precision.
    fn start(&mut self, cx: Context, len: usize) -> Result<Reciprocal> {
        if len < division_limits(cx.settings.isa()?.backend()).sqrt_start {
            let (root, remainder) = recursive::sqrt_rem(cx.part(1, 2), copy(self.top(len))?)?;
            let start = self.limbs.len() - len;
            self.limbs[start..].copy_from_slice(&root);
            (self.known, self.remainder) = (len, remainder);
            return Reciprocal::new(cx.part(1, 2), &root, len);
        }
        let half = self.start(cx.part(1, 2), len / 2 + 1)?;
        self.extend(cx.part(4, 20), &half.estimator(cx.part(1, 20))?, len)?;
        half.refined(cx.part(5, 20), &self.limbs, len)
    }

    /// Finds the top `len` limbs. The new ones are about `remainder / (2 root)`.
    fn extend(&mut self, cx: Context, estimator: &Estimator, len: usize) -> Result<()> {
        let (radicand, new) = (self.top(len), len - self.known);
        let start = self.limbs.len() - len;
        let root = &mut self.limbs[start..];
        let half = &mut self.remainder[self.known - new - 1..];
        shift_right(half, 1);
        estimator.estimate(cx.part(1, 2), &mut root[..new], &half[..=new])?;

        let mut remainder = less_square(cx.part(1, 2), radicand, root, len + 1)?;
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
        let mut root = Root { radicand, limbs: vec![0; 20], known: 0, remainder: Vec::new() };
        let result = Engine::new().call(|cx| {
            root.start(cx, 11)?;
            root.extend(cx, &Reciprocal::new(cx, &[u64::MAX; 11], 11)?.estimator(cx)?, 20)
        });
        assert!(matches!(result, Err(Error::Internal { .. })), "{result:?}");
    }
}

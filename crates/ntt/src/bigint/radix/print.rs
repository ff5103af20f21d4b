//! Limbs to digits: long division cuts a number into a few blocks, each printed as a fraction.

use super::base::Base;
use super::blank_text;
use super::fraction::{RemainderTree, fraction_limbs};
use super::power::{DIGIT_STEP, Power};
use crate::Result;
use crate::bigint::div::Normalized;
use crate::bigint::linear::shl;
use crate::kernel::limbs::division::{TopLimbs, by_word};
use crate::kernel::limbs::{bit_len, mul_add_word, trimmed};
use crate::runtime::Context;
use crate::tuning::{
    RADIX_PARALLEL_DIGITS, RADIX_PRINT_LEAF_LIMBS, RADIX_PRINT_MAX_BLOCKS, RADIX_PRINT_TREE_LIMBS,
    division_limits,
};
use std::borrow::Cow;

/// The digits of trimmed `limbs`, perhaps after some zeros, in a radix that is no power of two.
pub(super) fn print(cx: Context, limbs: &[u64], base: Base) -> Result<Vec<u8>> {
    if limbs.len() < RADIX_PRINT_TREE_LIMBS {
        print_by_words(limbs, base)
    } else {
        print_by_blocks(cx, limbs, base)
    }
}

/// Divides off one word of digits at a time.
fn print_by_words(limbs: &[u64], base: Base) -> Result<Vec<u8>> {
    let mut text = blank_text(limbs, base.word_digits, base.word_scale.ilog2().into())?;
    let shift = base.word_scale.leading_zeros();
    let top = TopLimbs::of(&[base.word_scale << shift]);
    let [mut value, mut dividend] = [[0; RADIX_PRINT_TREE_LIMBS]; 2];
    let mut len = limbs.len();
    value[..len].copy_from_slice(limbs);
    for word in text.rchunks_mut(base.word_digits) {
        dividend[..len].copy_from_slice(&value[..len]);
        dividend[len] = mul_add_word(&mut dividend[..len], 1 << shift, 0);
        by_word(&mut value[..len], &mut dividend[..=len], top);
        len = trimmed(&value[..len]).len();
        base.write_word(dividend[0] >> shift, word);
    }
    Ok(text)
}

fn print_by_blocks(cx: Context, value: &[u64], base: Base) -> Result<Vec<u8>> {
    let (leaf_steps, height) = shape(bit_len(value), base);
    let leaf = Power::new(base, leaf_steps)?;
    let mut text = blank_text(value, leaf.digits, leaf.bits() - 1)?;

    // In units of a level of the tree: the set-up takes about four, and the divisions five.
    let levels = |count: usize| cx.part(count, height + 9);
    let powers = leaf.ladder(levels(1), height + 1)?;
    let block = &powers[height];
    let fraction_len = fraction_limbs(block);
    let mut divisor = Normalized::without_reciprocal(&shl(&block.odd, 64 * block.zeros as u64)?)?;
    if value.len() >= 3 * division_limits(cx.isa.backend()).blocks {
        divisor = divisor.with_blocks(levels(5).part(1, 2), fraction_len)?;
    }
    let tree = RemainderTree::new(levels(1).part(1, 2), base, &powers)?;
    let blocks = BlockPrinter { digits: block.digits, fraction_len, height, divisor, tree };
    blocks.write(levels(height + 5), value.into(), &mut text)?;
    Ok(text)
}

/// For a number of `bits` bits: the digits in a leaf, in units of [`DIGIT_STEP`], and the levels of a
/// block's tree.
fn shape(bits: u64, base: Base) -> (usize, usize) {
    // A node's middle product spans its fraction, less the zeros of the power for half its digits.
    let limbs_per_step = base.bits_per_digit() - base.twos() as f64 / 2.0;
    let most = ((RADIX_PRINT_LEAF_LIMBS as f64 / limbs_per_step) as usize).max(1);
    let leaves = |steps: usize| {
        bits.div_ceil(((steps * DIGIT_STEP) as f64 * base.bits_per_digit()) as u64) as usize
    };
    let height = leaves(most).div_ceil(RADIX_PRINT_MAX_BLOCKS).next_power_of_two().ilog2();
    // A top block costs nearly as much when it is short, so the others shrink until it is full.
    let blocks = |steps: usize| leaves(steps).div_ceil(1 << height);
    ((1..most).find(|&steps| blocks(steps) == blocks(most)).unwrap_or(most), height as usize)
}

/// Prints numbers in blocks of `digits` digits.
struct BlockPrinter<'a> {
    digits: usize,
    fraction_len: usize,
    /// The levels of `tree`.
    height: usize,
    divisor: Normalized,
    tree: RemainderTree<'a>,
}

impl BlockPrinter<'_> {
    /// Fills `text`, a whole number of leaves, with the digits of a `value` that fits it.
    fn write<'a>(&self, cx: Context<'a>, value: Cow<[u64]>, text: &mut [u8]) -> Result<()> {
        if text.len() <= self.digits {
            let mut fraction =
                self.divisor.fraction(cx.part(1, self.height + 2), &value, self.fraction_len)?;
            drop(value);
            return self.tree.write(cx.part(self.height + 1, self.height + 2), &mut fraction, text);
        }
        // For the observer, in units of a level of a block's tree: cutting off the lowest block costs about
        // two for each block above it.
        let (above, block) = (text.len().div_ceil(self.digits) - 1, self.height + 2);
        let (cut, rest) = (2 * above, above * (above - 1) + above * block);
        let part = |cx: Context<'a>, levels: usize| cx.part(levels, cut + block + rest);
        let (quotient, remainder) = self.divisor.div_rem(part(cx, cut), &value)?;
        drop(value);
        let in_parallel = text.len() >= RADIX_PARALLEL_DIGITS;
        let (high_text, low_text) = text.split_at_mut(text.len() - self.digits);
        let (low_written, high_written) = cx.join(
            in_parallel,
            |cx| self.write(part(cx, block), remainder.into(), low_text),
            |cx| self.write(part(cx, rest), quotient.into(), high_text),
        );
        low_written.and(high_written)
    }
}

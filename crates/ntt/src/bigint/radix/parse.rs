//! Digits to limbs: each half is read alone, then `high * radix^digits + low` joins them.

use super::base::Base;
use super::power::{DIGIT_STEP, Power};
use crate::Result;
use crate::bigint::mul::PreparedFactor;
use crate::kernel::limbs::{add_assign, mul_add_word, trim, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::{RADIX_PARALLEL_DIGITS, RADIX_PARSE_LEAF_LIMBS, RADIX_PARSE_TREE_LIMBS};

/// The trimmed limbs of validated `digits`, in a radix that is no power of two.
pub(super) fn parse(cx: Context, digits: &[u8], base: Base) -> Result<Vec<u64>> {
    let words = digits.len().div_ceil(base.word_digits);
    let mut limbs;
    if words < RADIX_PARSE_TREE_LIMBS {
        limbs = memory::zeroed(words)?;
        read_leaf(digits, base, &mut limbs);
    } else {
        limbs = read_tree(cx, digits, base)?;
    }
    trim(&mut limbs);
    Ok(limbs)
}

/// Horner's rule by words, into zeroed limbs: at least one for each word.
fn read_leaf(digits: &[u8], base: Base, out: &mut [u64]) {
    for (len, word) in digits.rchunks(base.word_digits).rev().enumerate() {
        out[len] = mul_add_word(&mut out[..len], base.word_scale, base.read_word(word));
    }
}

fn read_tree(cx: Context, digits: &[u8], base: Base) -> Result<Vec<u64>> {
    // Halving the whole length down to a leaf keeps every split near the middle.
    let max_leaf_steps = (RADIX_PARSE_LEAF_LIMBS as f64 / base.bits_per_digit()) as usize;
    let (mut leaf_steps, mut height) = (digits.len().div_ceil(2 * DIGIT_STEP), 1);
    while leaf_steps > max_leaf_steps.max(1) {
        (leaf_steps, height) = (leaf_steps.div_ceil(2), height + 1);
    }
    let leaf_digits = leaf_steps * DIGIT_STEP;
    let leaf_limbs = leaf_digits.div_ceil(base.word_digits);

    // The ladder and its transforms take about as long as a level of the tree each.
    let one_level = cx.part(1, height + 3);
    let powers = Power::new(base, leaf_steps)?.ladder(one_level, height)?;
    let mut levels = memory::with_capacity(height)?;
    for (index, power) in powers.iter().enumerate() {
        let uses = digits.len().div_ceil(power.digits) / 2;
        let (cx, odd) = (one_level.part(power.digits, digits.len()), (&power.odd).into());
        let odd = match uses {
            0 | 1 => PreparedFactor::untransformed(odd),
            _ => PreparedFactor::whole(cx, odd, power.limbs())?,
        };
        levels.push(Level { power, odd, low_limbs: leaf_limbs << index });
    }

    let len = digits.len().div_ceil(leaf_digits) * leaf_limbs;
    let mut limbs = memory::zeroed(len)?;
    read_node(
        cx.part(height + 1, height + 3),
        digits,
        base,
        &levels,
        &mut limbs,
        &mut memory::zeroed(len)?,
    )?;
    Ok(limbs)
}

/// One level of the parsing tree, whose nodes compute `high * power + low`.
struct Level<'a> {
    power: &'a Power,
    /// The odd part of `power`.
    odd: PreparedFactor<'a>,
    /// The limbs that are set aside for `low`. That is the sum over its leaves, and at least `power.limbs()`.
    low_limbs: usize,
}

/// Reads `digits` into `out`, which is zeroed, has room for each leaf and is as long as `scratch`.
fn read_node(
    cx: Context,
    digits: &[u8],
    base: Base,
    levels: &[Level],
    out: &mut [u64],
    scratch: &mut [u64],
) -> Result<()> {
    let Some((level, below)) = levels.split_last() else {
        read_leaf(digits, base, out);
        return cx.done();
    };
    if digits.len() <= level.power.digits {
        return read_node(cx, digits, base, below, out, scratch);
    }
    let (high_digits, low_digits) = digits.split_at(digits.len() - level.power.digits);
    let (low, high) = out.split_at_mut(level.low_limbs);
    let (low_scratch, high_scratch) = scratch.split_at_mut(level.low_limbs);
    let (low_read, high_read) = cx.part(levels.len(), 2 * levels.len() + 2).join(
        digits.len() >= RADIX_PARALLEL_DIGITS,
        |cx| read_node(cx, low_digits, base, below, low, low_scratch),
        |cx| read_node(cx, high_digits, base, below, high, high_scratch),
    );
    low_read.and(high_read)?;

    let factor = trimmed(high);
    let product = &mut scratch[..factor.len() + level.odd.len()];
    level.odd.mul_into(cx.part(1, levels.len() + 1), product, factor)?;
    high.fill(0);
    add_assign(&mut out[level.power.zeros..], trimmed(product));
    Ok(())
}

//! The digits of a fraction, by a scaled remainder tree: one middle product for each node.
//!
//! A node prints an integer `v` below a [`Power`]. It holds the fraction `(v + offset) / power` in
//! one limb more than the power has, so that its last place is worth under 2^-64 of a unit of `v`.
//! The offset stays between 1/16 and 15/16, so no rounding error can reach a digit.

use super::base::Base;
use super::power::Power;
use crate::Result;
use crate::bigint::mul::PreparedFactor;
use crate::kernel::limbs::{add_assign, mul_add_word, sub_assign};
use crate::runtime::{Context, memory};
use crate::tuning::RADIX_PARALLEL_DIGITS;

/// The length of the fraction for the digits below `power`.
pub(super) fn fraction_limbs(power: &Power) -> usize {
    power.limbs() + 1
}

/// Moves the offset by between 1/8 and 1/4: up if `apply` adds, and down if it subtracts.
fn move_offset(fraction: &mut [u64], power: &Power, apply: fn(&mut [u64], &[u64]) -> bool) {
    let step = 1u128 << (62 + power.leading_zeros());
    apply(fraction, &[step as u64, (step >> 64) as u64]);
}

/// Prints a number below the last of `powers`, each of which is the square of the one before.
pub(super) struct RemainderTree<'a> {
    base: Base,
    powers: &'a [Power],
    /// A node of `powers[i + 1]` gets the fraction for its low half by multiplying its own by `powers[i]`
    /// and dropping the whole part. `splits[i]` is that middle product.
    splits: Vec<PreparedFactor<'a>>,
}

impl<'a> RemainderTree<'a> {
    pub fn new(cx: Context, base: Base, powers: &'a [Power]) -> Result<Self> {
        let mut splits = memory::with_capacity(powers.len() - 1)?;
        for (half, whole) in powers.iter().zip(&powers[1..]) {
            // Only the power's odd part is multiplied by. Its zero limbs move the binary point down to here.
            let point = fraction_limbs(whole) - half.zeros;
            let wanted = point - fraction_limbs(half)..point;
            splits.push(PreparedFactor::middle(
                cx.part(half.digits, powers[powers.len() - 1].digits),
                (&half.odd).into(),
                point,
                wanted,
            )?);
        }
        Ok(Self { base, powers, splits })
    }

    /// Prints `v`, given `v / power` rounded down by a few last places.
    ///
    /// `text` is a whole number of leaves, and enough of them for `v`.
    pub fn write(&self, cx: Context, fraction: &mut [u64], text: &mut [u8]) -> Result<()> {
        let height = self.splits.len();
        move_offset(fraction, &self.powers[height], add_assign);
        self.write_task(cx, height, fraction, text)
    }

    /// Prints a subtree with scratch of its own.
    fn write_task(
        &self,
        cx: Context,
        height: usize,
        fraction: &mut [u64],
        text: &mut [u8],
    ) -> Result<()> {
        let scratch_len = self.powers[..height].iter().map(fraction_limbs).sum();
        self.write_node(cx, height, fraction, text, &mut memory::zeroed(scratch_len)?)
    }

    fn write_node(
        &self,
        cx: Context,
        height: usize,
        fraction: &mut [u64],
        text: &mut [u8],
        scratch: &mut [u64],
    ) -> Result<()> {
        let Some(below) = height.checked_sub(1) else {
            write_leaf(fraction, self.base, text);
            return cx.done();
        };
        let half = &self.powers[below];
        let (len, half_len) = (fraction.len(), fraction_limbs(half));
        let (low, scratch) = scratch.split_at_mut(half_len);
        self.splits[below].mul_into(cx.part(1, height + 1), low, &fraction[..len - half.zeros])?;
        if text.len() <= half.digits {
            return self.write_node(cx.part(height, height + 1), below, low, text, scratch);
        }

        // The top of the same fraction serves the high half, whose offset then equals the low half's
        // fraction. A run of zeros or nines puts that near 0 or 1, so it is moved towards 1/2.
        let high = &mut fraction[len - half_len..];
        let below_middle = low[half_len - 1] >> 63 == 0;
        move_offset(high, half, if below_middle { add_assign } else { sub_assign });

        let (each_half, in_parallel) =
            (cx.part(height, 2 * height + 2), text.len() >= RADIX_PARALLEL_DIGITS);
        let (high_text, low_text) = text.split_at_mut(text.len() - half.digits);
        if in_parallel {
            let (low_written, high_written) = each_half.join(
                true,
                |cx| self.write_node(cx, below, low, low_text, scratch),
                |cx| self.write_task(cx, below, high, high_text),
            );
            low_written.and(high_written)
        } else {
            self.write_node(each_half, below, high, high_text, scratch)?;
            self.write_node(each_half, below, low, low_text, scratch)
        }
    }
}

/// Shifts one word of digits at a time out of the top of the fraction.
fn write_leaf(fraction: &mut [u64], base: Base, text: &mut [u8]) {
    for (words_after, word) in text.rchunks_mut(base.word_digits).enumerate().rev() {
        // One limb for each word still to come, this one included, and one to guard them.
        let spent = fraction.len().saturating_sub(words_after + 2);
        let value = mul_add_word(&mut fraction[spent..], base.scale(word.len()), 0);
        base.write_word(value, word);
    }
}

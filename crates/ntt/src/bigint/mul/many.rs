//! The product of many factors, by a tree that is balanced by length.

use super::trimmed_mul;
use crate::bigint::linear::owned;
use crate::error::total_len;
use crate::kernel::limbs::{mul_add_word, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::{PRODUCT_LEAF_WORDS, PRODUCT_PARALLEL_LIMBS};
use crate::{Engine, Result};
use std::borrow::Cow;

/// The product of all `factors`, or 1 if there are none.
///
/// It multiplies halves of about equal length, in parallel where they are long. So k factors of n
/// limbs in all take O(n log n log k) time, where one after the other they would take O(k n log n).
///
/// ```
/// let factors: Vec<[u64; 1]> = (1..=20).map(|k| [k]).collect();
/// assert_eq!(ntt::bigint::product(&factors)?, [2_432_902_008_176_640_000]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn product(factors: &[impl AsRef<[u64]>]) -> Result<Vec<u64>> {
    Engine::shared().product(factors)
}

impl Engine {
    /// [`bigint::product`](product) on this engine.
    pub fn product(&self, factors: &[impl AsRef<[u64]>]) -> Result<Vec<u64>> {
        let factors = factors.iter().map(|factor| trimmed(factor.as_ref()));
        self.product_of(&mut memory::collect(factors.map(|limbs| PlacedFactor { limbs, end: 0 }))?)
    }

    /// Not generic, so that it is compiled in this crate alone.
    fn product_of(&self, factors: &mut [PlacedFactor]) -> Result<Vec<u64>> {
        self.call(|cx| {
            if factors.iter().any(|factor| factor.limbs.is_empty()) {
                return Ok(Vec::new());
            }
            let mut end = 0;
            for factor in &mut *factors {
                end = total_len(end, factor.limbs.len())?;
                factor.end = end;
            }
            owned(subtree(cx, factors)?)
        })
    }
}

/// The product of `words` that are not zero.
pub(in crate::bigint) fn product_of_words(cx: Context, words: &[u64]) -> Result<Vec<u64>> {
    let placed =
        words.chunks(1).enumerate().map(|(index, limbs)| PlacedFactor { limbs, end: index + 1 });
    owned(subtree(cx, &memory::collect(placed)?)?)
}

/// A factor, and where it would end if all were laid end to end. So the total length of any run of
/// factors is one subtraction.
struct PlacedFactor<'a> {
    /// Without high zero limbs.
    limbs: &'a [u64],
    end: usize,
}

/// The product of factors that are not zero.
fn subtree<'a>(cx: Context, factors: &[PlacedFactor<'a>]) -> Result<Cow<'a, [u64]>> {
    let (start, end) = match factors {
        [] => return Ok(Cow::Borrowed(&[1])),
        [only] => return Ok(only.limbs.into()),
        [first, .., last] => (first.end - first.limbs.len(), last.end),
    };
    let len = end - start;
    if len == factors.len() && len <= PRODUCT_LEAF_WORDS {
        return cx.done().and_then(|()| of_words(factors)).map(Cow::Owned);
    }
    // The run is cut at half its length, and a factor goes to the side on which its own middle lies.
    let is_left = |factor: &PlacedFactor| 2 * (factor.end - start) - factor.limbs.len() <= len;
    let (left, right) =
        factors.split_at(factors.partition_point(is_left).clamp(1, factors.len() - 1));
    let (levels, left_len) = (factors.len().ilog2() as usize, left[left.len() - 1].end - start);
    let (left, right) = cx.part(levels - 1, levels).join(
        len >= PRODUCT_PARALLEL_LIMBS && left.len().min(right.len()) > 1,
        |cx| subtree(cx.part(left_len, len), left),
        |cx| subtree(cx.part(len - left_len, len), right),
    );
    trimmed_mul(cx.part(1, levels), &left?, &right?).map(Cow::Owned)
}

/// The product of factors of one limb each.
fn of_words(factors: &[PlacedFactor]) -> Result<Vec<u64>> {
    let mut product = memory::with_capacity(factors.len())?;
    product.push(1);
    for factor in factors {
        match mul_add_word(&mut product, factor.limbs[0], 0) {
            0 => {}
            overflow => product.push(overflow),
        }
    }
    Ok(product)
}

//! The product of many factors, by a tree that is balanced by length.

use super::linear::owned;
use super::mul::mul;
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
        self.product_of(&mut memory::collect(factors.map(|limbs| Factor { limbs, end: 0 }))?)
    }

    /// Not generic, so that it is compiled in this crate alone.
    fn product_of(&self, factors: &mut [Factor]) -> Result<Vec<u64>> {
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

struct Factor<'a> {
    /// Trimmed.
    limbs: &'a [u64],
    /// The limbs of all factors up to and with this one.
    end: usize,
}

/// The product of factors that are not zero.
fn subtree<'a>(cx: Context, factors: &[Factor<'a>]) -> Result<Cow<'a, [u64]>> {
    let (start, len) = match factors {
        [] => return Ok(Cow::Borrowed(&[1])),
        [only] => return Ok(only.limbs.into()),
        [first, .., last] => (first.end - first.limbs.len(), last.end),
    };
    let len = len - start;
    if len == factors.len() && len <= PRODUCT_LEAF_WORDS {
        return cx.done().and_then(|()| of_words(factors)).map(Cow::Owned);
    }
    // A factor goes to the side that has its middle.
    let is_left = |factor: &Factor| 2 * (factor.end - start) - factor.limbs.len() <= len;
    let (left, right) =
        factors.split_at(factors.partition_point(is_left).clamp(1, factors.len() - 1));
    let (levels, left_len) = (factors.len().ilog2() as usize, left[left.len() - 1].end - start);
    let (left, right) = cx.part(levels - 1, levels).join(
        len >= PRODUCT_PARALLEL_LIMBS && left.len().min(right.len()) > 1,
        |cx| subtree(cx.part(left_len, len), left),
        |cx| subtree(cx.part(len - left_len, len), right),
    );
    mul(cx.part(1, levels), &left?, &right?).map(Cow::Owned)
}

/// The product of factors of one limb each.
fn of_words(factors: &[Factor]) -> Result<Vec<u64>> {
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

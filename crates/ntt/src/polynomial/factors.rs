//! The product of many factors, by a tree that is balanced by their numbers of terms.

use super::field::PrimeField;
use crate::convolution::convolve;
use crate::runtime::{Context, memory};
use crate::tuning::{TREE_LEAF_POINTS, TREE_PARALLEL_TERMS};
use crate::{Result, Word};

/// The product of factors of one or two terms each, which grows one factor at a time.
pub(super) struct ShortProduct<W> {
    /// The terms start at index 1, so that reading from index 0 multiplies by `x`.
    terms: [W; 2 * TREE_LEAF_POINTS + 1],
    len: usize,
}

impl<W: Word> ShortProduct<W> {
    pub fn one() -> Self {
        Self { terms: std::array::from_fn(|i| W::truncate((i == 1).into())), len: 1 }
    }

    /// Multiplies by `low + high x`. The degree must stay within [`TREE_LEAF_POINTS`].
    pub fn times(&mut self, field: &PrimeField<W>, low: W, high: W) {
        const LEN: usize = 2 * TREE_LEAF_POINTS;
        // Whole vectors are quicker than a remainder.
        let (before, len) = (self.terms, (self.len + 1).next_multiple_of(16));
        if low != W::truncate(1) {
            field.mul_all(&mut self.terms[1..=len], &[low; LEN]);
        }
        field.add_products(&mut self.terms[1..=len], &before, &[high; LEN]);
        self.len += usize::from(high != W::zeroed());
    }

    pub fn terms(&self) -> &[W] {
        &self.terms[1..=self.len]
    }
}

impl<W: Word> PrimeField<W> {
    /// The product of factors that are not zero and have no high zeros. Factor `i` is `terms[starts[i]..starts[i + 1]]`.
    pub fn product(&self, cx: Context, terms: &[W], starts: &[usize]) -> Result<Vec<W>> {
        let count = starts.len() - 1;
        let factors = || starts.windows(2).map(|ends| &terms[ends[0]..ends[1]]);
        if count <= TREE_LEAF_POINTS && factors().all(|factor| factor.len() <= 2) {
            let mut product = ShortProduct::one();
            factors().for_each(|factor| {
                product.times(self, factor[0], factor.get(1).copied().unwrap_or(W::zeroed()))
            });
            return cx.done().and_then(|()| memory::collect(product.terms().iter().copied()));
        }
        if count == 1 {
            return memory::collect(terms[starts[0]..starts[1]].iter().copied());
        }
        let half = starts[0].midpoint(starts[count]);
        let (cut, levels) = (
            starts.partition_point(|&start| start < half).clamp(1, count - 1),
            count.ilog2() as usize,
        );
        let (left, right) = cx.part(levels - 1, levels).join(
            starts[count] - starts[0] >= TREE_PARALLEL_TERMS,
            |cx| self.product(cx.part(cut, count), terms, &starts[..=cut]),
            |cx| self.product(cx.part(count - cut, count), terms, &starts[cut..]),
        );
        convolve(cx.part(1, levels), self.ring, &left?, &right?)
    }
}

//! Evaluation at many points, and interpolation.

use super::field::{PrimeField, reversed};
use super::tree::PointTree;
use crate::runtime::{Context, memory};
use crate::tuning::{HORNER_MAX_TERMS, TREE_LEAF_POINTS, TREE_PARALLEL_TERMS};
use crate::{Error, Result, Word};

impl<W: Word> PrimeField<W> {
    /// Fills `values` with those of `f` at the `points`.
    pub fn evaluate(&self, cx: Context, values: &mut [W], f: &[W], points: &[W]) -> Result<()> {
        // A tree needs no more points than `f` has terms.
        if points.len() > f.len().max(HORNER_MAX_TERMS).next_power_of_two() {
            let cut = points.len().next_power_of_two() / 2;
            let ((left, right), len) = (values.split_at_mut(cut), points.len());
            let (first, second) = cx.join(
                len >= TREE_PARALLEL_TERMS,
                |cx| self.evaluate(cx.part(cut, len), left, f, &points[..cut]),
                |cx| self.evaluate(cx.part(len - cut, len), right, f, &points[cut..]),
            );
            return first.and(second);
        }
        if f.len() <= HORNER_MAX_TERMS || points.is_empty() {
            self.horner(values, f.iter().rev(), points);
            return cx.done();
        }
        let tree = PointTree::new(cx, self, points.len())?;
        let root = tree.root(cx.part(2, 5), points)?;
        tree.evaluate(cx.part(3, 5), &root, values, &reversed(f)?)
    }

    /// The polynomial through the points, by Lagrange's formula: with `M` the product of all `x - x_i`, it is the sum of
    /// `y_i / M'(x_i)` times `M / (x - x_i)`.
    pub fn interpolate(&self, cx: Context, points: &[W], values: &[W]) -> Result<Vec<W>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let (len, tree) = (points.len(), PointTree::new(cx, self, points.len())?);
        let root = tree.root(cx.part(3, 10), points)?;
        // `M` is the root's product, reversed.
        let mut derivative = reversed(&root.product[..len])?;
        self.mul_by_indices(cx, &mut derivative, 1)?;
        derivative.reverse();
        let mut weights = memory::zeroed(len)?;
        tree.evaluate(cx.part(4, 10), &root, &mut weights, &derivative)?;
        // `M'(x_i)` is the product of all `x_i - x_j`.
        if let Some(first) = weights.iter().position(|&weight| weight == W::zeroed()) {
            let second =
                (first + 1..len).find(|&index| points[index] == points[first]).unwrap_or(first);
            return Err(Error::EqualPoints { first, second, residue: points[first].into() });
        }
        self.invert_all(cx, &mut weights)?;
        self.mul_all(&mut weights, values);
        let mut terms = tree.combine(cx.part(3, 10), &root, &weights)?;
        terms.reverse();
        Ok(terms)
    }

    /// Horner's rule at all `points` at once, for a polynomial whose `terms` come highest first.
    pub fn horner<'t>(
        &self,
        values: &mut [W],
        terms: impl Iterator<Item = &'t W> + Clone,
        points: &[W],
    ) {
        const RUN: usize = 4 * TREE_LEAF_POINTS;
        for (values, points) in values.chunks_mut(RUN).zip(points.chunks(RUN)) {
            // Whole vectors are quicker than a remainder.
            let ([mut at, mut first, mut second], len) =
                ([[W::zeroed(); RUN]; 3], points.len().next_multiple_of(16));
            at[..points.len()].copy_from_slice(points);
            let (mut sums, mut next) = (&mut first[..len], &mut second[..len]);
            for &term in terms.clone() {
                next.fill(term);
                self.add_products(next, sums, &at);
                (sums, next) = (next, sums);
            }
            values.copy_from_slice(&sums[..points.len()]);
        }
    }
}

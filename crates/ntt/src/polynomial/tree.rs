//! The tree of products that evaluation goes down, and interpolation goes up.
//!
//! A node of the tree has `n` of the points, and the product `Q` of `1 - x t` over them. Evaluation is the transposed
//! algorithm of Bostan, Lecerf and Schost. If `F` is `f` with its `N` terms reversed, then `f(x)` is term `N - 1` of the
//! series `F / (1 - x t)`. Each node holds the last `n` of the first `N` terms of `F / Q`, its *tail*. A child's tail is
//! a middle product of its parent's by its sibling's `Q`, so only the root takes a division.

use super::field::PrimeField;
use crate::convolution::{CyclicTransform, Operand, convolve_window};
use crate::runtime::Context;
use crate::runtime::memory::{self, Buffer};
use crate::tuning::{TREE_KEPT_BYTES, TREE_LEAF_POINTS, TREE_PARALLEL_TERMS};
use crate::{Result, Word};

/// What all nodes of a tree share.
pub(super) struct PointTree<'a, W> {
    field: &'a PrimeField<W>,
    /// Entry `k` has length `TREE_LEAF_POINTS 2^(k + 1)`, and serves the nodes with more than half as many points.
    transforms: Vec<CyclicTransform>,
    /// Whether each node keeps the transforms of its children's products.
    keeps_spectra: bool,
}

pub(super) struct Node<'a, W> {
    points: &'a [W],
    /// `Q`, with one term more than there are points.
    pub product: Vec<W>,
    /// None for a leaf, and otherwise two. The first has a power of two of the points.
    children: Vec<Self>,
    /// The spectra of the children's products, if the tree keeps them.
    spectra: Option<Buffer>,
}

impl<'a, W: Word> PointTree<'a, W> {
    pub fn new(cx: Context, field: &'a PrimeField<W>, len: usize) -> Result<Self> {
        let levels = levels(len) - 1;
        let (mut transforms, mut kept_bytes) = (memory::with_capacity(levels)?, 0usize);
        for cycle in (1..=levels).map(|level| TREE_LEAF_POINTS << level) {
            // A term of `combine` is the longest sum, with a product for each point. The nodes of one level may all
            // be in progress at once, each with four operands.
            let nodes = len.div_ceil(cycle);
            let transform = CyclicTransform::new(
                cx,
                field.ring,
                cycle,
                cycle.min(len),
                4 * nodes.min(cx.threads_for(usize::MAX / 2)),
            )?;
            kept_bytes =
                kept_bytes.saturating_add(transform.spectrum_bytes().saturating_mul(2 * nodes));
            transforms.push(transform);
        }
        let keeps_spectra = kept_bytes <= TREE_KEPT_BYTES && cx.settings.memory_limit == usize::MAX;
        Ok(Self { field, transforms, keeps_spectra })
    }

    fn transform(&self, points: usize) -> &CyclicTransform {
        &self.transforms[((points - 1) / TREE_LEAF_POINTS).ilog2() as usize]
    }

    /// Builds the tree over `points`, and returns its root.
    pub fn root(&self, cx: Context, points: &'a [W]) -> Result<Node<'a, W>> {
        let factor = |index: usize| [W::truncate(1), self.field.neg(points[index])];
        let leaves = self.field.leaves(cx.part(1, 8), points.len(), TREE_LEAF_POINTS, factor)?;
        self.node(cx.part(7, 8), points, &leaves)
    }

    /// Builds the subtree over `points`. `leaves` starts with the products of its leaves.
    fn node(&self, cx: Context, points: &'a [W], leaves: &[W]) -> Result<Node<'a, W>> {
        let (len, one) = (points.len(), W::truncate(1));
        if len <= TREE_LEAF_POINTS {
            let product = memory::collect(leaves[..=len].iter().copied())?;
            return cx.done().map(|()| Node {
                points,
                product,
                children: Vec::new(),
                spectra: None,
            });
        }
        let (left, right) = points.split_at(len.next_power_of_two() / 2);
        let right_leaves = &leaves[left.len() / TREE_LEAF_POINTS * (TREE_LEAF_POINTS + 1)..];
        let sides = [(left.len(), (left, leaves)), (right.len(), (right, right_leaves))];
        let (own, children) =
            branch(cx, sides, |cx, (points, leaves)| self.node(cx, points, leaves))?;

        let (transform, children) = (self.transform(len), memory::collect(children.into_iter())?);
        let multiply = |room: &mut [u8]| {
            let operands = Self::operands(own.part(2, 3), transform, &children, room)?;
            transform.sum_of_products(
                own.part(1, 3),
                &[operands],
                0..len.next_power_of_two().min(len + 1),
            )
        };
        let is_kept = self.keeps_spectra && transform.spectrum_bytes() > 0;
        let mut spectra =
            is_kept.then(|| Buffer::new::<u8>(2 * transform.spectrum_bytes())).transpose()?;
        let mut product = match &mut spectra {
            Some(spectra) => multiply(spectra.words_mut())?,
            None => transform.with_room(cx, 2, multiply)?,
        };
        // The top term has wrapped round onto the constant one, which is 1.
        if product.len() == len {
            let top = self.field.ring.sub(std::mem::replace(&mut product[0], one), one);
            memory::push(&mut product, top)?;
        }
        Ok(Node { points, product, children, spectra })
    }

    /// Transforms the products of two `children` into `room`.
    fn operands<'n>(
        cx: Context,
        transform: &CyclicTransform,
        children: &'n [Node<W>],
        mut room: &'n mut [u8],
    ) -> Result<[Operand<'n, W>; 2]> {
        let mut operand =
            |side: usize| transform.operand(cx.part(1, 2), &children[side].product, &mut room);
        Ok([operand(0)?, operand(1)?])
    }

    /// Lends `work` a branch's transform, its children's products as operands, and room for two more spectra.
    fn with_operands<R>(
        &self,
        cx: Context,
        node: &Node<W>,
        work: impl FnOnce(&CyclicTransform, [Operand<W>; 2], &mut [u8]) -> Result<R>,
    ) -> Result<R> {
        let transform = self.transform(node.points.len());
        let bytes = transform.spectrum_bytes();
        transform.with_room(cx, if node.spectra.is_some() { 2 } else { 4 }, |room| {
            let (spare, room) = room.split_at_mut(2 * bytes);
            let operands = match &node.spectra {
                Some(kept) => [0, 1].map(|side| Operand {
                    terms: &node.children[side].product,
                    spectrum: &kept.words()[side * bytes..],
                }),
                None => Self::operands(cx.part(0, 1), transform, &node.children, room)?,
            };
            work(transform, operands, spare)
        })
    }

    /// Fills `values`, for the polynomial whose terms are `reversed`.
    pub fn evaluate(
        &self,
        cx: Context,
        root: &Node<W>,
        values: &mut [W],
        reversed: &[W],
    ) -> Result<()> {
        let series = self.field.quotient(cx.part(1, 4), reversed, &root.product, reversed.len())?;
        let (mut tail, known) = (memory::zeroed(values.len())?, series.len().min(values.len()));
        tail[values.len() - known..].copy_from_slice(&series[series.len() - known..]);
        drop(series);
        self.descend(cx.part(3, 4), root, values, tail)
    }

    fn descend(&self, cx: Context, node: &Node<W>, values: &mut [W], tail: Vec<W>) -> Result<()> {
        let len = node.points.len();
        let [left, right] = &node.children[..] else {
            // The low terms of `tail Q` are the remainder of `f` modulo the leaf's points, highest first.
            let remainder = convolve_window(cx, self.field.ring, &tail, &node.product, 0..len)?;
            self.field.horner(values, remainder.iter(), node.points);
            return Ok(());
        };
        let (cut, third) = (left.points.len(), level_share(cx, len).part(1, 3));
        let tails = self.with_operands(cx, node, |transform, [of_left, of_right], room| {
            let tail = transform.operand(third, &tail, &mut { room })?;
            let middle =
                |sibling, start| transform.sum_of_products(third, &[[tail, sibling]], start..len);
            Ok([middle(of_right, len - cut)?, middle(of_left, cut)?])
        })?;
        drop(tail);
        let ([for_left, for_right], (low, high)) = (tails, values.split_at_mut(cut));
        let sides = [(cut, (left, low, for_left)), (len - cut, (right, high, for_right))];
        branch(cx, sides, |cx, (child, values, tail)| self.descend(cx, child, values, tail))
            .map(drop)
    }

    /// The sum of `weights[i] Q / (1 - x_i t)`, which has a term for each point.
    pub fn combine(&self, cx: Context, node: &Node<W>, weights: &[W]) -> Result<Vec<W>> {
        let len = node.points.len();
        let [left, right] = &node.children[..] else {
            return convolve_window(
                cx,
                self.field.ring,
                &self.power_sums(node.points, weights),
                &node.product,
                0..len,
            );
        };
        let (low, high) = weights.split_at(left.points.len());
        let sides = [(low.len(), (left, low)), (high.len(), (right, high))];
        let (own, [from_left, from_right]) =
            branch(cx, sides, |cx, (child, weights)| self.combine(cx, child, weights))?;
        self.with_operands(cx, node, |transform, [of_left, of_right], room| {
            let (third, mut room) = (own.part(1, 3), room);
            let left = transform.operand(third, &from_left, &mut room)?;
            let right = transform.operand(third, &from_right, &mut room)?;
            transform.sum_of_products(third, &[[left, of_right], [right, of_left]], 0..len)
        })
    }

    /// The first terms of the sum of `weights[i] / (1 - x_i t)`, for the points of a leaf.
    fn power_sums(&self, points: &[W], weights: &[W]) -> [W; TREE_LEAF_POINTS] {
        let [mut at, mut powers] = [[W::zeroed(); TREE_LEAF_POINTS]; 2];
        at[..points.len()].copy_from_slice(points);
        powers[..points.len()].copy_from_slice(weights);
        std::array::from_fn(|_| {
            let sum = powers.iter().map(|&power| u128::from(power.into())).sum();
            self.field.mul_all(&mut powers, &at);
            W::truncate(self.field.scalars.reduce_wide(sum))
        })
    }
}

/// The share of a subtree's time that its root takes.
fn level_share(cx: Context, points: usize) -> Context {
    cx.part(1, levels(points))
}

/// The levels of a subtree, with its leaves.
fn levels(points: usize) -> usize {
    points.div_ceil(TREE_LEAF_POINTS).next_power_of_two().ilog2() as usize + 1
}

/// Does `work` for both sides of a branch, each given with its number of points. Returns the branch's own share of the
/// time too.
fn branch<'c, T: Send, R: Send>(
    cx: Context<'c>,
    [(left_len, left), (right_len, right)]: [(usize, T); 2],
    work: impl Fn(Context, T) -> Result<R> + Sync,
) -> Result<(Context<'c>, [R; 2])> {
    let len = left_len + right_len;
    let (left, right) = cx.part(levels(len) - 1, levels(len)).join(
        right_len >= TREE_PARALLEL_TERMS / 2,
        |cx| work(cx.part(left_len, len), left),
        |cx| work(cx.part(right_len, len), right),
    );
    Ok((level_share(cx, len), [left?, right?]))
}

//! The product of many factors, by a tree that is balanced by their numbers of terms.

use super::field::PrimeField;
use crate::convolution::convolve;
use crate::kernel::limbs::trimmed;
use crate::runtime::{Context, memory};
use crate::tuning::{TREE_LEAF_POINTS, TREE_PARALLEL_TERMS};
use crate::{Result, Word};

/// The leaves that are multiplied out side by side, one in each lane.
const LEAVES: usize = 64;

/// The factors of a product, none of which is zero.
pub(super) struct FactorList<W> {
    /// Those that were given as two terms.
    linear: Vec<[W; 2]>,
    /// The others, laid end to end. Number `i` is `terms[starts[i]..starts[i + 1]]`.
    terms: Vec<W>,
    starts: Vec<usize>,
}

impl<W: Word> FactorList<W> {
    /// The residues of a user's `factors`, or `None` if one is zero.
    pub fn new<U: Word>(
        field: &PrimeField<W>,
        factors: &[impl AsRef<[U]>],
    ) -> Result<Option<Self>> {
        let mut list = Self {
            linear: memory::with_capacity(factors.len())?,
            terms: Vec::new(),
            starts: memory::zeroed(1)?,
        };
        for factor in factors {
            if let &[low, high] = factor.as_ref() {
                list.linear.push([field.residue(low), field.residue(high)]);
            } else if !list.push(factor.as_ref().iter().map(|&word| field.residue(word)))? {
                return Ok(None);
            }
        }
        Ok((!list.linear.contains(&[W::zeroed(); 2])).then_some(list))
    }

    /// Adds a factor to the others, and returns `false` if it is zero.
    fn push(&mut self, terms: impl ExactSizeIterator<Item = W>) -> Result<bool> {
        let start = self.terms.len();
        memory::reserve(&mut self.terms, terms.len())?;
        self.terms.extend(terms);
        self.terms.truncate(start + trimmed(&self.terms[start..]).len());
        memory::push(&mut self.starts, self.terms.len()).map(|()| self.terms.len() > start)
    }
}

impl<W: Word> PrimeField<W> {
    /// The product of the factors, without high zeros.
    pub fn product(&self, cx: Context, mut factors: FactorList<W>) -> Result<Vec<W>> {
        let mut linear = std::mem::take(&mut factors.linear);
        if !linear.is_empty() {
            // Leaves are quicker if their factors start with 1. Monic ones do when they are read backwards.
            let are_monic = linear.iter().all(|factor| factor[1] == W::truncate(1));
            if are_monic {
                linear.iter_mut().for_each(|factor| factor.reverse());
            }
            // Products of 64-bit residues are slower, so their leaves are smaller. The leaves are a power of two.
            let max_degree = TREE_LEAF_POINTS * 32 / W::BITS as usize;
            let degree =
                linear.len().div_ceil(linear.len().div_ceil(max_degree).next_power_of_two());
            let leaves = self.leaves(cx.part(1, 5), linear.len(), degree, |index| linear[index])?;
            for leaf in leaves
                .chunks(degree + 1)
                .zip(linear.chunks(degree))
                .map(|(leaf, own)| &leaf[..=own.len()])
            {
                match are_monic {
                    true => factors.push(leaf.iter().rev().copied())?,
                    false => factors.push(leaf.iter().copied())?,
                };
            }
        }
        self.subtree(cx.part(4, 5), &factors.terms, &factors.starts)
    }

    fn subtree(&self, cx: Context, terms: &[W], starts: &[usize]) -> Result<Vec<W>> {
        let count = starts.len() - 1;
        match *starts {
            [_] => return memory::collect([W::truncate(1)].into_iter()),
            [start, end] => return memory::collect(terms[start..end].iter().copied()),
            [start, middle, end] => {
                return convolve(cx, self.ring, &terms[start..middle], &terms[middle..end]);
            }
            _ => {}
        }
        // A factor goes to the side on which its own middle lies.
        let half = starts[0].midpoint(starts[count]);
        let cut = starts.partition_point(|&start| start < half);
        let cut =
            (cut - usize::from(starts[cut] - half > half - starts[cut - 1])).clamp(1, count - 1);
        let levels = count.ilog2() as usize + 1;
        let (left, right) = cx.part(levels - 1, levels).join(
            starts[count] - starts[0] >= TREE_PARALLEL_TERMS,
            |cx| self.subtree(cx.part(cut, count), terms, &starts[..=cut]),
            |cx| self.subtree(cx.part(count - cut, count), terms, &starts[cut..]),
        );
        convolve(cx.part(1, levels), self.ring, &left?, &right?)
    }

    /// The product of each run of `degree` of `count` linear factors, in `degree + 1` terms each. `degree` is from 1 to
    /// [`TREE_LEAF_POINTS`], and the last run may be short.
    pub fn leaves(
        &self,
        cx: Context,
        count: usize,
        degree: usize,
        factor: impl Fn(usize) -> [W; 2],
    ) -> Result<Vec<W>> {
        let (one, total) = (W::truncate(1), count.div_ceil(degree));
        let mut leaves = memory::with_capacity(total * (degree + 1))?;
        for first in (0..total).step_by(LEAVES) {
            // Row `k` has term `k` of each leaf. Whole vectors are quicker than a remainder.
            let mut rows = [[W::zeroed(); LEAVES]; TREE_LEAF_POINTS + 1];
            let (own, width) =
                (LEAVES.min(total - first), LEAVES.min(total - first).next_multiple_of(16));
            rows[0].fill(one);
            for step in 0..degree.min(count) {
                let (mut low, mut high) = ([one; LEAVES], [W::zeroed(); LEAVES]);
                for (lane, index) in
                    (first * degree + step..count).step_by(degree).take(LEAVES).enumerate()
                {
                    [low[lane], high[lane]] = factor(index);
                }
                let starts_with_one = low == [one; LEAVES];
                for k in (0..=step + 1).rev() {
                    let (below, row) = rows.split_at_mut(k);
                    if !starts_with_one {
                        self.mul_all(&mut row[0][..width], &low);
                    }
                    if let Some(below) = below.last() {
                        self.add_products(&mut row[0][..width], below, &high);
                    }
                }
            }
            (0..own).for_each(|lane| leaves.extend(rows[..=degree].iter().map(|row| row[lane])));
            cx.part(own, total).done()?;
        }
        Ok(leaves)
    }
}

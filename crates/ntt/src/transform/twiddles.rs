//! Tables of roots of unity, in bit-reversed order.
//!
//! Entry `n` is the product, over the set bits `k` of `n`, of a primitive 2^(k + 2)-th root. So a
//! table serves every length up to its own, and the twiddles below any node are a prefix of it
//! times one constant per level, which keeps the tables of huge transforms small.
//!
//! A *twisted* table is for the tree below node 1 alone, which it makes `x^len - twist^len`. There the
//! leading bit of `n` stands for a power of the twist instead.

use super::tree::Tree;
use crate::error::Result;
use crate::kernel::{Direction, Factors, Kernel, Twiddles};
use crate::runtime::memory::Buffer;
use modmath_core::isa::Word;
use modmath_core::{LongModulus, Modulus};

/// A prime with all that transforms modulo it need.
pub(crate) struct NttPrime<W> {
    pub kernel: Box<dyn Kernel<W>>,
    pub ring: LongModulus,
    /// Entries per table.
    entries: usize,
    /// Forward, then inverse.
    tables: [Table; 2],
}

struct Table {
    direction: Direction,
    /// The root for each bit of an index.
    roots: [u64; 64],
    /// What each bit stands for where it leads.
    leading: [u64; 64],
    /// Where a run of entries starts that are the first untwisted ones times a constant, and the
    /// inverse of that constant.
    pattern: (usize, u64),
    /// The values, then any quotients.
    words: Buffer,
}

impl<W: Word> NttPrime<W> {
    /// Tables of `entries`, a power of two and at most half the order of `root`, which is
    /// 2^`order_bits`.
    pub fn new(
        kernel: Box<dyn Kernel<W>>,
        ring: LongModulus,
        root: u64,
        order_bits: u32,
        entries: usize,
    ) -> Result<Self> {
        Self::twisted(kernel, ring, root, order_bits, entries, None)
    }

    /// Likewise, or with a `twist` for transforms of 2^`order_bits`; `entries` is then at least 2, and
    /// at most that length.
    pub fn twisted(
        kernel: Box<dyn Kernel<W>>,
        ring: LongModulus,
        root: u64,
        order_bits: u32,
        entries: usize,
        twist: Option<u64>,
    ) -> Result<Self> {
        let inverse = |x| ring.pow(x, ring.modulus() - 2);
        let table = |direction, root, twist| {
            Table::new(&*kernel, direction, &ring, root, order_bits, entries, twist)
        };
        let tables = [
            table(Direction::Forward, root, twist.map(|twist| [twist, inverse(twist)]))?,
            table(
                Direction::Inverse,
                ring.pow(root, (1 << order_bits) - 1),
                twist.map(|twist| [inverse(twist), twist]),
            )?,
        ];
        Ok(Self { kernel, ring, entries, tables })
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn bytes(&self) -> usize {
        2 * self.tables[0].words.bytes()
    }

    /// The nodes that the tables cover.
    #[inline(always)]
    pub fn tree(&self) -> Tree<'_, W> {
        let [forward, inverse] = &self.tables;
        let (forward, inverse) = (
            factors(forward.words.words(), self.entries),
            factors(inverse.words.words(), self.entries),
        );
        Tree::new(&*self.kernel, Twiddles { forward, inverse })
    }

    /// Whether the tables have the twiddles from `node` down to its `leaves` descendants.
    #[inline]
    pub fn covers(&self, node: usize, leaves: usize) -> bool {
        (node + 1) * leaves <= 2 * self.entries
    }

    /// A tree that covers `node` down to its `leaves` descendants, and the node's number in it.
    /// The tables must have `leaves / 2` entries, or twice that if they are twisted.
    pub fn subtree<'a>(
        &'a self,
        node: usize,
        leaves: usize,
        scratch: &'a mut [W],
    ) -> (Tree<'a, W>, usize) {
        if self.covers(node, leaves) {
            return (self.tree(), node);
        }
        let (forward, inverse) = scratch.split_at_mut(2 * leaves);
        let forward = self.descendants(&self.tables[0], node, leaves, forward);
        let inverse = self.descendants(&self.tables[1], node, leaves, inverse);
        (Tree::new(&*self.kernel, Twiddles { forward, inverse }), 1)
    }

    /// [`subtree`](Self::subtree) for passes in one `direction` alone, which takes half the time.
    pub fn subtree_for<'a>(
        &'a self,
        direction: Direction,
        node: usize,
        leaves: usize,
        scratch: &'a mut [W],
    ) -> (Tree<'a, W>, usize) {
        if self.covers(node, leaves) {
            return (self.tree(), node);
        }
        let own = self.descendants(
            &self.tables[direction as usize],
            node,
            leaves,
            &mut scratch[..2 * leaves],
        );
        let none = Factors { values: &[], quotients: &[] };
        let (forward, inverse) =
            if direction == Direction::Forward { (own, none) } else { (none, own) };
        (Tree::new(&*self.kernel, Twiddles { forward, inverse }), 1)
    }

    /// Fills `words` with the twiddles below `node`, numbered as if that were node 1.
    fn descendants<'a>(
        &self,
        table: &Table,
        node: usize,
        leaves: usize,
        words: &'a mut [W],
    ) -> Factors<'a, W> {
        let (start, inverse) = table.pattern;
        let source = factors(table.words.words(), self.entries).range(start, self.entries - start);
        let (values, quotients) = words.split_at_mut(leaves);
        let depth = leaves.ilog2();
        // The twiddle of the first node on the lowest level. Each level's is the square of the next's.
        let mut first = table.twiddle(&self.ring, node << (depth - 1));
        for level in (0..depth).rev() {
            let (span, by) = (1 << level..2 << level, self.ring.mul(first, inverse));
            self.kernel.scale_twiddles(
                table.direction,
                [&mut values[span.clone()], &mut quotients[span]],
                source,
                by,
            );
            first = self.ring.mul(first, first);
        }
        factors(&words[..leaves << u32::from(self.kernel.has_quotients())], leaves)
    }
}

impl Table {
    /// `twist` comes with its inverse.
    fn new<W: Word>(
        kernel: &dyn Kernel<W>,
        direction: Direction,
        ring: &LongModulus,
        root: u64,
        order_bits: u32,
        entries: usize,
        twist: Option<[u64; 2]>,
    ) -> Result<Self> {
        // `last` at `count - 1`, and before each entry its square.
        let squares = |mut last: u64, count: u32| {
            let mut squares = [0; 64];
            for slot in squares[..count as usize].iter_mut().rev() {
                (*slot, last) = (last, ring.mul(last, last));
            }
            squares
        };
        let roots = squares(root, order_bits.saturating_sub(1));
        let twisted = twist.map(|pair| pair.map(|twist| squares(twist, order_bits)));

        let mut words = Buffer::new::<W>(entries << u32::from(kernel.has_quotients()))?;
        let (values, quotients) = words.words_mut().split_at_mut(entries);
        let [one, quotient] = kernel.twiddle(direction, 1);
        values[0] = one;
        quotients.iter_mut().take(1).for_each(|slot| *slot = quotient);
        // Entries `to..to + len` are those from `from` on, times `by`.
        let mut scale = |to: usize, from: usize, len: usize, by: u64| {
            let (values, new_values) = values[..to + len].split_at_mut(to);
            let (quotients, new_quotients) = quotients.split_at_mut(quotients.len().min(to));
            let known = Factors {
                values,
                quotients: if kernel.has_quotients() { quotients } else { values },
            };
            kernel.scale_twiddles(
                direction,
                [new_values, new_quotients],
                known.range(from, len),
                by,
            );
        };
        for bit in 0..entries.ilog2() as usize {
            let (level, half) = (1 << bit, 1 << bit >> 1);
            match &twisted {
                None => scale(level, 0, level, roots[bit]),
                Some([leading, _]) if bit == 0 => scale(1, 0, 1, leading[0]),
                // The level before leads with the square of what this one does.
                Some([_, inverses]) => {
                    scale(level, half, half, inverses[bit]);
                    scale(level + half, level, half, roots[bit - 1]);
                }
            }
        }
        Ok(match twisted {
            None => Self { direction, roots, leading: roots, pattern: (0, 1), words },
            Some([leading, inverses]) => {
                let pattern = (entries / 2, inverses[entries.ilog2() as usize - 1]);
                Self { direction, roots, leading, pattern, words }
            }
        })
    }

    /// That of any node, whether the table has it or not.
    fn twiddle(&self, ring: &LongModulus, node: usize) -> u64 {
        let Some(top) = node.checked_ilog2() else { return 1 };
        let bits = (0..top as usize).filter(|bit| node >> bit & 1 == 1);
        bits.fold(self.leading[top as usize], |w, bit| ring.mul(w, self.roots[bit]))
    }
}

/// The values come first and the quotients last; without quotients, the two coincide.
fn factors<W>(words: &[W], entries: usize) -> Factors<'_, W> {
    Factors { values: &words[..entries], quotients: &words[words.len() - entries..] }
}

/// The scratch that [`NttPrime::subtree`] needs: values and quotients, in both directions.
pub(crate) fn subtree_words(leaves: usize) -> usize {
    4 * leaves
}

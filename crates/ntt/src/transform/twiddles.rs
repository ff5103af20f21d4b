//! Tables of roots of unity, in bit-reversed order.
//!
//! Entry `n` is the product, over the set bits `k` of `n`, of a primitive 2^(k + 2)-th root. So a
//! table serves every length up to its own, and the twiddles below any node are a prefix of it
//! times one constant per level, which keeps the tables of huge transforms small.

use super::tree::Tree;
use crate::error::Result;
use crate::kernel::{Factors, Kernel, Twiddles};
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
    /// The root for each bit of an index.
    roots: [u64; 64],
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
        let inverse = ring.pow(root, (1 << order_bits) - 1);
        let table = |root| Table::new(&*kernel, &ring, root, order_bits, entries);
        let tables = [table(root)?, table(inverse)?];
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
    /// The tables must have `leaves / 2` entries.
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

    /// Fills `words` with the twiddles below `node`, numbered as if that were node 1.
    fn descendants<'a>(
        &self,
        table: &Table,
        node: usize,
        leaves: usize,
        words: &'a mut [W],
    ) -> Factors<'a, W> {
        let source = factors(table.words.words(), self.entries);
        let (values, quotients) = words.split_at_mut(leaves);
        let bits = (0..usize::BITS - node.leading_zeros()).filter(|bit| node >> bit & 1 == 1);
        let depth = leaves.ilog2();
        let mut first =
            bits.fold(1, |w, bit| self.ring.mul(w, table.roots[(bit + depth - 1) as usize]));
        for level in (0..depth).rev() {
            let span = 1 << level..2 << level;
            self.kernel.scale_factors(
                &mut values[span.clone()],
                &mut quotients[span],
                source,
                first,
            );
            first = self.ring.mul(first, first);
        }
        factors(&words[..leaves << u32::from(self.kernel.has_quotients())], leaves)
    }
}

impl Table {
    fn new<W: Word>(
        kernel: &dyn Kernel<W>,
        ring: &LongModulus,
        mut root: u64,
        order_bits: u32,
        entries: usize,
    ) -> Result<Self> {
        let mut roots = [0; 64];
        for slot in roots[..order_bits.saturating_sub(1) as usize].iter_mut().rev() {
            *slot = root;
            root = ring.mul(root, root);
        }
        let mut words = Buffer::new::<W>(entries << u32::from(kernel.has_quotients()))?;
        let (values, quotients) = words.words_mut().split_at_mut(entries);
        let [one, quotient] = kernel.factor(1);
        values[0] = one;
        quotients.iter_mut().take(1).for_each(|slot| *slot = quotient);
        for (bit, &root) in roots[..entries.ilog2() as usize].iter().enumerate() {
            let (values, new_values) = values[..2 << bit].split_at_mut(1 << bit);
            let (quotients, new_quotients) = quotients.split_at_mut(quotients.len().min(1 << bit));
            let source = Factors {
                values,
                quotients: if kernel.has_quotients() { quotients } else { values },
            };
            kernel.scale_factors(new_values, new_quotients, source, root);
        }
        Ok(Self { roots, words })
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

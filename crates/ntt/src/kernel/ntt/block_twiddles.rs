//! The twiddles of a block of `N` vectors, in the order of a binary heap: entry 1 is the block's
//! own, 2 and 3 belong to its halves, and 4 to 7 to its quarters. Entry 0 is unused.

use super::Factors;
use super::interleave::Interleaved;
use super::vectors::broadcast;
use modmath_core::field::{Factor, Field};
use modmath_core::isa::Word;

/// The twiddles of interleaved blocks.
pub(super) enum BlockTwiddles<'a, F: Field, const N: usize> {
    /// For this many columns of one node, in a loop.
    InRegisters(&'a [Factor<F>; N], usize),
    /// For whole nodes. They stay in the table until they are needed, or registers would spill.
    InTable(Interleaved<[[&'a F::Word; 2]; N]>),
}

impl<'a, F: Field, const N: usize> BlockTwiddles<'a, F, N> {
    #[inline(always)]
    pub fn in_table(table: Factors<'a, F::Word>, nodes: Interleaved<usize>) -> Self {
        let first = locate(table, nodes[0]);
        Self::InTable([
            first,
            if const { F::INTERLEAVE == 2 } { locate(table, nodes[1]) } else { first },
        ])
    }

    /// How many blocks they are for.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        match self {
            Self::InRegisters(_, columns) => *columns,
            Self::InTable(_) => F::INTERLEAVE,
        }
    }

    #[inline(always)]
    pub fn get(&self, field: F, block: usize, entry: usize) -> Factor<F> {
        match self {
            Self::InRegisters(entries, _) => entries[entry],
            Self::InTable(blocks) => load(field, blocks[block][entry]),
        }
    }
}

/// The twiddles of `node`, in registers.
#[inline(always)]
pub(super) fn load_twiddles<F: Field, const N: usize>(
    field: F,
    table: Factors<F::Word>,
    node: usize,
) -> [Factor<F>; N] {
    let (entries, mut loaded) = (locate::<_, N>(table, node), [[field.splat(0); 2]; N]);
    unrolled!(i < N, { loaded[i] = load(field, entries[i]) });
    loaded
}

#[inline(always)]
fn locate<W: Word, const N: usize>(table: Factors<'_, W>, node: usize) -> [[&W; 2]; N] {
    let own = table.range(node, 1);
    let mut entries = [[&own.values[0], &own.quotients[0]]; N];
    for level in 1..N.ilog2() {
        let Factors { values, quotients } = table.range(node << level, 1 << level);
        for i in 0..1 << level {
            entries[(1 << level) + i] = [&values[i], &quotients[i]];
        }
    }
    entries
}

#[inline(always)]
fn load<F: Field>(field: F, [value, quotient]: [&F::Word; 2]) -> Factor<F> {
    broadcast(field, [*value, *quotient])
}

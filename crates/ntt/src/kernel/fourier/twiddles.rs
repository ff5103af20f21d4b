//! The table of twiddles, which serves every length.
//!
//! The first levels of the tree run across the lanes, and leave a subtree in each. The nodes of those
//! are numbered like a binary heap, from 1, and an entry has the twiddles of one such *block*.
//! Entry 0 has those of the levels across the lanes.

use super::MAX_STREAMS;
use super::complex::Complex;
use super::roots::UnitRoot;

/// Complex numbers per lane of an entry.
pub(super) const ENTRY: usize = 3;

/// `[w, w^2, w^3]`, by which a radix-4 butterfly multiplies the last three quarters of a block. `w^2` is
/// the block's own twiddle, and `w` that of its first half.
pub(super) type Entry<L> = [Complex<L>; ENTRY];

/// The node at the tree's root: the polynomial modulo `x^len - i`.
const TOP: usize = 2;

/// The twiddle of a node, as a fraction of a turn: its bits reversed, and halved. So the twiddles of
/// nodes `2n` and `2n + 1` are square roots of that of `n`, and of its negative.
fn turn(node: usize) -> u64 {
    (node as u64).reverse_bits() >> 1
}

/// Fills the entries from block `first` on, for registers of `width` lanes. Each root is within 32
/// units of 2^-62 before it is rounded, and so within `0.77 · 2^-53` after.
pub(super) fn fill(table: &mut [f64], first: usize, width: usize) {
    // A block's twiddle is that of the leftmost block on its level, which differs from lane to lane, times
    // a root that depends only on the block's place along the level.
    let mut leftmost = [[UnitRoot::new(0); MAX_STREAMS / 2]; ENTRY];
    for (entry, block) in table.chunks_exact_mut(ENTRY * 2 * width).zip(first..) {
        if block == first || block.is_power_of_two() {
            for (k, roots) in leftmost.iter_mut().enumerate() {
                for (lane, root) in roots[..width].iter_mut().enumerate() {
                    *root = UnitRoot::new(leftmost_turn(block, k, lane, width));
                }
            }
        }
        let place =
            UnitRoot::new(turn(2 * (block - block.checked_ilog2().map_or(0, |up| 1 << up))));
        let powers = [place, place * place, place * place * place];
        for (k, complex) in entry.chunks_exact_mut(2 * width).enumerate() {
            for lane in 0..width {
                [complex[lane], complex[width + lane]] =
                    (leftmost[k][lane] * powers[k]).to_doubles();
            }
        }
    }
}

/// Element `k` of the entry of the leftmost block on the level of `block`, as a fraction of a turn.
fn leftmost_turn(block: usize, k: usize, lane: usize, width: usize) -> u64 {
    if let Some(depth) = block.checked_ilog2() {
        return (k as u64 + 1) * turn((TOP * width + lane) << (depth + 1));
    }
    // Level `k` across the lanes multiplies only the upper lane of each pair.
    let distance = width >> (k + 1);
    if lane & distance == 0 { 0 } else { turn((TOP << k) + lane / (2 * distance)) }
}

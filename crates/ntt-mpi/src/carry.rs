//! From the product's pieces, each with a carry out of it, to finished blocks.

use crate::exchange::Network;
use crate::layout::{Layout, in_band, in_block, ranges};

/// Fills this rank's `block`, given the `pieces` of its band and their `carries`, and cuts off the
/// product's high zeros.
pub(crate) fn gather(
    network: &Network,
    layout: &Layout,
    pieces: &[u64],
    carries: &[u128],
    block: &mut Vec<u64>,
) {
    let blocks = layout.product_blocks();
    let outgoing = layout.band_by_block(network.rank, &blocks);
    let incoming = layout.block_by_band(&blocks[network.rank]);
    network.exchange(pieces, ranges(&outgoing, in_band), block, ranges(&incoming, in_block));

    // A carry goes to the block in which its piece ends. Past the product's top, all are zero.
    let mut ends = Vec::new();
    let sent = ranges(&outgoing, |part| part.ends_piece.then(|| part.row..part.row + 1));
    let received = ranges(&incoming, |part| {
        part.ends_piece.then(|| {
            ends.push(part.in_block.end);
            ends.len() - 1..ends.len()
        })
    });
    let mut owed = vec![0; ends.len()];
    network.exchange(carries, sent, &mut owed, received);
    let mut out: u128 =
        ends.into_iter().zip(owed).map(|(end, carry)| add(&mut block[end..], carry)).sum();

    // One round is enough, unless a carry ripples through a whole block.
    loop {
        let all = network.gather([out as u64, (out >> 64) as u64]);
        if all.iter().all(|&carry| carry == [0; 2]) {
            break;
        }
        let [low, high] = network.rank.checked_sub(1).map_or([0; 2], |below| all[below]);
        out = add(block, u128::from(high) << 64 | u128::from(low));
    }

    let len = ntt::internal::trimmed(block).len();
    let is_below_top = network.gather([(len > 0).into()])[network.rank + 1..].contains(&[1]);
    if !is_below_top {
        block.truncate(len);
    }
}

/// Adds `carry` to `limbs`, and returns what is left of it.
fn add(limbs: &mut [u64], mut carry: u128) -> u128 {
    for limb in limbs {
        if carry == 0 {
            break;
        }
        carry += u128::from(*limb);
        (*limb, carry) = (carry as u64, carry >> 64);
    }
    carry
}

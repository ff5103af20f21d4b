//! Butterflies swept over memory.

use super::butterflies::Butterfly;
use super::views::{Packed, broadcast, vectors_mut};
use super::{Blocks, Cross, Factors};
use bytemuck::Zeroable;
use modmath_core::lanes::{Factor, Field, Lanes, Vector};

/// Splits or merges each block in `N` parts.
#[inline(always)]
pub(super) fn pass<F, const N: usize, const FORWARD: bool>(
    field: F,
    blocks: Blocks<F::Word>,
    twiddles: Factors<F::Word>,
) where
    F: Field + Butterfly<F, N>,
{
    let part = blocks.size / (N * F::LANES);
    let data = vectors_mut::<F>(blocks.data);
    if part == 1 {
        // With a constant length there is no inner loop to set up.
        for (block, node) in data.chunks_exact_mut(N).zip(blocks.node..) {
            sweep::<F, N, FORWARD>(field, block, 1, &heap(field, twiddles, node));
        }
    } else {
        for (block, node) in data.chunks_mut(N * part).zip(blocks.node..) {
            sweep::<F, N, FORWARD>(field, block, part, &heap(field, twiddles, node));
        }
    }
}

/// The twiddles of `node` and its descendants, in the order of [`Butterfly`].
#[inline(always)]
fn heap<F: Field, const N: usize>(
    field: F,
    twiddles: Factors<F::Word>,
    node: usize,
) -> [Factor<F>; N] {
    let mut heap = [[Vector::<F>::zeroed(); 2]; N];
    for level in 0..N.ilog2() {
        let generation = twiddles.range(node << level, 1 << level);
        for i in 0..1 << level {
            heap[(1 << level) + i] = broadcast(field, generation.get(i));
        }
    }
    heap
}

#[inline(always)]
fn sweep<F, const N: usize, const FORWARD: bool>(
    field: F,
    mut block: &mut [Packed<F>],
    part: usize,
    w: &[Factor<F>; N],
) where
    F: Field + Butterfly<F, N>,
{
    let lanes = field.lanes();
    let mut parts: [&mut [Packed<F>]; N] = std::array::from_fn(|_| Default::default());
    for slot in &mut parts {
        (*slot, block) = block.split_at_mut(part);
    }
    for i in 0..part {
        let mut x = [Vector::<F>::zeroed(); N];
        for (x, part) in x.iter_mut().zip(&parts) {
            *x = lanes.load(&part[i]);
        }
        let x = if FORWARD { field.split(x, w) } else { field.merge(x, w) };
        for (x, part) in x.iter().zip(&mut parts) {
            lanes.store(&mut part[i], *x);
        }
    }
}

/// `half` is the inverse of 2. With a constant `step`, only what that step needs is computed.
#[inline(always)]
pub(super) fn cross<F: Field>(
    field: F,
    step: Cross,
    left: &mut [F::Word],
    right: &mut [F::Word],
    w: [F::Word; 2],
    half: u64,
) {
    let lanes = field.lanes();
    let w = [broadcast(field, w); 2];
    let pairs = vectors_mut::<F>(left).iter_mut().zip(vectors_mut::<F>(right));
    let half = field.factor(field.splat(half));
    for (left, right) in pairs {
        let (x, y) = (lanes.load(left), lanes.load(right));
        let [sum, difference] = field.split([x, y], &w);
        let (x, y) = match step {
            Cross::Forward => (sum, Some(difference)),
            Cross::Fold => (sum, None),
            Cross::Inverse => {
                let [x, y] = field.merge([x, y], &w);
                (x, Some(y))
            }
            Cross::Extend => {
                let difference = field.tighten(difference);
                (field.add(x, difference), Some(difference))
            }
            Cross::Double => (field.add(x, x), Some(x)),
            Cross::Average => (field.mul(sum, half), None),
        };
        lanes.store(left, x);
        if let Some(y) = y {
            lanes.store(right, y);
        }
    }
}

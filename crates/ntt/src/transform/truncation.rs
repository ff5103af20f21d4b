//! Van der Hoeven's truncated transform, which makes cost follow the length between powers of two.
//!
//! A polynomial of `kept` terms is determined by its first `kept / stop` descendants of size `stop`,
//! so the others are never computed. `kept` is a multiple of `stop`.

use super::tree::{Element, Tree};
use crate::kernel::{Blocks, Butterfly};
use modmath_core::isa::Word;

impl<W: Word> Tree<'_, W> {
    /// Splits the block `data` into blocks of `stop`, as far as its first `kept` terms. Only the
    /// first `filled` terms are read, and the others count as zero.
    pub fn forward_truncated<T: Element<W>>(
        &self,
        data: &mut [T],
        node: usize,
        filled: usize,
        kept: usize,
        stop: usize,
    ) {
        let half = data.len() / 2;
        if kept == data.len() && (filled > half || kept == stop) {
            T::clear(self.kernel, &mut data[filled..]);
            return self.forward_levels(Blocks::whole(data, node), stop, &|_| ());
        }
        let (lower, upper) = data.split_at_mut(half);
        let (pairs, filled) = (filled.saturating_sub(half), filled.min(half));
        let butterfly = if kept <= half { Butterfly::ForwardLowerHalf } else { Butterfly::Forward };
        self.single_level(butterfly, &mut lower[..pairs], &mut upper[..pairs], node);
        if kept > half {
            // Where `y` is zero, both children get `x`.
            T::copy(&mut upper[pairs..filled], &lower[pairs..filled]);
            self.forward_truncated(upper, 2 * node + 1, filled, kept - half, stop);
        }
        self.forward_truncated(lower, 2 * node, filled, kept.min(half), stop);
    }

    /// The rest of [`forward_truncated`](Self::forward_truncated), after a radix-8 pass.
    pub fn forward_eighths<T: Element<W>>(
        &self,
        data: &mut [T],
        root_node: usize,
        kept: usize,
        stop: usize,
    ) {
        let size = data.len() / 8;
        let (whole, rest) = data.split_at_mut(kept / size * size);
        self.forward_levels(Blocks { data: whole, size, node: 8 * root_node }, stop, &|_| ());
        if kept > whole.len() {
            let node = 8 * root_node + kept / size;
            self.forward_truncated(&mut rest[..size], node, size, kept - whole.len(), stop);
        }
    }

    /// Recovers the `kept` terms of a polynomial that has no others, times `data.len() / stop`,
    /// from its partly reduced blocks. More than half of `data` is kept.
    pub fn inverse_truncated<T: Element<W>>(
        &self,
        data: &mut [T],
        node: usize,
        kept: usize,
        stop: usize,
    ) {
        self.recover(data, node, kept, stop, Butterfly::CompleteFromZero);
    }

    /// The first `kept` of `data` are blocks, and the rest are this node's own terms already, scaled
    /// like the result. `complete` is `CompleteFromZero` if those are zeros that were never written.
    fn recover<T: Element<W>>(
        &self,
        data: &mut [T],
        node: usize,
        kept: usize,
        stop: usize,
        complete: Butterfly<W>,
    ) {
        if kept == 0 {
            return;
        }
        if kept == data.len() {
            return self.inverse_levels(Blocks::whole(data, node), stop, &|_| ());
        }
        let (lower, upper) = data.split_at_mut(data.len() / 2);
        if let Some(beyond) = kept.checked_sub(lower.len()) {
            // The lower child is all there. With the known terms it gives those of the upper child.
            self.inverse_levels(Blocks::whole(lower, 2 * node), stop, &|_| ());
            self.single_level(complete, &mut lower[beyond..], &mut upper[beyond..], node);
            self.recover(upper, 2 * node + 1, beyond, stop, Butterfly::Complete);
            self.single_level(Butterfly::Inverse, &mut lower[..beyond], &mut upper[..beyond], node);
        } else {
            // The upper half is all known. It gives the lower child's known terms, and is taken out
            // of the others once they are recovered.
            self.single_level(Butterfly::Average, &mut lower[kept..], &mut upper[kept..], node);
            self.recover(lower, 2 * node, kept, stop, Butterfly::Complete);
            self.single_level(Butterfly::Complete, &mut lower[..kept], &mut upper[..kept], node);
        }
    }
}

//! Van der Hoeven's truncated transform, which makes cost follow the length between powers of two.
//!
//! A polynomial of `live` terms is determined by its first `live / stop` blocks of size `stop`, so
//! the others are never computed. `live` is a multiple of `stop`.

use super::Tree;
use super::unit::Unit;
use crate::kernel::{Blocks, Cross, Terms};
use modmath_core::lanes::Word;

impl<W: Word> Tree<'_, W> {
    /// Splits the block `data` into blocks of `stop`, as far as its first `live` terms. Only the
    /// first `filled` terms are read, and the others count as zero.
    pub fn forward_truncated<U: Unit<W>>(
        &self,
        data: &mut [U],
        node: usize,
        filled: usize,
        live: usize,
        stop: usize,
    ) {
        let half = data.len() / 2;
        if live == data.len() && (filled > half || live == stop) {
            U::clear(self, &mut data[filled..]);
            return self.descend(Blocks::whole(data, node), stop, &|_| ());
        }
        let (left, right) = data.split_at_mut(half);
        let (pairs, filled) = (filled.saturating_sub(half), filled.min(half));
        if live <= half {
            self.cross(Cross::Fold, &mut left[..pairs], &mut right[..pairs], node);
        } else {
            self.cross(Cross::Forward, &mut left[..pairs], &mut right[..pairs], node);
            U::copy(&mut right[pairs..filled], &left[pairs..filled]);
            self.forward_truncated(right, 2 * node + 1, filled, live - half, stop);
        }
        self.forward_truncated(left, 2 * node, filled, live.min(half), stop);
    }

    /// The same for node 0 and any `terms`, where `data` has at least eight blocks of `stop`.
    pub fn forward_truncated_from(&self, terms: Terms, data: &mut [W], live: usize, stop: usize) {
        let size = data.len() / 8;
        self.kernel.spread(data, terms, live.div_ceil(size), self.twiddles.forward);
        let (whole, rest) = data.split_at_mut(live / size * size);
        self.descend(Blocks { data: whole, size, node: 0 }, stop, &|_| ());
        if live > whole.len() {
            self.forward_truncated(&mut rest[..size], live / size, size, live - whole.len(), stop);
        }
    }

    /// Recovers the `live` terms of a polynomial that has no others, times `data.len() / stop`,
    /// from its tight blocks. More than half of `data` is live.
    pub fn inverse_truncated<U: Unit<W>>(
        &self,
        data: &mut [U],
        node: usize,
        live: usize,
        stop: usize,
    ) {
        self.recover(data, node, live, stop, Cross::Double);
    }

    /// The first `live` units are blocks, and the rest are terms already, scaled like the result.
    /// `extend` is `Double` when those terms are zeros that were never written.
    fn recover<U: Unit<W>>(
        &self,
        data: &mut [U],
        node: usize,
        live: usize,
        stop: usize,
        extend: Cross<W>,
    ) {
        if live == 0 {
            return;
        }
        if live == data.len() {
            return self.ascend(Blocks::whole(data, node), stop, &|_| ());
        }
        let (left, right) = data.split_at_mut(data.len() / 2);
        if let Some(beyond) = live.checked_sub(left.len()) {
            // The left child is complete. With the known terms it gives the right child's.
            self.ascend(Blocks::whole(left, 2 * node), stop, &|_| ());
            self.cross(extend, &mut left[beyond..], &mut right[beyond..], node);
            self.recover(right, 2 * node + 1, beyond, stop, Cross::Extend);
            self.cross(Cross::Inverse, &mut left[..beyond], &mut right[..beyond], node);
        } else {
            // The right half is all known. It gives the left child's known terms, then is taken
            // out.
            self.cross(Cross::Average, &mut left[live..], &mut right[live..], node);
            self.recover(left, 2 * node, live, stop, Cross::Extend);
            self.cross(Cross::Extend, &mut left[..live], &mut right[..live], node);
        }
    }

    fn cross<U: Unit<W>>(&self, step: Cross<W>, left: &mut [U], right: &mut [U], node: usize) {
        if !left.is_empty() {
            let twiddles = if let Cross::Inverse = step {
                self.twiddles.inverse
            } else {
                self.twiddles.forward
            };
            U::cross(self, step, left, right, twiddles.get(node));
        }
    }
}

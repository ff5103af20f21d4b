//! From digits of 56 to 64 bits to limbs. Eight such digits are a whole number of bytes.

use bytemuck::cast_slice_mut;
use modmath_core::isa::IfmaLanes;

#[derive(Clone, Copy)]
pub(in crate::kernel) struct DigitPacking<L> {
    lanes: L,
    bits: u32,
}

impl<L: IfmaLanes> DigitPacking<L> {
    #[inline(always)]
    pub fn new(lanes: L, bits: u32) -> Self {
        Self { lanes, bits }
    }

    /// The largest digit.
    #[inline(always)]
    pub fn mask(&self) -> L::Vector {
        self.lanes.splat(u64::MAX >> (64 - self.bits))
    }

    /// Writes digits `8 index ..` as far as `limbs` go. Up to 8 bytes after them receive junk, so
    /// the calls must come in order, up to the end of `limbs`.
    #[inline(always)]
    pub fn pack(&self, limbs: &mut [u64], index: usize, digits: L::Vector) {
        // Limb `i` starts `i (64 - bits)` bits into digit `i`, and ends in the next.
        let lanes = self.lanes;
        let words = if self.bits == 64 {
            digits
        } else {
            let skipped = lanes.set(std::array::from_fn(|i| i as u64 * u64::from(64 - self.bits)));
            let taken = lanes.sub(lanes.splat(self.bits.into()), skipped);
            let next = lanes.slide(digits, digits, 7);
            lanes.or(lanes.shr_each(digits, skipped), lanes.shl_each(next, taken))
        };
        let bytes: &mut [u8] = cast_slice_mut(limbs);
        if index * (self.bits as usize) < bytes.len() {
            self.lanes.store_bytes(&mut bytes[index * self.bits as usize..], words);
        }
    }
}

/// Adds `small` to `digits`, both at most `mask`, and ripples the carries from `carry` in to
/// `carry` out. With `small` far below `mask`, there are seldom any.
#[inline(always)]
pub(in crate::kernel) fn add_rippling<L: IfmaLanes>(
    lanes: L,
    digits: L::Vector,
    small: L::Vector,
    mask: L::Vector,
    carry: &mut u32,
) -> L::Vector {
    let sum = lanes.and(lanes.add(digits, small), mask);
    let generate = u32::from(lanes.less(sum, small));
    if generate | *carry == 0 {
        return sum;
    }

    let propagate = u32::from(lanes.equal(sum, mask));
    // One scalar addition runs each carry through its stretch of all-ones digits.
    let rippled = (generate << 1 | *carry) + propagate;
    *carry = rippled >> 8;
    lanes.and(lanes.add_masked(sum, lanes.splat(1), (rippled ^ propagate) as u8), mask)
}

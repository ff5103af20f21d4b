//! Between limbs and digits of 52 to 64 bits. Eight such digits are a whole number of bytes.

use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::isa::IfmaLanes;

/// Where each lane of one radix starts in the other: in which lane, and how many bits into it.
#[derive(Clone, Copy)]
struct Starts {
    lane: [u64; 8],
    bit: [u64; 8],
}

impl Starts {
    const fn new(step: u64, width: u64) -> Self {
        let mut starts = Self { lane: [0; 8], bit: [0; 8] };
        let mut i = 0;
        while i < 8 {
            starts.lane[i] = i as u64 * step / width;
            starts.bit[i] = i as u64 * step % width;
            i += 1;
        }
        starts
    }
}

/// For each width from 52: digits within limbs, and limbs within digits.
static STARTS: [[Starts; 2]; 13] = {
    let mut table = [[Starts::new(64, 64); 2]; 13];
    let mut i = 0;
    while i < table.len() {
        table[i] = [Starts::new(52 + i as u64, 64), Starts::new(64, 52 + i as u64)];
        i += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Packing<L> {
    lanes: L,
    bits: u32,
    starts: [Starts; 2],
}

impl<L: IfmaLanes> Packing<L> {
    #[inline(always)]
    pub fn new(lanes: L, bits: u32) -> Self {
        Self { lanes, bits, starts: STARTS[bits as usize - 52] }
    }

    /// The largest digit.
    #[inline(always)]
    pub fn mask(&self) -> L::Vector {
        self.lanes.splat(u64::MAX >> (64 - self.bits))
    }

    /// Digits `8 index ..` of `limbs`, which continue with zeros.
    #[inline(always)]
    pub fn unpack(&self, limbs: &[u64], index: usize) -> L::Vector {
        let bytes: &[u8] = cast_slice(limbs);
        let words =
            self.lanes.load_bytes(bytes.get(index * self.bits as usize..).unwrap_or_default());
        self.lanes.and(self.regroup(words, self.starts[0], 64, 2), self.mask())
    }

    /// Writes digits `8 index ..` as far as `limbs` go. Up to 12 bytes after them receive junk, so
    /// the calls must come in order, up to the end of `limbs`.
    #[inline(always)]
    pub fn pack(&self, limbs: &mut [u64], index: usize, digits: L::Vector) {
        let words = match self.bits {
            64 => digits,
            // The first seven limbs start at most 6 (64 - bits) into a digit, so two digits fill
            // them.
            56.. => self.regroup(digits, self.starts[1], self.bits, 2),
            _ => self.regroup(digits, self.starts[1], self.bits, 3),
        };
        let bytes: &mut [u8] = cast_slice_mut(limbs);
        if index * (self.bits as usize) < bytes.len() {
            self.lanes.store_bytes(&mut bytes[index * self.bits as usize..], words);
        }
    }

    /// 64 bits from each of `starts`, put together from `pieces` lanes of `width` bits.
    #[inline(always)]
    fn regroup(&self, source: L::Vector, starts: Starts, width: u32, pieces: u64) -> L::Vector {
        let lanes = self.lanes;
        let (lane, bit) = (lanes.set(starts.lane), lanes.set(starts.bit));
        let mut result = lanes.shr_each(lanes.lookup(source, lane), bit);
        for piece in 1..pieces {
            let next = lanes.lookup(source, lanes.add(lane, lanes.splat(piece)));
            let offset = lanes.sub(lanes.splat(piece * u64::from(width)), bit);
            result = lanes.or(result, lanes.shl_each(next, offset));
        }
        result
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

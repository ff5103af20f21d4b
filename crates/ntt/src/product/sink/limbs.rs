//! The sink of a big-integer product: its terms, added up with carries.

use super::Sink;
use crate::kernel::crt::{Digits, to_limbs};
use crate::runtime::InstructionSet;
use bytemuck::cast_slice_mut;

pub(crate) struct LimbSink {
    pub isa: InstructionSet,
    /// The width of the operands' digits, and so the distance from one term to the next.
    pub bits: u32,
    /// CRT gives each term as `v0 + r0 (v1 + r1 v2)`. These are `r0` and `r1`.
    pub radices: [u64; 2],
}

impl Sink for LimbSink {
    /// A group of 64 digits is `bits` limbs.
    fn group_bytes(&self) -> usize {
        8 * self.bits as usize
    }

    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, carry: u128) -> u128 {
        to_limbs(self.isa, cast_slice_mut(out), terms, self.radices, self.bits, carry)
    }

    fn add_carry(&self, out: &mut [u8], mut carry: u128) -> u128 {
        for limb in cast_slice_mut::<u8, u64>(out) {
            if carry == 0 {
                break;
            }
            carry += u128::from(*limb);
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        carry
    }
}

//! Montgomery's reduction by shifts alone, for the Goldilocks prime.

use super::montgomery::Cancel;
use crate::isa::{BitLanes, IntLanes};

/// Cancels by shifts, for `p = 2^64 - 2^32 + 1`, whose inverse is `2^32 + 1`.
#[derive(Clone, Copy, Debug)]
pub struct Goldilocks;

impl<L: IntLanes<u64> + BitLanes> Cancel<L, u64> for Goldilocks {
    const HAS_QUOTIENT: bool = false;

    fn accepts(p: u64) -> bool {
        p == 0xFFFF_FFFF_0000_0001
    }

    #[inline(always)]
    fn multiple(lanes: L, low: L::Vector, _inverse: L::Vector) -> L::Vector {
        lanes.add(low, lanes.shl(low, 32))
    }

    /// `m p = m 2^64 - m 2^32 + m`, whose low word `m - (m << 32)` borrows when it exceeds `m`.
    #[inline(always)]
    fn excess(lanes: L, multiple: L::Vector, low: L::Vector, _p: L::Vector) -> L::Vector {
        let high = lanes.sub(multiple, lanes.shr(multiple, 32));
        lanes.add_where_less(high, lanes.splat(u64::MAX), multiple, low)
    }
}

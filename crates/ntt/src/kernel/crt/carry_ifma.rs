//! From mixed-radix terms to limbs, carries included, eight terms at a time.

use super::Digits;
use crate::kernel::limbs::packing::{DigitPacking, add_rippling};
use bytemuck::{cast, cast_slice};
use modmath_core::isa::IfmaLanes;

const LOW_52: u64 = (1 << 52) - 1;

/// [`to_limbs`](super::to_limbs) for primes below 2^49 and digits of 56 bits or more.
pub(super) fn to_limbs<L: IfmaLanes>(
    lanes: L,
    limbs: &mut [u64],
    terms: Digits<u64>,
    primes: [u64; 2],
    bits: u32,
    carry: u128,
) -> u128 {
    lanes.enter(
        #[inline(always)]
        move || match bits {
            // Telling the compiler the range folds away masks and packing.
            64 => add_up(lanes, limbs, terms, primes, 64, carry),
            _ => add_up(lanes, limbs, terms, primes, bits.clamp(56, 63), carry),
        },
    )
}

#[inline(always)]
fn add_up<L: IfmaLanes>(
    lanes: L,
    limbs: &mut [u64],
    terms: Digits<u64>,
    primes: [u64; 2],
    bits: u32,
    carry: u128,
) -> u128 {
    let packing = DigitPacking::new(lanes, bits);
    let (mask, one) = (packing.mask(), lanes.splat(1));
    let places: [&[L::Packed]; 3] = [0, 1, 2].map(|k| cast_slice(terms[k]));

    // The carry enters as the upper digits of a term before the first.
    let mut last_middle = lanes.and(lanes.splat(carry as u64), mask);
    let mut last_top = lanes.splat((carry >> bits) as u64);
    let (mut last_spill, mut ripple) = (lanes.splat(0), 0);
    for (index, ((v0, v1), v2)) in places[0].iter().zip(places[1]).zip(places[2]).enumerate() {
        let value = evaluate(lanes, [lanes.load(v0), lanes.load(v1), lanes.load(v2)], primes);
        let [bottom, middle, top] = regroup(lanes, value, bits, mask);

        let sum = lanes.add(bottom, lanes.slide(last_middle, middle, 1));
        // What each position owes the next is below 2^44, so it cannot overflow a digit.
        let spill = lanes.slide(last_top, top, 1);
        let spill = if bits == 64 {
            lanes.add_where_less(spill, one, sum, bottom)
        } else {
            lanes.add(spill, lanes.shr(sum, bits))
        };
        let sum = lanes.and(sum, mask);
        let digits = add_rippling(lanes, sum, lanes.slide(last_spill, spill, 1), mask, &mut ripple);
        packing.pack(limbs, index, digits);
        (last_middle, last_top, last_spill) = (middle, top, spill);
    }
    let last = |vector: L::Vector| u128::from(cast::<_, [u64; 8]>(vector)[7]);
    last(last_middle) + last(last_spill) + u128::from(ripple) + (last(last_top) << bits)
}

/// `v0 + p0 v1 + p0 p1 v2 < 2^147`, in radix 2^52.
#[inline(always)]
fn evaluate<L: IfmaLanes>(
    lanes: L,
    [v0, v1, v2]: [L::Vector; 3],
    [p0, p1]: [u64; 2],
) -> [L::Vector; 3] {
    let both = u128::from(p0) * u128::from(p1);
    let (p0, both_low, both_high) =
        (lanes.splat(p0), lanes.splat(both as u64), lanes.splat((both >> 52) as u64));

    let low = lanes.mul_add_low52(lanes.mul_add_low52(v0, v1, p0), v2, both_low);
    let middle = lanes.mul_add_high52(lanes.mul_add_high52(lanes.splat(0), v1, p0), v2, both_low);
    let middle = lanes.add(lanes.mul_add_low52(middle, v2, both_high), lanes.shr(low, 52));
    let high = lanes.mul_add_high52(lanes.shr(middle, 52), v2, both_high);
    [lanes.and(low, lanes.splat(LOW_52)), lanes.and(middle, lanes.splat(LOW_52)), high]
}

/// From radix 2^52 to radix 2^`bits`.
#[inline(always)]
fn regroup<L: IfmaLanes>(
    lanes: L,
    [low, middle, high]: [L::Vector; 3],
    bits: u32,
    mask: L::Vector,
) -> [L::Vector; 3] {
    [
        lanes.and(lanes.or(low, lanes.shl(middle, 52)), mask),
        lanes.and(lanes.or(lanes.shr(middle, bits - 52), lanes.shl(high, 104 - bits)), mask),
        lanes.shr(high, 2 * bits - 104),
    ]
}

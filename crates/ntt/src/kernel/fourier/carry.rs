//! From the transform's terms to limbs. Each stream is carried by its own lane.

use super::across;
use super::complex::Complex;
use super::twiddles::Entry;
use crate::kernel::doubles::ROUNDER;
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// Undoes the levels across the lanes, rounds each coefficient times `scale` to a whole number, and carries
/// those into the limbs of `streams`, as far as they go. Leaves each stream's carry in `carries`.
#[inline(always)]
pub(super) fn export<L: FourierLanes>(
    lanes: L,
    data: &[Complex<L>],
    streams: &mut [&mut [u64]],
    carries: &mut [i64],
    (bits, scale): (u32, f64),
    &twiddles: &Entry<L>,
) {
    // `rounder` is a double near `ROUNDER` whose bits are the integer `bias (2^bits - 1)`. Adding it to a
    // coefficient `t` rounds `t`, and leaves the bits `t + bias (2^bits - 1)`. Each carry is kept too large by
    // `bias`, so a sum is `t + carry + bias 2^bits`. That is never negative, its low bits are the digit,
    // and an unsigned shift gives the next carry, again too large by `bias`.
    let mask = (1 << bits) - 1;
    let bias = ROUNDER.to_bits() / mask;
    let (rounder, scale) = (lanes.splat(bias * mask), lanes.splat(scale.to_bits()));
    let streams = &mut streams[..2 * L::COUNT];

    // `held` gathers digits until they fill a limb.
    let (mut carry, mut held) = ([lanes.splat(bias); 2], [lanes.splat(0); 2]);
    let (mut held_bits, mut next) = (0, 0);
    for &term in data {
        let mut digits = across::inverse_in_lanes(lanes, term, &twiddles);
        unrolled!(part in [0 1] < 2, {
            let sum = lanes.add_bits(lanes.add_product(rounder, digits[part], scale), carry[part]);
            (digits[part], carry[part]) = (lanes.and(sum, lanes.splat(mask)), lanes.shr(sum, bits));
            held[part] = lanes.xor_bits(held[part], lanes.shl(digits[part], held_bits));
        });
        held_bits += bits;
        if held_bits >= 64 {
            let full = held;
            for (stream, &limb) in streams.iter_mut().zip(cast_slice::<_, u64>(&full)) {
                if let Some(slot) = stream.get_mut(next) {
                    *slot = limb;
                }
            }
            (held_bits, next) = (held_bits - 64, next + 1);
            unrolled!(part in [0 1] < 2, { held[part] = lanes.shr(digits[part], bits - held_bits) });
        }
    }
    let last = carry;
    for (carry, &biased) in carries.iter_mut().zip(cast_slice::<_, u64>(&last)) {
        *carry = biased.wrapping_sub(bias) as i64;
    }
}

//! Between limbs and the transform's terms.
//!
//! An integer is cut into equal *streams* of limbs: one for the real part of each lane, then one for
//! each imaginary part. Each stream is cut into digits, and carried, by its own lane.

use super::TWO_52;
use super::complex::{Complex, ComplexLanes};
use super::passes::{forward_across, inverse_across};
use super::twiddles::Entry;
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// Reads streams as *balanced* digits, from `-2^(bits - 1)` to `2^(bits - 1)`: the top bit of each
/// digit counts as negative, and is added to the next digit too.
struct Reader<'a, L: FourierLanes> {
    lanes: L,
    limbs: &'a [u64],
    /// The next limb of the first lane, and the limbs from one lane's stream to the next.
    next: usize,
    stride: usize,
    /// What is left of the last limbs.
    held: L::Doubles,
    held_bits: u32,
    last_top_bits: L::Doubles,
}

impl<'a, L: FourierLanes> Reader<'a, L> {
    #[inline(always)]
    fn new(lanes: L, limbs: &'a [u64], next: usize, stride: usize) -> Self {
        let before = |lane: usize| limbs.get((next + lane * stride).wrapping_sub(1));
        let last_top_bits = lanes.gather(|lane| before(lane).map_or(0, |limb| limb >> 63));
        Self { lanes, limbs, next, stride, held: lanes.fill(0), held_bits: 0, last_top_bits }
    }

    #[inline(always)]
    fn digits(&mut self, bits: u32) -> L::Doubles {
        let Self { lanes, limbs, next, stride, .. } = *self;
        let mut digits = self.held;
        if self.held_bits >= bits {
            self.held = lanes.int_shr(self.held, bits);
        } else {
            let fresh = lanes.gather(|lane| *limbs.get(next + lane * stride).unwrap_or(&0));
            digits = lanes.int_xor(digits, lanes.int_shl(fresh, self.held_bits));
            self.held = lanes.int_shr(fresh, bits - self.held_bits);
            (self.next, self.held_bits) = (next + 1, self.held_bits + 64);
        }
        self.held_bits -= bits;
        let digits = lanes.int_and(digits, lanes.fill((1 << bits) - 1));
        let carried = std::mem::replace(&mut self.last_top_bits, lanes.int_shr(digits, bits - 1));
        let offset = lanes.fill(TWO_52.to_bits() + (1 << (bits - 1)));
        lanes.difference(lanes.int_sum(lanes.int_xor(digits, offset), carried), offset)
    }
}

/// Fills `data` from limb `first` of each stream on, and takes it through the levels across the
/// lanes. Streams are `stride` limbs long, and the integer continues with zeros.
#[inline(always)]
pub(super) fn import<L: FourierLanes>(
    lanes: L,
    data: &mut [Complex<L>],
    limbs: &[u64],
    [first, stride]: [usize; 2],
    bits: u32,
    &twiddles: &Entry<L>,
) {
    let upper = first + L::WIDTH * stride;
    // Mostly, an operand ends before the imaginary parts begin, or just after.
    let complex_terms = ((limbs.len() + 1).saturating_sub(upper) * 64).div_ceil(bits as usize);
    let (complex, real) = data.split_at_mut(complex_terms.min(data.len()));
    let (mut re, mut im) =
        (Reader::new(lanes, limbs, first, stride), Reader::new(lanes, limbs, upper, stride));
    for term in complex {
        *term = forward_across(lanes, [re.digits(bits), im.digits(bits)], &twiddles);
    }
    for term in real {
        *term = forward_across(lanes, [re.digits(bits), lanes.fill(0)], &twiddles);
    }
}

/// Undoes the levels across the lanes, rounds each term times `scale` to a whole number, and carries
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
    // Adding `rounder` rounds a term, and its bits are then the term plus `bias (2^bits - 1)`. So if
    // the carry in is too large by `bias`, the carry out is too, and no sum is negative.
    let mask = (1 << bits) - 1;
    let bias = (1.5 * TWO_52).to_bits() / mask;
    let (rounder, scale) = (lanes.fill(bias * mask), lanes.fill(scale.to_bits()));
    let streams = &mut streams[..2 * L::WIDTH];

    let (mut carry, mut held) = ([lanes.fill(bias); 2], [lanes.fill(0); 2]);
    let (mut held_bits, mut next) = (0, 0);
    for &term in data {
        let mut digits = inverse_across(lanes, term, &twiddles);
        unrolled!(part in [0 1] < 2, {
            let sum = lanes.int_sum(lanes.add_product(rounder, digits[part], scale), carry[part]);
            (digits[part], carry[part]) = (lanes.int_and(sum, lanes.fill(mask)), lanes.int_shr(sum, bits));
            held[part] = lanes.int_xor(held[part], lanes.int_shl(digits[part], held_bits));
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
            unrolled!(part in [0 1] < 2, { held[part] = lanes.int_shr(digits[part], bits - held_bits) });
        }
    }
    let last = carry;
    for (carry, &biased) in carries.iter_mut().zip(cast_slice::<_, u64>(&last)) {
        *carry = biased.wrapping_sub(bias) as i64;
    }
}

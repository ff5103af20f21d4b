//! From limbs to the transform's terms.
//!
//! An integer is cut into equal *streams* of limbs: one for the real part of each lane, then one for
//! each imaginary part. Their digits are *balanced*, from `-2^(bits - 1)` to `2^(bits - 1)`, which halves
//! their magnitude: a digit's top bit counts as negative, and the next digit gets 1 more to make up.

use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use super::{DIGIT_BITS, across};
use crate::kernel::doubles::{ROUNDER, TWO_52};
use crate::kernel::prefetch_after;
use bytemuck::{bytes_of, cast_slice, pod_read_unaligned};
use modmath_core::isa::FourierLanes;

/// Digits are cut in groups of this many. A group fills `bits` limbs, and eight digits `bits` bytes.
const GROUP: usize = 64;

/// The limbs that cutting one group reads: the limb before the group, the group's own 20 or fewer,
/// and enough more that no load runs past the end.
type GroupLimbs = [u64; 24];

/// The same stretch of every stream of an integer.
#[derive(Clone, Copy)]
pub(crate) struct Streams<'a> {
    /// The whole integer, which continues with zeros.
    pub limbs: &'a [u64],
    /// The limbs in a stream.
    pub stream_len: usize,
    /// Where the stretch starts in each stream.
    pub first_limb: usize,
    /// The width of a digit.
    pub bits: u32,
    /// Whether the squares of the digits are summed.
    pub is_measured: bool,
}

/// The constants that turn eight digits of one width into balanced doubles, with no shifts.
///
/// One load of 64 bits serves two neighbouring digits. Say a digit `d` lies at bit `unit` of it, and `c` is
/// the bit below `d`. Then `d`, `c` and a 1 are left as the fraction of a double whose exponent makes
/// bit `unit` worth 1. With the top bit of `d` flipped, that double is `offset + s + c / 2 + 1 / 4`, where
/// `s` is `d` read as a signed number and `offset = 2^(52 - unit) + 2^(bits - 1)`. Taking the offset away
/// and rounding to a whole number gives `s + c`, the balanced digit.
#[derive(Clone, Copy)]
struct Cut {
    /// For each pair of digits, the byte at which its load starts, counted from the limb before the group.
    starts: [usize; 4],
    /// Keeps the digit and the bit below it.
    masks: [u64; 8],
    /// XOR with this sets the exponent and the bit worth 1/4, and flips the digit's top bit.
    flips: [u64; 8],
    /// `ROUNDER - offset`. Adding it takes the offset away and rounds, both at once.
    rounders: [u64; 8],
}

impl Cut {
    const fn new(bits: usize) -> Self {
        let mut cut = Self { starts: [0; 4], masks: [0; 8], flips: [0; 8], rounders: [0; 8] };
        let mut digit = 0;
        while digit < 8 {
            // A load starts 2 to 9 bits below its pair, which then ends below bit 50.
            let start = (62 + digit / 2 * 2 * bits) / 8;
            let unit = 64 + digit * bits - 8 * start;
            let offset = (TWO_52.to_bits() - ((unit as u64) << 52)) | 1 << (unit + bits - 1);
            cut.starts[digit / 2] = start;
            cut.masks[digit] = ((2 << bits) - 1) << (unit - 1);
            cut.flips[digit] = offset | 1 << (unit - 2);
            cut.rounders[digit] = (ROUNDER - f64::from_bits(offset)).to_bits();
            digit += 1;
        }
        cut
    }

    fn of(bits: u32) -> &'static Self {
        static CUTS: [Cut; 9] = {
            let (mut cuts, mut index) = ([Cut::new(*DIGIT_BITS.end() as usize); _], 0);
            while index < cuts.len() {
                cuts[index] = Cut::new(*DIGIT_BITS.start() as usize + index);
                index += 1;
            }
            cuts
        };
        &CUTS[(bits - DIGIT_BITS.start()) as usize]
    }

    /// Writes the digits of a group to stream number `stream` of `terms`, in the order that `across` expects.
    /// If they are `MEASURED`, it adds their squares to the two `squares` in turn, so that neither sum waits for itself.
    #[inline(always)]
    fn run<L: FourierLanes, const MEASURED: bool>(
        &self,
        lanes: L,
        terms: &mut [Complex<L>],
        stream: usize,
        (group_limbs, bits): (&GroupLimbs, u32),
        squares: &mut [L::Vector; 2],
    ) {
        // No start is over 24. Saying so lets the compiler drop the bounds checks below.
        let starts = self.starts.map(|start| start.min(24));
        for (step, terms) in terms.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            lanes.start_step();
            let bytes = &bytes_of(group_limbs)[step * bits as usize..][..32];
            unrolled!(index in [0 1 2 3] < 8 / L::COUNT, {
                let first = index * L::COUNT;
                let own = |all: &[u64; 8]| pod_read_unaligned(cast_slice(&all[first..][..L::COUNT]));
                let words = lanes.gather(|lane| pod_read_unaligned(&bytes[starts[(first + lane) / 2]..][..8]));
                let digits = lanes.xor_bits(lanes.and(words, own(&self.masks)), own(&self.flips));
                let digits = lanes.fsub(lanes.fadd(digits, own(&self.rounders)), lanes.splat(ROUNDER.to_bits()));
                terms[first + stream % L::COUNT][stream / L::COUNT % 2] = digits;
                if MEASURED {
                    *squares = [squares[1], lanes.add_product(squares[0], digits, digits)];
                }
            });
        }
    }
}

/// Fills `data` with the digits of the `streams`, and takes it through the levels across the lanes.
/// Returns the sum of the digits' squares, which is exact while it is below 2^53; or 0 if they are not measured.
#[inline(always)]
pub(super) fn import<L: FourierLanes>(
    lanes: L,
    data: &mut [Complex<L>],
    Streams { limbs, stream_len, first_limb, bits, is_measured }: Streams,
    twiddles: &Entry<L>,
) -> f64 {
    let (cut, mut squares) = (*Cut::of(bits), [lanes.splat(0); 2]);
    for (group, terms) in data.chunks_mut(GROUP).enumerate() {
        let start = |stream: usize| first_limb + group * bits as usize + stream * stream_len;
        // In a balanced product an operand fills about half the cycle, so most imaginary parts are 0.
        let is_real = start(L::COUNT) > limbs.len();
        for stream in 0..if is_real { L::COUNT } else { 2 * L::COUNT } {
            let (start, edge) = (start(stream), &mut None);
            let group_limbs =
                match limbs.get(start.wrapping_sub(1)..).and_then(<[u64]>::first_chunk) {
                    Some(group_limbs) => group_limbs,
                    None if start > limbs.len() => &[0; _],
                    None => edge.insert(padded(limbs, start)),
                };
            prefetch_after(group_limbs, 2 * group_limbs.len());
            if is_measured {
                cut.run::<L, true>(lanes, terms, stream, (group_limbs, bits), &mut squares);
            } else {
                cut.run::<L, false>(lanes, terms, stream, (group_limbs, bits), &mut squares);
            }
        }
        across::forward(lanes, terms, is_real, twiddles);
    }
    cast_slice::<_, f64>(&[lanes.fadd(squares[0], squares[1])]).iter().sum()
}

/// The limbs of a group that starts near either end of `limbs`, with zeros for those that are missing.
#[inline(never)]
fn padded(limbs: &[u64], start: usize) -> GroupLimbs {
    let mut group_limbs: GroupLimbs = Default::default();
    let (slots, limbs) =
        (&mut group_limbs[usize::from(start == 0)..], &limbs[start.saturating_sub(1)..]);
    let len = slots.len().min(limbs.len());
    slots[..len].copy_from_slice(&limbs[..len]);
    group_limbs
}

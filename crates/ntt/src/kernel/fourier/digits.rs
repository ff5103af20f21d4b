//! From limbs to the transform's terms.
//!
//! An integer is cut into equal *streams* of limbs: one for the real part of each lane, then one for
//! each imaginary part. Their digits are *balanced*, from `-2^(bits - 1)` to `2^(bits - 1)`: the top
//! bit of each counts as negative, and is added to the next digit too.

use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use super::{DIGIT_BITS, ROUNDER, TWO_52, across};
use bytemuck::{bytes_of, cast_slice, pod_read_unaligned};
use modmath_core::isa::FourierLanes;

/// These many digits fill whole limbs, and an eighth of them whole bytes.
const GROUP: usize = 64;

/// The limb before a group, the group's 20 or fewer, and enough more for the widest load.
type Window = [u64; 24];

/// How eight digits of one width are cut. One load of 64 bits serves two neighbours: each is masked
/// where it lies, with the bit below it, and gets the exponent that makes its lowest bit the unit.
#[derive(Clone, Copy)]
struct Cut {
    /// For each pair, the byte of the window where its load starts.
    starts: [usize; 4],
    masks: [u64; 8],
    /// Sets the exponent, and a quarter. Flipping the digit's top bit too makes it count as negative,
    /// less a constant. The bit below counts one half, which the quarter rounds up to one.
    flips: [u64; 8],
    /// [`ROUNDER`], less what the exponent and the top bit have added.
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

    /// Writes the digits of a group to their `stream` of `terms`, in order.
    #[inline(always)]
    fn run<L: FourierLanes>(
        &self,
        lanes: L,
        terms: &mut [Complex<L>],
        stream: usize,
        (window, bits): (&Window, u32),
    ) {
        // The limit only spares the bounds checks.
        let starts = self.starts.map(|start| start.min(24));
        for (step, terms) in terms.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            lanes.start_step();
            let bytes = &bytes_of(window)[step * bits as usize..][..32];
            unrolled!(index in [0 1 2 3] < 8 / L::WIDTH, {
                let first = index * L::WIDTH;
                let own = |all: &[u64; 8]| pod_read_unaligned(cast_slice(&all[first..][..L::WIDTH]));
                let words = lanes.gather(|lane| pod_read_unaligned(&bytes[starts[(first + lane) / 2]..][..8]));
                let digits = lanes.int_xor(lanes.int_and(words, own(&self.masks)), own(&self.flips));
                terms[first + stream % L::WIDTH][stream / L::WIDTH % 2] =
                    lanes.difference(lanes.sum(digits, own(&self.rounders)), lanes.fill(ROUNDER.to_bits()));
            });
        }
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
    twiddles: &Entry<L>,
) {
    let cut = *Cut::of(bits);
    for (group, terms) in data.chunks_mut(GROUP).enumerate() {
        let start = |stream: usize| first + group * bits as usize + stream * stride;
        // Mostly, an operand ends before the imaginary parts begin, or just after.
        let is_real = start(L::WIDTH) > limbs.len();
        for stream in 0..if is_real { L::WIDTH } else { 2 * L::WIDTH } {
            let (start, edge) = (start(stream), &mut None);
            let window = match limbs.get(start.wrapping_sub(1)..).and_then(<[u64]>::first_chunk) {
                Some(window) => window,
                None if start > limbs.len() => &[0; _],
                None => edge.insert(padded(limbs, start)),
            };
            cut.run(lanes, terms, stream, (window, bits));
        }
        across::forward(lanes, terms, is_real, twiddles);
    }
}

/// The window of a group that starts near either end of `limbs`.
#[inline(never)]
fn padded(limbs: &[u64], start: usize) -> Window {
    let mut window: Window = Default::default();
    let (slots, limbs) =
        (&mut window[usize::from(start == 0)..], &limbs[start.saturating_sub(1)..]);
    let len = slots.len().min(limbs.len());
    slots[..len].copy_from_slice(&limbs[..len]);
    window
}

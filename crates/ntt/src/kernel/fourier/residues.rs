//! Between residues of up to 32 bits and the transform's terms.
//!
//! A residue is split into two balanced digits, `low + radix * high`, each with a matrix of its own.
//! The terms go to the lanes in equal streams, as limbs do.

use super::TWO_52;
use super::complex::{Complex, ComplexLanes};
use super::passes::{forward_across, inverse_across};
use super::twiddles::Entry;
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// A modulus from 2 to 2^32, and about its square root.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    modulus: u64,
    radix: u64,
}

impl Split {
    pub fn new(modulus: u64) -> Option<Self> {
        (2..=1 << 32).contains(&modulus).then(|| Self { modulus, radix: modulus.isqrt() + 1 })
    }

    /// No digit is larger in size.
    pub fn largest_digit(self) -> u64 {
        self.radix / 2 + 1
    }
}

/// Division of whole numbers by one of at most 2^32.
#[derive(Clone, Copy)]
struct Divisor<L: FourierLanes> {
    lanes: L,
    value: L::Doubles,
    reciprocal: L::Doubles,
    /// Half of one less than the value.
    middle: L::Doubles,
}

impl<L: FourierLanes> Divisor<L> {
    #[inline(always)]
    fn new(lanes: L, value: u64) -> Self {
        let (value, fill) = (value as f64, |x: f64| lanes.fill(x.to_bits()));
        Self {
            lanes,
            value: fill(value),
            reciprocal: fill(1.0 / value),
            middle: fill((value - 1.0) / 2.0),
        }
    }

    /// The nearest quotient, to within `|x| / 2^52` of a divisor, and the remainder that it leaves.
    #[inline(always)]
    fn balanced(self, x: L::Doubles) -> [L::Doubles; 2] {
        let quotient = nearest(self.lanes, x, self.reciprocal);
        [quotient, self.lanes.sub_product(x, quotient, self.value)]
    }

    /// The least residue of `|x| < 2^50`. Less `middle`, `x` is at least 1/2 from a tie.
    #[inline(always)]
    fn least(self, x: L::Doubles) -> L::Doubles {
        let quotient = nearest(self.lanes, self.lanes.difference(x, self.middle), self.reciprocal);
        self.lanes.sub_product(x, quotient, self.value)
    }
}

/// `a b` rounded to a whole number, for `|a b| < 2^51`.
#[inline(always)]
fn nearest<L: FourierLanes>(lanes: L, a: L::Doubles, b: L::Doubles) -> L::Doubles {
    let rounder = lanes.fill((1.5 * TWO_52).to_bits());
    lanes.difference(lanes.add_product(rounder, a, b), rounder)
}

/// Fills the matrices of the low and the high digits of any `words`, which continue with zeros, and
/// takes them through the levels across the lanes.
#[inline(always)]
pub(super) fn import<L: FourierLanes>(
    lanes: L,
    [low, high]: [&mut [Complex<L>]; 2],
    words: &[u32],
    split: Split,
    &twiddles: &Entry<L>,
) {
    let (modulus, radix) = (Divisor::new(lanes, split.modulus), Divisor::new(lanes, split.radix));
    let (stride, offset) = (low.len(), lanes.fill(TWO_52.to_bits()));
    for (index, (low, high)) in low.iter_mut().zip(high).enumerate() {
        let mut digits = [[lanes.fill(0); 2]; 2];
        unrolled!(part in [0 1] < 2, {
            let first = index + part * L::WIDTH * stride;
            if first < words.len() {
                let words = lanes.gather(|lane| (*words.get(first + lane * stride).unwrap_or(&0)).into());
                let [_, residues] = modulus.balanced(lanes.difference(lanes.int_xor(words, offset), offset));
                [digits[1][part], digits[0][part]] = radix.balanced(residues);
            }
        });
        *low = forward_across(lanes, digits[0], &twiddles);
        *high = forward_across(lanes, digits[1], &twiddles);
    }
}

/// Undoes the levels across the lanes in the product's three matrices, from that of the low digits up,
/// rounds each term times `scale`, and fills `out` with the residues that those digits make.
#[inline(always)]
pub(super) fn export<L: FourierLanes>(
    lanes: L,
    [low, middle, high]: [&[Complex<L>]; 3],
    out: &mut [u32],
    (split, scale): (Split, f64),
    &twiddles: &Entry<L>,
) {
    let (modulus, radix) =
        (Divisor::new(lanes, split.modulus), Divisor::new(lanes, split.radix).value);
    let (stride, scale) = (low.len(), lanes.fill(scale.to_bits()));
    for (index, ((&low, &middle), &high)) in low.iter().zip(middle).zip(high).enumerate() {
        let mut digits = [high, middle, low];
        unrolled!(k in [0 1 2] < 3, { digits[k] = inverse_across(lanes, digits[k], &twiddles) });
        // By Horner's rule. A digit is below 2^47, and a residue times the radix about 2^48 at most.
        let mut residues = digits[0];
        unrolled!(k in [0 1 2] < 3, {
            unrolled!(part in [0 1] < 2, {
                let digit = nearest(lanes, digits[k][part], scale);
                residues[part] = match k {
                    0 => modulus.balanced(digit)[1],
                    1 => modulus.balanced(lanes.add_product(digit, residues[part], radix))[1],
                    _ => modulus.least(lanes.add_product(digit, residues[part], radix)),
                };
            });
        });
        let offset = lanes.fill(TWO_52.to_bits());
        let words = [lanes.sum(residues[0], offset), lanes.sum(residues[1], offset)];
        for (stream, &word) in cast_slice::<_, u64>(&words).iter().enumerate() {
            if let Some(slot) = out.get_mut(index + stream * stride) {
                *slot = word as u32;
            }
        }
    }
}

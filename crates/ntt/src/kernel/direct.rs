//! Convolution by its definition, for a short operand, whose terms are here called *taps*.
//!
//! Each lane holds the sum for one term of the result. A step multiplies neighbouring terms of the long operand by
//! one tap. The loops are plain ones, which the compiler vectorizes.

use super::doubles::{TWO_52, from_small};
use crate::runtime::InstructionSet;
use modmath_core::isa::Word;

/// The terms of the result that are summed at a time, and the taps that are applied to them at a time.
const BLOCK: usize = 128;
/// The terms whose sums stay in registers.
const STRIP: usize = 16;
/// The most taps for which [`Arithmetic::Modulo`] is exact.
pub(crate) const MAX_MODULAR_TAPS: usize = 1 << 16;

/// How products are formed and summed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arithmetic {
    /// Modulo 2^64.
    Wrapping,
    /// The same, with each term read from its low 32 bits as an `i32`. That takes a third of the multiplications.
    SignedHalves,
    /// Modulo this number, from 2 up.
    Modulo(u32),
}

/// Sums of products: each modulo 2^64, and for [`Arithmetic::Modulo`] also the sum of the products' upper halves.
struct Sums {
    low: [u64; BLOCK],
    upper: [u64; BLOCK],
}

/// Fills `out` with the terms of the convolution of `long` and `taps`, from term `start` on.
#[inline(never)]
pub(crate) fn convolve<W: Word>(
    isa: InstructionSet,
    arithmetic: Arithmetic,
    (out, start): (&mut [W], usize),
    long: &[W],
    taps: &[W],
) {
    let (mut terms, mut factors) = ([0; 2 * BLOCK], [0; BLOCK]);
    // The taps that `factors` holds. As a rule they are the same for every block.
    let mut loaded = 0..0;
    let mut sums = Sums { low: [0; _], upper: [0; _] };
    for (out, first) in out.chunks_mut(BLOCK).zip((start..).step_by(BLOCK)) {
        let width = out.len().next_multiple_of(STRIP);
        let useful = (first + 1).saturating_sub(long.len())..taps.len().min(first + out.len());
        for end in (useful.start + 1..=useful.end).rev().step_by(BLOCK) {
            // Term `first + i` meets tap `end - 1 - j` at term `first + 1 - end + (i + j)` of `long`.
            let factors = &mut factors[..BLOCK.min(end - useful.start)];
            if loaded != (end - factors.len()..end) {
                loaded = end - factors.len()..end;
                load(isa, arithmetic, factors, &taps[loaded.clone()]);
                factors.reverse();
            }
            let terms = &mut terms[..width + factors.len() - 1];
            let (before, known) =
                (end.saturating_sub(first + 1), &long[(first + 1).saturating_sub(end)..]);
            let present = before..terms.len().min(before + known.len());
            let known = &known[..present.len()];
            let needs_copy = W::BITS < 64
                || known.len() < terms.len()
                || matches!(arithmetic, Arithmetic::Modulo(_));
            let terms: &[u64] = if needs_copy {
                if known.len() < terms.len() {
                    terms.fill(0);
                }
                load(isa, arithmetic, &mut terms[present.clone()], known);
                terms
            } else {
                bytemuck::cast_slice(known)
            };
            accumulate(isa, arithmetic, &mut sums, (terms, [present.start, present.end]), factors);
        }
        store(isa, arithmetic, out, &mut sums);
    }
}

/// Widens `words`, and reduces them if there is a modulus.
fn load<W: Word>(isa: InstructionSet, arithmetic: Arithmetic, out: &mut [u64], words: &[W]) {
    let limit = if let Arithmetic::Modulo(modulus) = arithmetic {
        u64::from(modulus) - 1
    } else {
        u64::MAX
    };
    isa.vectorize(
        #[inline(always)]
        move || {
            if limit == u64::MAX {
                return out.iter_mut().zip(words).for_each(|(slot, &word)| *slot = word.into());
            }
            let mut is_reduced = true;
            for (slot, &word) in out.iter_mut().zip(words) {
                *slot = word.into();
                is_reduced &= word <= W::truncate(limit);
            }
            if !is_reduced {
                out.iter_mut().for_each(|word| *word %= limit + 1);
            }
        },
    )
}

/// Adds `factors[j] terms[i + j]` to each sum `i`. Outside `present`, the terms are zero.
#[inline(never)]
fn accumulate(
    isa: InstructionSet,
    arithmetic: Arithmetic,
    sums: &mut Sums,
    terms: (&[u64], [usize; 2]),
    factors: &[u64],
) {
    macro_rules! with {
        ($has_upper:literal, $product:expr) => {
            isa.vectorize(
                #[inline(always)]
                move || add_products::<$has_upper>(sums, terms, factors, $product),
            )
        };
    }
    match arithmetic {
        Arithmetic::Wrapping => with!(false, u64::wrapping_mul),
        Arithmetic::SignedHalves => {
            with!(false, |x, y| (i64::from(x as i32) * i64::from(y as i32)) as u64)
        }
        Arithmetic::Modulo(_) => with!(true, |x, y| u64::from(x as u32) * u64::from(y as u32)),
    }
}

#[inline(always)]
fn add_products<const HAS_UPPER: bool>(
    sums: &mut Sums,
    (terms, [from, to]): (&[u64], [usize; 2]),
    factors: &[u64],
    product: impl Fn(u64, u64) -> u64,
) {
    let strips =
        sums.low.as_chunks_mut::<STRIP>().0.iter_mut().zip(sums.upper.as_chunks_mut::<STRIP>().0);
    for ((low_slot, upper_slot), first) in
        strips.zip((0..=terms.len() - factors.len()).step_by(STRIP))
    {
        let (mut low, mut upper) = (*low_slot, *upper_slot);
        for j in
            (from + 1).saturating_sub(first + STRIP)..factors.len().min(to.saturating_sub(first))
        {
            let Some(terms) = terms[first + j..].first_chunk::<STRIP>() else { break };
            for i in 0..STRIP {
                let product = product(terms[i], factors[j]);
                low[i] = low[i].wrapping_add(product);
                upper[i] += if HAS_UPPER { product >> 32 } else { 0 };
            }
        }
        (*low_slot, *upper_slot) = (low, upper);
    }
}

/// Writes the sums, and clears them.
fn store<W: Word>(isa: InstructionSet, arithmetic: Arithmetic, out: &mut [W], sums: &mut Sums) {
    isa.vectorize(
        #[inline(always)]
        move || {
            let items = out.iter_mut().zip(sums.low.iter_mut().zip(&mut sums.upper));
            let Arithmetic::Modulo(modulus) = arithmetic else {
                return items.for_each(|(item, (low, _))| *item = W::truncate(std::mem::take(low)));
            };
            let reciprocal = 1.0 / f64::from(modulus);
            for (item, (low, upper)) in items {
                *item = W::truncate(reduce(
                    std::mem::take(low),
                    std::mem::take(upper),
                    modulus,
                    reciprocal,
                ));
            }
        },
    )
}

/// The residue of a sum of up to [`MAX_MODULAR_TAPS`] products of residues.
///
/// The sums of the products' upper and lower halves are below 2^48, and so is the quotient. Three roundings then leave
/// that off by less than 1/4 in any rounding mode, and making it whole adds less than 1. So the remainder is within
/// twice the modulus of zero.
#[inline(always)]
fn reduce(low: u64, upper: u64, modulus: u32, reciprocal: f64) -> u64 {
    let sum = from_small(upper) * (1u64 << 32) as f64 + from_small(low.wrapping_sub(upper << 32));
    let (quotient, modulus) =
        ((sum * reciprocal + TWO_52).to_bits() - TWO_52.to_bits(), i64::from(modulus));
    let lifted = |rest: i64, by: i64| if rest < 0 { rest + by } else { rest };
    let rest = low.wrapping_sub(quotient.wrapping_mul(modulus as u64)) as i64;
    lifted(lifted(rest, 2 * modulus) - modulus, modulus) as u64
}

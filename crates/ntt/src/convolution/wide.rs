//! Convolution of integers of any size and sign, by Kronecker substitution: each sequence is
//! evaluated at a power of two so large that the terms of the product lie apart, each in its *slot*.

use super::ring::largest;
use super::window::{Reach, checked_len};
use super::{exact, result_len};
use crate::bigint::mul::trimmed_mul;
use crate::error::{check_len, total_len};
use crate::kernel::limbs::{add_word, bit_len, negate, sub_word, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::UNREPORTED_COLUMNS;
use crate::{Engine, Result};
use bytemuck::cast_slice;
use std::ops::Range;

/// The convolution over the integers, for terms of any size.
///
/// Each sequence comes with its width: a term is that many little-endian limbs, in two's
/// complement. The result has the least width, from 1 up, that holds all its terms. Unless they
/// suit [`exact`](super::exact()), it costs a big-integer product of about the result's size.
///
/// ```
/// // [2^64, -1] and [3, 1] give [3 * 2^64, 2^64 - 3, -1].
/// let minus = |x: u64| x.wrapping_neg();
/// let (terms, width) = ntt::convolution::wide(&[0, 1, minus(1), minus(1)], 2, &[3, 1], 1)?;
/// assert_eq!((terms, width), (vec![0, 3, minus(3), 0, minus(1), minus(1)], 2));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`WrongLength`](crate::Error::WrongLength) if a sequence is not a whole number of terms.
pub fn wide(a: &[u64], a_width: usize, b: &[u64], b_width: usize) -> Result<(Vec<u64>, usize)> {
    Engine::shared().wide(a, a_width, b, b_width)
}

/// Only the terms in `window` of [`wide`](wide()). Those past the convolution's end are 0.
///
/// It reads only the terms that reach the window. For terms that suit [`exact`](super::exact()), its cost is as that of
/// [`modular_window`](super::modular_window).
///
/// ```
/// assert_eq!(ntt::convolution::wide_window(&[1, 2, 3], 1, &[4, 5], 1, 1..3)?, (vec![13, 22], 1));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Also [`ReversedWindow`](crate::Error::ReversedWindow), if it ends before it starts.
pub fn wide_window(
    a: &[u64],
    a_width: usize,
    b: &[u64],
    b_width: usize,
    window: Range<usize>,
) -> Result<(Vec<u64>, usize)> {
    Engine::shared().wide_window(a, a_width, b, b_width, window)
}

impl Engine {
    /// [`convolution::wide`](wide()) on this engine.
    pub fn wide(
        &self,
        a: &[u64],
        a_width: usize,
        b: &[u64],
        b_width: usize,
    ) -> Result<(Vec<u64>, usize)> {
        let (a, b) = (WideTerms::new(a, a_width)?, WideTerms::new(b, b_width)?);
        self.call(|cx| convolve(cx, a, b, 0..result_len(a.len(), b.len())?))
    }

    /// [`convolution::wide_window`](wide_window) on this engine.
    pub fn wide_window(
        &self,
        a: &[u64],
        a_width: usize,
        b: &[u64],
        b_width: usize,
        window: Range<usize>,
    ) -> Result<(Vec<u64>, usize)> {
        let (a, b) = (WideTerms::new(a, a_width)?, WideTerms::new(b, b_width)?);
        self.call(|cx| convolve(cx, a, b, window))
    }
}

#[derive(Clone, Copy, PartialEq)]
struct WideTerms<'a> {
    limbs: &'a [u64],
    /// At least 1.
    width: usize,
}

impl<'a> WideTerms<'a> {
    fn new(limbs: &'a [u64], width: usize) -> Result<Self> {
        check_len(limbs.len(), limbs.len().checked_next_multiple_of(width).unwrap_or(0))?;
        Ok(Self { limbs, width: width.max(1) })
    }

    fn len(self) -> usize {
        self.limbs.len() / self.width
    }

    fn range(self, terms: Range<usize>) -> Self {
        Self { limbs: &self.limbs[terms.start * self.width..terms.end * self.width], ..self }
    }

    /// The least `n` for which every term is from `-2^n` to `2^n - 1`.
    fn bits(self, cx: Context) -> Result<u64> {
        if self.width == 1 {
            let size = |term: i64| (term ^ term >> 63).cast_unsigned();
            return Ok(bit_len(trimmed(&[largest(cx, cast_slice(self.limbs), size)?])));
        }
        let mut union = memory::zeroed::<u64>(self.width)?;
        for_each_term(cx, self.len(), self.width, |index| {
            let term = &self.limbs[index * self.width..][..self.width];
            let sign = sign_of(term);
            union.iter_mut().zip(term).for_each(|(union, limb)| *union |= limb ^ sign);
        })?;
        Ok(bit_len(trimmed(&union)))
    }

    /// Whether the last term that is not zero is negative, and so the value at a large point.
    fn is_negative(self) -> bool {
        let top = self.limbs.iter().rposition(|&limb| limb != 0);
        top.is_some_and(|top| sign_of(&self.limbs[..(top + 1).next_multiple_of(self.width)]) != 0)
    }
}

fn convolve(
    cx: Context,
    a: WideTerms,
    b: WideTerms,
    window: Range<usize>,
) -> Result<(Vec<u64>, usize)> {
    let len = checked_len(&window)?;
    let Some(Reach { terms: [of_a, of_b], window }) = Reach::new([a.len(), b.len()], window)?
    else {
        return Ok((memory::zeroed(len)?, 1));
    };
    let (a, b) = (a.range(of_a), b.range(of_b));
    // A term is a sum of `count < 2^count_bits` products, each at most `2^(a_bits + b_bits)` in
    // size. So it is below `2^(slot_bits - 1)` in size.
    let count_bits = a.len().min(b.len()).ilog2() + 1;
    let bits = [a.bits(cx)?, b.bits(cx)?];
    let slot_bits = bits[0] + bits[1] + u64::from(count_bits) + 1;
    if (a.width, b.width) == (1, 1) && slot_bits <= 128 {
        let (a, b) = (cast_slice(a.limbs), cast_slice(b.limbs));
        if slot_bits > 64 {
            return to_two_limbs(cx, window.start..window.start + len, a, b);
        }
        let mut limbs = memory::zeroed(len)?;
        exact::low_halves_into(cx, (&mut limbs, window.start), [a, b], bits.map(|bits| 1 << bits))?;
        return Ok((limbs, 1));
    }
    let slots = Slots { bits: slot_bits, width: slot_bits.div_ceil(64) as usize };
    total_len(len.max(a.len() + b.len()).saturating_mul(slots.width), 0)?;
    let product = match (slots.pack(cx, a)?, a == b) {
        (packed, true) => trimmed_mul(cx, &packed, &packed)?,
        (packed, false) => trimmed_mul(cx, &packed, &slots.pack(cx, b)?)?,
    };
    let terms = slots.unpack(
        cx,
        &product,
        window.start..window.start + len,
        a.is_negative() != b.is_negative(),
    )?;
    drop(product);
    narrowed(cx, terms, slots.width)
}

/// The window in two limbs a term, or in one if the terms turn out to fit.
fn to_two_limbs(
    cx: Context,
    window: Range<usize>,
    a: &[i64],
    b: &[i64],
) -> Result<(Vec<u64>, usize)> {
    let len = window.len();
    let mut terms = memory::zeroed(len)?;
    exact::convolve_into(cx, (&mut terms, window.start), a, b)?;
    let is_wide = |term: i128| u32::from(i64::try_from(term).is_err());
    let width = 1 + largest(cx, &terms, is_wide)? as usize;
    let mut limbs = memory::with_capacity(len * width)?;
    for terms in terms.chunks(UNREPORTED_COLUMNS) {
        match width {
            1 => limbs.extend(terms.iter().map(|&term| term as u64)),
            _ => limbs.extend(terms.iter().flat_map(|&term| [term as u64, (term >> 64) as u64])),
        }
        cx.check()?;
    }
    Ok((limbs, width))
}

/// The same terms, in the least width.
fn narrowed(cx: Context, mut limbs: Vec<u64>, width: usize) -> Result<(Vec<u64>, usize)> {
    let terms = WideTerms { limbs: &limbs, width };
    let (len, least) = (terms.len(), (terms.bits(cx)? / 64) as usize + 1);
    if least < width {
        let narrow = |index| limbs.copy_within(index * width..index * width + least, index * least);
        for_each_term(cx, len, width, narrow)?;
        limbs.truncate(len * least);
    }
    Ok((limbs, least))
}

/// A slot holds its term, less 1 if the slot below is negative, in two's complement.
#[derive(Clone, Copy)]
struct Slots {
    bits: u64,
    /// The limbs that hold one slot.
    width: usize,
}

impl Slots {
    /// The absolute value of the polynomial `terms` at `2^bits`.
    fn pack(self, cx: Context, terms: WideTerms) -> Result<Vec<u64>> {
        let mut packed = memory::zeroed::<u64>(self.start(terms.len()).0 + 2)?;
        let mut slot = memory::zeroed(self.width)?;
        let (negates, mut borrow) = (terms.is_negative(), 0);
        for_each_term(cx, terms.len(), self.width, |index| {
            let term = &terms.limbs[index * terms.width..][..terms.width];
            let sign = sign_of(term);
            slot.iter_mut().zip(0..).for_each(|(limb, k)| *limb = *term.get(k).unwrap_or(&sign));
            if negates {
                negate(&mut slot);
            }
            sub_word(&mut slot, borrow);
            borrow = sign_of(&slot) & 1;
            slot[self.width - 1] &= u64::MAX >> self.spare_bits();

            let (first, shift) = self.start(index);
            for (k, &limb) in slot.iter().enumerate() {
                let shifted = u128::from(limb) << shift;
                packed[first + k] |= shifted as u64;
                packed[first + k + 1] = (shifted >> 64) as u64;
            }
        })?;
        Ok(packed)
    }

    /// The terms in `window` of what was packed, or their negatives.
    fn unpack(
        self,
        cx: Context,
        packed: &[u64],
        window: Range<usize>,
        negates: bool,
    ) -> Result<Vec<u64>> {
        let limb_at = |index: usize| u128::from(packed.get(index).copied().unwrap_or(0));
        let mut terms = memory::zeroed(window.len() * self.width)?;
        // The top bit of the slot below.
        let below = (window.start as u64 * self.bits).checked_sub(1);
        let mut borrow =
            below.map_or(0, |bit| (limb_at((bit / 64) as usize) >> (bit % 64)) as u64 & 1);
        for_each_term(cx, window.len(), self.width, |index| {
            let term: &mut [u64] = &mut terms[index * self.width..][..self.width];
            let (first, shift) = self.start(window.start + index);
            for (limb, k) in term.iter_mut().zip(first..) {
                *limb = ((limb_at(k + 1) << 64 | limb_at(k)) >> shift) as u64;
            }
            let top = &mut term[self.width - 1];
            *top = ((*top << self.spare_bits()).cast_signed() >> self.spare_bits()).cast_unsigned();

            let owed = std::mem::replace(&mut borrow, sign_of(term) & 1);
            add_word(term, owed);
            if negates {
                negate(term);
            }
        })?;
        Ok(terms)
    }

    /// The limb in which a slot starts, and the bit in that.
    fn start(self, index: usize) -> (usize, u64) {
        let bit = index as u64 * self.bits;
        ((bit / 64) as usize, bit % 64)
    }

    /// The bits of a slot's top limb that are not its own.
    fn spare_bits(self) -> u64 {
        self.bits.wrapping_neg() % 64
    }
}

/// All ones for a negative term, and otherwise zero.
fn sign_of(term: &[u64]) -> u64 {
    (term[term.len() - 1].cast_signed() >> 63).cast_unsigned()
}

/// Visits `len` terms of `width` limbs, and lets the observer cancel now and then.
fn for_each_term(
    cx: Context,
    len: usize,
    width: usize,
    mut visit: impl FnMut(usize),
) -> Result<()> {
    let run = UNREPORTED_COLUMNS.div_ceil(width);
    (0..len).step_by(run).try_for_each(|start| {
        (start..len.min(start + run)).for_each(&mut visit);
        cx.check()
    })
}

//! Convolution over the signed integers.

use super::ring::Ring;
use super::sinks::Reduced;
use super::{ordered, pairs, prefers_naive, result_len, term_by_term};
use crate::crt::Radices;
use crate::crt::primes::{self, TermBound};
use crate::error::check_len;
use crate::kernel::crt::Digits;
use crate::product::primes::{PrimeProduct, Request, Sequence};
use crate::product::{GROUP, Sink};
use crate::runtime::{Context, memory};
use crate::{Engine, Error, Result};
use bytemuck::cast_slice;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

impl Engine {
    /// [`convolution::exact`](super::exact()) on this engine.
    pub fn exact(&self, a: &[i64], b: &[i64]) -> Result<Vec<i128>> {
        let mut out = memory::zeroed(result_len(a.len(), b.len())?)?;
        self.exact_into(&mut out, a, b)?;
        Ok(out)
    }

    /// [`convolution::exact_into`](super::exact_into) on this engine.
    pub fn exact_into(&self, out: &mut [i128], a: &[i64], b: &[i64]) -> Result<()> {
        check_len(out.len(), result_len(a.len(), b.len())?)?;
        self.call(|cx| convolve_into(cx, out, a, b))
    }
}

pub(super) fn convolve_into(cx: Context, out: &mut [i128], a: &[i64], b: &[i64]) -> Result<()> {
    if prefers_naive(cx.settings, a.len(), b.len()) {
        return term_by_term(cx, out, |index| {
            naive_term(a, b, index).ok_or(Error::TermOverflow { index })
        });
    }
    // Terms of either sign take twice the room.
    let (product, operands) = plan(cx, a, b, 2)?;
    let sink = Symmetric { radices: product.radices, first_overflow: AtomicUsize::new(usize::MAX) };
    product.run(cx, operands, &sink, out)?;
    match sink.first_overflow.into_inner() {
        usize::MAX => Ok(()),
        index => Err(Error::TermOverflow { index }),
    }
}

/// The low 64 bits of each term. Unlike a wrapping convolution, small negative terms stay small, and
/// so take few primes.
pub(super) fn low_halves_into(cx: Context, out: &mut [u64], a: &[i64], b: &[i64]) -> Result<()> {
    let (isa, ring) = (cx.isa, Ring::WRAPPING);
    if prefers_naive(cx.settings, a.len(), b.len()) {
        return term_by_term(cx, out, |k| Ok(ring.naive_term(cast_slice(a), cast_slice(b), k)));
    }
    // This sink tells the sign by the top digit alone, which takes twice the room again.
    let (product, operands) = plan(cx, a, b, 4)?;
    product.run(cx, operands, &Reduced::<u64>::new(isa, ring, &product.radices, true), out)
}

/// A product whose primes hold `room` times the size of any term, and its operands.
fn plan<'a>(
    cx: Context,
    a: &'a [i64],
    b: &'a [i64],
    room: u64,
) -> Result<(PrimeProduct, [Sequence<'a>; 2])> {
    let (long, short, second) = ordered(a, b);
    let largest = |terms| super::ring::largest(cx, terms, i64::unsigned_abs);
    let bound = TermBound {
        first: largest(long)?,
        second: largest(short)?,
        count: room * short.len() as u64,
    };
    let request = Request::whole([long.len(), short.len()], second, false);
    let mut product =
        PrimeProduct::plan(cx, primes::fewest(cx.settings.multiplier, bound), request)?;
    product.build_tables(cx)?;
    Ok((product, [long, short].map(Sequence::Signed)))
}

/// The low and high halves of the products are summed apart, so no partial sum overflows.
fn naive_term(a: &[i64], b: &[i64], index: usize) -> Option<i128> {
    let (low, high) = pairs(a, b, index).fold((0i128, 0i128), |(low, high), (x, y)| {
        let product = i128::from(x) * i128::from(y);
        (low + i128::from(product as u64), high + (product >> 64))
    });
    let high = i64::try_from(high + (low >> 64)).ok()?;
    Some(i128::from(high) << 64 | i128::from(low as u64))
}

/// Reads a residue modulo the product `P` of the primes as the integer nearest zero.
struct Symmetric {
    radices: Radices,
    first_overflow: AtomicUsize,
}

impl Symmetric {
    #[inline]
    fn value(&self, terms: Digits<u64>, i: usize) -> Option<i128> {
        let digits =
            || self.radices.iter().enumerate().rev().map(|(k, &radix)| (terms[k][i], radix));
        // Each digit of `(P - 1) / 2` is half its radix, rounded down.
        let negative = digits()
            .find(|&(digit, radix)| digit != radix / 2)
            .is_some_and(|(digit, radix)| digit > radix / 2);
        // Complementing the digits of a negative `x` gives `-x - 1`, which is its bitwise
        // complement.
        let magnitude = digits().try_fold(0u128, |high, (digit, radix)| {
            high.checked_mul(radix.into())?
                .checked_add(if negative { radix - 1 - digit } else { digit }.into())
        });
        let magnitude = i128::try_from(magnitude?).ok()?;
        Some(if negative { !magnitude } else { magnitude })
    }
}

impl Sink for Symmetric {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<i128>()
    }

    fn write(&self, out: &mut [u8], terms: Digits<u64>, first: usize, _carry: u128) -> u128 {
        for (i, item) in bytemuck::cast_slice_mut(out).iter_mut().enumerate() {
            let Some(value) = self.value(terms, i) else {
                self.first_overflow.fetch_min(first + i, Relaxed);
                break;
            };
            *item = value;
        }
        0
    }
}

//! Convolution over the signed integers.

use super::result_len;
use super::ring::Ring;
use super::sinks::Reduced;
use super::window::Convolution;
use crate::crt::Radices;
use crate::crt::primes::{self, TermBound};
use crate::error::check_len;
use crate::kernel::crt::Digits;
use crate::kernel::direct::{self, Arithmetic};
use crate::product::primes::{PrimeProduct, Sequence};
use crate::product::{GROUP, Sink};
use crate::runtime::{Context, memory};
use crate::tuning::{DIRECT_VECTORS_MIN_PRODUCTS, direct_limits};
use crate::{Engine, Error, Result};
use bytemuck::{Pod, cast_slice};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The terms that are found in words at a time, and then widened.
const WIDENED_TERMS: usize = 1024;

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
        self.call(|cx| convolve_into(cx, (out, 0), a, b))
    }
}

/// Fills `out` with the terms from `start` on.
pub(super) fn convolve_into(
    cx: Context,
    (out, start): (&mut [i128], usize),
    a: &[i64],
    b: &[i64],
) -> Result<()> {
    let Some((work, out)) = Convolution::new(out, start, a, b)? else { return Ok(()) };
    let by_wide_sums = |out: &mut [i128]| {
        work.term_by_term(cx, out, |index| {
            sum_of_products(work.pairs(index)).ok_or(Error::TermOverflow { index })
        })
    };
    if out.len().saturating_mul(work.short.len()) < DIRECT_VECTORS_MIN_PRODUCTS
        && !cx.settings.is_pinned()
    {
        return by_wide_sums(out);
    }
    let bound = term_bound(cx, &work)?;
    let fits_a_word = primes::covers(&[1 << 63], bound);
    let (arithmetic, max_taps) = word_arithmetic(cx, bound);
    if fits_a_word && work.prefers_definition(cx, max_taps) {
        return work.in_runs(cx, out, |out, start| {
            let mut room = [0; WIDENED_TERMS];
            for (out, start) in out.chunks_mut(WIDENED_TERMS).zip((start..).step_by(WIDENED_TERMS))
            {
                let words = &mut room[..out.len()];
                direct::convolve(
                    cx.isa,
                    arithmetic,
                    (words, start),
                    cast_slice(work.long),
                    cast_slice(work.short),
                );
                out.iter_mut()
                    .zip(words)
                    .for_each(|(term, word): (_, &mut u64)| *term = word.cast_signed().into());
            }
            Ok(())
        });
    }
    if work.prefers_definition(cx, direct_limits(cx.isa.backend()).wide_terms) {
        return by_wide_sums(out);
    }
    // Terms of either sign take twice the room.
    let product = plan(cx, &work, TermBound { count: 2 * bound.count, ..bound })?;
    let sink = Symmetric { radices: product.radices, first_overflow: AtomicUsize::new(usize::MAX) };
    run(cx, &work, &product, &sink, out)?;
    match sink.first_overflow.into_inner() {
        usize::MAX => Ok(()),
        index => Err(Error::TermOverflow { index }),
    }
}

/// The low 64 bits of each term from `start` on, for operands whose terms are at most `largest` in size. Unlike in a
/// wrapping convolution, small negative terms stay small, and so take few primes.
pub(super) fn low_halves_into(
    cx: Context,
    (out, start): (&mut [u64], usize),
    [a, b]: [&[i64]; 2],
    largest: [u64; 2],
) -> Result<()> {
    let Some((work, out)) = Convolution::new(out, start, a, b)? else { return Ok(()) };
    let bound = TermBound { first: largest[0], second: largest[1], count: work.short.len() as u64 };
    let (arithmetic, max_taps) = word_arithmetic(cx, bound);
    if work.prefers_definition(cx, max_taps) {
        return work.in_runs(cx, out, |out, start| {
            direct::convolve(
                cx.isa,
                arithmetic,
                (out, start),
                cast_slice(work.long),
                cast_slice(work.short),
            );
            Ok(())
        });
    }
    // This sink reads the sign from the top digit of CRT alone, so the primes' product must exceed four times any term.
    let product = plan(cx, &work, TermBound { count: 4 * bound.count, ..bound })?;
    run(
        cx,
        &work,
        &product,
        &Reduced::<u64>::new(cx.isa, Ring::WRAPPING, &product.radices, true),
        out,
    )
}

/// A bound on the size of any term.
fn term_bound(cx: Context, work: &Convolution<i64>) -> Result<TermBound> {
    let largest = |terms| super::ring::largest(cx, terms, i64::unsigned_abs);
    Ok(TermBound {
        first: largest(work.long)?,
        second: largest(work.short)?,
        count: work.short.len() as u64,
    })
}

/// The kernel's arithmetic for terms modulo 2^64, and the length of a filter at which a transform is as fast.
fn word_arithmetic(cx: Context, bound: TermBound) -> (Arithmetic, usize) {
    let limits = direct_limits(cx.isa.backend());
    if bound.first.max(bound.second) < 1 << 31 {
        (Arithmetic::SignedHalves, limits.halves)
    } else {
        // These take two primes, where a wrapping convolution takes three.
        (Arithmetic::Wrapping, limits.words * 3 / 4)
    }
}

/// A product whose primes cover the `bound`.
fn plan(cx: Context, work: &Convolution<i64>, bound: TermBound) -> Result<PrimeProduct> {
    let primes = primes::fewest(cx.settings.multiplier, bound);
    let mut product = PrimeProduct::plan(cx, primes, work.request(false))?;
    product.build_tables(cx)?;
    Ok(product)
}

fn run<R: Pod>(
    cx: Context,
    work: &Convolution<i64>,
    product: &PrimeProduct,
    sink: &dyn Sink,
    out: &mut [R],
) -> Result<()> {
    let operands = [work.long, work.short].map(Sequence::Signed);
    work.through(product.recipe.request.wanted.clone(), out, |out| {
        product.run(cx, operands, sink, out)
    })
}

/// Returns `None` if the sum is outside `i128`. The low and high halves of the products are summed apart, so no partial
/// sum overflows.
fn sum_of_products(pairs: impl Iterator<Item = (i64, i64)>) -> Option<i128> {
    let (low, high) = pairs.fold((0i128, 0i128), |(low, high), (x, y)| {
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
        if let ([low, high], &[first, second]) = (terms, &self.radices[..]) {
            // Two radices are below 2^120 together, so nothing overflows.
            let value = i128::from(low[i]) + (u128::from(high[i]) * u128::from(first)) as i128;
            let product = (u128::from(first) * u128::from(second)) as i128;
            return Some(value - std::hint::select_unpredictable(value > product / 2, product, 0));
        }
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

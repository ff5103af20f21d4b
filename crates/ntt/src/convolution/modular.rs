//! The engine's unsigned convolutions.

use super::by_fourier::FourierConvolution;
use super::ring::Ring;
use super::route::Route;
use super::window::{Convolution, checked_len};
use super::{definition, result_len};
use crate::crt::primes::{self, TermBound};
use crate::error::check_len;
use crate::product::Second;
use crate::product::primes::Request;
use crate::runtime::{Context, memory};
use crate::tuning::UNREPORTED_COLUMNS;
use crate::{Engine, Method, Result, Word};
use std::borrow::Cow;
use std::ops::Range;

impl Engine {
    /// [`convolution::modular`](super::modular()) on this engine.
    pub fn modular<W: Word>(&self, a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
        let ring = Ring::new(modulus.into())?;
        self.call(|cx| convolve(cx, ring, a, b))
    }

    /// [`convolution::modular_window`](super::modular_window) on this engine.
    pub fn modular_window<W: Word>(
        &self,
        a: &[W],
        b: &[W],
        window: Range<usize>,
        modulus: W,
    ) -> Result<Vec<W>> {
        let ring = Ring::new(modulus.into())?;
        self.call(|cx| convolve_window(cx, ring, a, b, window))
    }

    /// [`convolution::wrapping`](super::wrapping) on this engine.
    pub fn wrapping(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        self.call(|cx| convolve(cx, Ring::WRAPPING, a, b))
    }

    /// [`convolution::modular_into`](super::modular_into) on this engine.
    pub fn modular_into<W: Word>(&self, out: &mut [W], a: &[W], b: &[W], modulus: W) -> Result<()> {
        self.convolve_into(Ring::new(modulus.into())?, out, a, b)
    }

    /// [`convolution::wrapping_into`](super::wrapping_into) on this engine.
    pub fn wrapping_into(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<()> {
        self.convolve_into(Ring::WRAPPING, out, a, b)
    }

    fn convolve_into<W: Word>(&self, ring: Ring, out: &mut [W], a: &[W], b: &[W]) -> Result<()> {
        check_len(out.len(), result_len(a.len(), b.len())?)?;
        self.call(|cx| convolve_into(cx, ring, (out, 0), a, b))
    }
}

pub(crate) fn convolve<W: Word>(cx: Context, ring: Ring, a: &[W], b: &[W]) -> Result<Vec<W>> {
    convolve_window(cx, ring, a, b, 0..result_len(a.len(), b.len())?)
}

pub(crate) fn convolve_window<W: Word>(
    cx: Context,
    ring: Ring,
    a: &[W],
    b: &[W],
    window: Range<usize>,
) -> Result<Vec<W>> {
    let mut out = memory::zeroed(checked_len(&window)?)?;
    convolve_into(cx, ring, (&mut out, window.start), a, b)?;
    Ok(out)
}

/// Fills `out` with the terms from `start` on.
pub(super) fn convolve_into<W: Word>(
    cx: Context,
    ring: Ring,
    (out, start): (&mut [W], usize),
    a: &[W],
    b: &[W],
) -> Result<()> {
    let Some((work, out)) = Convolution::new(out, start, a, b)? else { return Ok(()) };
    if work.prefers_definition(cx, definition::max_taps(cx, ring)) {
        return definition::convolve(cx, ring, out, &work);
    }
    let request = work.request(true);
    work.through(request.wanted.clone(), out, |out| {
        by_transform(cx, ring, request, out, [work.long, work.short])
    })
}

/// Fills `out` with the request's wanted terms.
fn by_transform<W: Word>(
    cx: Context,
    ring: Ring,
    request: Request,
    out: &mut [W],
    [long, short]: [&[W]; 2],
) -> Result<()> {
    let (second, is_whole) = (request.second, request.may_mend);
    let mut direct = Route::direct(cx, ring, &request)?;
    if let Some(route) = direct.as_mut().filter(|_| cx.settings.method != Method::FloatingPoint) {
        route.product.build_tables(cx)?;
        return route.run(cx, ring, out, long, short);
    }
    let bound_for = |first, second| TermBound { first, second, count: short.len() as u64 };
    // Unreduced `u32`s do for every route. Reducing them and finding the largest takes a sweep, which
    // is skipped if the first terms already need as many primes as the largest `u32`s would.
    let primes_for = |x, y| primes::fewest(cx.settings.multiplier, bound_for(x, y)).len();
    let (any, sample) = (u32::MAX.into(), |terms: &[W]| ring.max().min(terms[0].into()));
    let as_they_are =
        W::BITS == 32 && primes_for(sample(long), sample(short)) == primes_for(any, any);
    let bounded = |terms| {
        if as_they_are { Ok((Cow::Borrowed(terms), any)) } else { ring.residues(cx, terms) }
    };
    let (long, long_max) = bounded(long)?;
    let (short, short_max) =
        if second == Second::Same { (long.as_ref().into(), long_max) } else { bounded(short)? };
    let mut bound = bound_for(long_max, short_max);
    // A term is also at most the largest of one operand times the sum of the other. Summing is worth a
    // sweep if a typical sum would allow cheaper primes.
    let primes_within = |bound| primes::cheapest(cx.isa.backend(), cx.settings.multiplier, bound);
    if primes_within(bound_for(long_max, short_max / 2)) != primes_within(bound) {
        bound.second = mean_rounded_up(cx, &short)?;
    }
    let (operands, primes) = ([&*long, &short], primes_within(bound).len());
    let by_fourier =
        FourierConvolution { ring, operands, second, largest: [long_max, short_max], primes };
    if is_whole && by_fourier.run(cx, out)? {
        return Ok(());
    }
    let mut route = direct.map_or_else(|| Route::by_crt(cx, request, bound), Ok)?;
    route.product.build_tables(cx)?;
    route.run(cx, ring, out, &long, &short)
}

fn mean_rounded_up<W: Word>(cx: Context, terms: &[W]) -> Result<u64> {
    let mut sum = 0;
    for chunk in terms.chunks(UNREPORTED_COLUMNS) {
        sum += chunk.iter().map(|&term| u128::from(term.into())).sum::<u128>();
        cx.check()?;
    }
    Ok(sum.div_ceil(terms.len() as u128) as u64)
}

//! What a convolution has to do for a *window*: a range of its terms. The whole result is one too.

use super::result_len;
use crate::error::total_len;
use crate::product::primes::Request;
use crate::product::{GROUP, Second};
use crate::runtime::{Context, memory};
use crate::tuning::{TRANSFORM_OVERHEAD_TERMS, UNREPORTED_COLUMNS};
use crate::{Error, Method, Result};
use bytemuck::Pod;
use std::ops::Range;

/// The length of a window that a user has given.
pub(super) fn checked_len(window: &Range<usize>) -> Result<usize> {
    let Range { start, end } = *window;
    total_len(end.checked_sub(start).ok_or(Error::ReversedWindow { start, end })?, 0)
}

/// What matters to a window of a convolution.
pub(super) struct Reach {
    /// The terms of each operand that reach it.
    pub terms: [Range<usize>; 2],
    /// The same window, within the convolution of those terms alone. It ends no later than that does.
    pub window: Range<usize>,
}

impl Reach {
    /// For operands of these lengths. Returns `None` if no term reaches the window.
    #[inline]
    pub fn new(lens: [usize; 2], window: Range<usize>) -> Result<Option<Self>> {
        let (start, end) = (window.start, window.end.min(result_len(lens[0], lens[1])?));
        Ok((start < end).then(|| {
            let terms = [0, 1].map(|i| (start + 1).saturating_sub(lens[1 - i])..lens[i].min(end));
            let skipped = terms[0].start + terms[1].start;
            Self { terms, window: start - skipped..end - skipped }
        }))
    }
}

/// Operands that are not empty, and a window that lies within their convolution.
pub(super) struct Convolution<'a, T> {
    pub long: &'a [T],
    pub short: &'a [T],
    pub window: Range<usize>,
}

impl<'a, T: Copy + PartialEq> Convolution<'a, T> {
    /// The work for filling `out` from term `start` on, and the part of `out` that it fills. The rest lies past the
    /// convolution's end, and is cleared here. Returns `None` if that is all of it.
    #[inline]
    pub fn new<'o, R: Pod>(
        out: &'o mut [R],
        start: usize,
        a: &'a [T],
        b: &'a [T],
    ) -> Result<Option<(Self, &'o mut [R])>> {
        let reach = Reach::new([a.len(), b.len()], start..start + out.len())?;
        let (out, beyond) = out.split_at_mut(reach.as_ref().map_or(0, |reach| reach.window.len()));
        if !beyond.is_empty() {
            beyond.fill(R::zeroed());
        }
        Ok(reach.map(|Reach { terms: [of_a, of_b], window }| {
            let (a, b) = (&a[of_a], &b[of_b]);
            let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
            (Self { long, short, window }, out)
        }))
    }

    /// See [`prefers_definition`].
    #[inline]
    pub fn prefers_definition(&self, cx: Context, max_taps: usize) -> bool {
        prefers_definition(cx, [self.long.len(), self.short.len()], self.window.len(), max_taps)
    }

    /// The pairs whose products make up term `k`.
    #[inline]
    pub fn pairs(&self, k: usize) -> impl Iterator<Item = (T, T)> {
        let Self { long, short, .. } = *self;
        let (from, to) = ((k + 1).saturating_sub(short.len()), k.min(long.len() - 1));
        long[from..=to].iter().copied().zip(short[k - to..=k - from].iter().rev().copied())
    }

    /// Has `fill` write each run of the window, given its first term, and keeps the observer informed.
    #[inline]
    pub fn in_runs<R>(
        &self,
        cx: Context,
        out: &mut [R],
        fill: impl Fn(&mut [R], usize) -> Result<()>,
    ) -> Result<()> {
        let (len, run) =
            (out.len(), ((16 * UNREPORTED_COLUMNS) >> self.short.len().max(16).ilog2()).max(GROUP));
        for (out, start) in out.chunks_mut(run).zip((self.window.start..).step_by(run)) {
            fill(out, start)?;
            cx.part(out.len(), len).done()?;
        }
        Ok(())
    }

    /// Fills `out` with each `term` of the window.
    #[inline]
    pub fn term_by_term<R>(
        &self,
        cx: Context,
        out: &mut [R],
        term: impl Fn(usize) -> Result<R>,
    ) -> Result<()> {
        self.in_runs(cx, out, |out, start| {
            out.iter_mut().zip(start..).try_for_each(|(slot, k)| term(k).map(|term| *slot = term))
        })
    }

    /// What to ask of a transform. Its wanted terms include the window.
    ///
    /// A cyclic product must reach the window's end, and what wraps round must land below its start. If that needs a
    /// transform that holds the whole product, the request is for all of it: that can be truncated or mended.
    pub fn request(&self, may_mend: bool) -> Request {
        let lens = [self.long.len(), self.short.len()];
        let (total, start) = (lens[0] + lens[1] - 1, self.window.start - self.window.start % GROUP);
        let whole = Request::whole(lens, Second::of(self.long, self.short), may_mend);
        if self.window.end.max(total - start).next_power_of_two() >= total - total / 16 {
            return whole;
        }
        Request { wanted: start..self.window.end, ..Request::whole(lens, Second::Fresh, false) }
    }

    /// Has `compute` write the `wanted` terms, and leaves the window's in `out`.
    pub fn through<R: Pod>(
        &self,
        wanted: Range<usize>,
        out: &mut [R],
        compute: impl FnOnce(&mut [R]) -> Result<()>,
    ) -> Result<()> {
        let mut room =
            if wanted == self.window { None } else { Some(memory::zeroed(wanted.len())?) };
        compute(room.as_deref_mut().unwrap_or(out))?;
        if let Some(terms) = room {
            out.copy_from_slice(&terms[self.window.start - wanted.start..][..out.len()]);
        }
        Ok(())
    }
}

/// Whether `terms` terms of a convolution go by its definition. That costs one product for each pair of terms that
/// meet, and a transform costs as much as `max_taps` products for each term of the operands, plus its overhead.
#[inline]
pub(super) fn prefers_definition(
    cx: Context,
    lens: [usize; 2],
    terms: usize,
    max_taps: usize,
) -> bool {
    let (long, short) = (lens[0].max(lens[1]) as u64, lens[0].min(lens[1]) as u64);
    match cx.settings.pinned_method() {
        _ if short == 0 => true,
        Method::Auto => {
            long.min(terms as u64).saturating_mul(short)
                < max_taps as u64 * (long + short + TRANSFORM_OVERHEAD_TERMS as u64)
        }
        pinned => pinned == Method::BaseCase,
    }
}

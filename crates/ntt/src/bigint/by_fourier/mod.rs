//! A product of limbs by the floating-point transform, which gives it modulo `B^cycle + 1` for
//! `B = 2^64`.

mod pieces;
mod unwrap;

use super::planned::OPERAND_TOO_LONG;
use crate::Result;
use crate::error::ensure;
use crate::fourier::{Factor, Layout, Need, Transform, cheapest};
use crate::kernel::fourier::kernel;
use crate::kernel::limbs::{sub_word, trimmed};
use crate::product::Second;
use crate::runtime::memory::{self, Buffer};
use crate::runtime::{Context, Workers};
use crate::tuning::{fourier_beats_ifma, fourier_matrix_fits, shared_fourier_matrix_fits};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct ByFourier {
    layout: Layout,
    lens: [usize; 2],
    second: Second,
    /// Whether all limbs of the product are wanted. If not, one wrapped product serves.
    is_whole: bool,
    spectrum: Option<Arc<Buffer>>,
}

impl ByFourier {
    /// For operands of `lens` limbs, at least one each, and for all limbs of the product unless some
    /// are `wanted`. Nothing if the number-theoretic transform is faster, is pinned, or alone fits the
    /// memory limit.
    pub fn plan(
        cx: Context,
        mut lens: [usize; 2],
        second: Second,
        wanted: Option<&Range<usize>>,
    ) -> Result<Option<Self>> {
        let need = match wanted {
            None => Need::Product { second_transforms: (second == Second::Fresh).into() },
            Some(wanted) => {
                lens[0] = lens[0].min(wanted.end);
                // What wraps round, with its sign and the unit that `run` takes away, must stay two
                // limbs below the wanted ones. If those start at 0 or 1, nothing may wrap.
                let clear_of_wrap = (lens[0] + lens[1] + 2).saturating_sub(wanted.start.max(1));
                Need::Cycle(clear_of_wrap.max(wanted.end))
            }
        };
        Self::new(cx, lens, second, need)
    }

    /// Likewise for [`residual`](Self::residual)s of `len` limbs.
    pub fn for_residuals(
        cx: Context,
        lens: [usize; 2],
        second: Second,
        len: usize,
    ) -> Result<Option<Self>> {
        Self::new(cx, lens, second, Need::Cycle(len))
    }

    fn new(cx: Context, lens: [usize; 2], second: Second, need: Need) -> Result<Option<Self>> {
        let isa = cx.settings.isa()?;
        let result = match need {
            Need::Product { .. } => lens[0] + lens[1],
            Need::Cycle(limbs) => limbs,
        };
        let is_faster = !isa.has_ifma() || fourier_beats_ifma(lens[0].min(lens[1]), result);
        let kernel = kernel(&isa).filter(|_| is_faster && !cx.settings.is_pinned());
        let is_shared = second != Second::Same && cx.threads_for(result.saturating_mul(8)) > 1;
        let fits = if is_shared { shared_fourier_matrix_fits } else { fourier_matrix_fits };
        let Some(shape) = kernel.and_then(|kernel| cheapest(kernel.streams(), lens, need, fits))
        else {
            return Ok(None);
        };
        let (threads, is_whole) = (shape.threads(cx, 1), matches!(need, Need::Product { .. }));
        let layout = Layout::new(shape, threads);
        let mut planned = Self { layout, lens, second, is_whole, spectrum: None };
        if threads > 1 && planned.teams(lens[0], threads) > 1 {
            planned.layout = Layout::new(shape, 1);
        }
        Ok((planned.scratch_bytes(cx) <= cx.settings.memory_limit).then_some(planned))
    }

    /// Transforms the second operand once and for all.
    pub fn prepare(&mut self, cx: Context, second: &[u64]) -> Result<()> {
        let isa = cx.settings.isa()?;
        let mut spectrum = Buffer::new::<f64>(self.layout.shape.matrix_len())?;
        let threads = self.layout.shape.threads(cx, 1);
        Transform::new(cx, &isa, self.layout)?.spectrum(
            cx,
            spectrum.words_mut(),
            second,
            threads,
        )?;
        memory::check_headroom()?;
        self.spectrum = Some(Arc::new(spectrum));
        Ok(())
    }

    /// Whether a first operand of this length can stand in for the one that was planned.
    pub fn accepts(&self, limbs: usize) -> bool {
        limbs <= self.lens[0] || self.pieces(self.lens[0]) > 1
    }

    /// With the copy that mending a wrap takes.
    pub fn scratch_bytes(&self, cx: Context) -> usize {
        let [first, second] = self.lens;
        let is_mended = self.pieces(first) == 1 && self.is_whole;
        let excess = (first + second + 1).saturating_sub(self.layout.shape.cycle());
        let mending = if is_mended { 2 * excess } else { 0 };
        (self.scratch_len(first, self.threads(cx, first)) + mending) * size_of::<f64>()
    }

    /// Fills `out` with the product, or with its limbs up to the last wanted one. Those below the first
    /// wanted one are then junk, and may have borrowed one unit.
    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        let (first, cycle) = (&first[..first.len().min(out.len())], self.layout.shape.cycle());
        if self.pieces(first.len()) > 1 {
            return self.with_workers(cx, first.len(), |transform, workers| {
                self.stream(cx, transform, out, [first, second], workers)
            });
        }
        let (low, high) = out.split_at_mut(cycle.min(out.len()));
        let carry = self.wrapped(cx, low, first, second)?;
        high.fill(0);
        let (first, second) = (trimmed(first), trimmed(second));
        let Some(excess) = (first.len() + second.len()).checked_sub(cycle) else { return Ok(()) };
        if self.is_whole {
            return unwrap::mend(
                cx.part(0, 1),
                &mut out[..cycle + excess],
                [first, second],
                cycle,
                carry,
            );
        }
        // `out` holds `ab - h` modulo `B^cycle`, where the part `h` that wrapped round lies between
        // `-B` and `B^(excess + 1)`. Subtracting `B^(excess + 1)` makes the error one-sided: the
        // wanted limbs are short by at most one, and never over. It cannot go below zero, since
        // nonzero operands of these lengths have `ab >= B^(cycle + excess - 2)`. The proof is under
        // "The floating-point middle product" in docs/exactness.md.
        if !first.is_empty() && !second.is_empty() {
            sub_word(&mut out[excess + 1..], 1);
        }
        Ok(())
    }

    /// `value - first * second` in two's complement, if that is within `±B^len / 4`.
    pub fn residual(
        &self,
        cx: Context,
        value: &[u64],
        [first, second]: [&[u64]; 2],
        len: usize,
    ) -> Result<Vec<u64>> {
        let mut limbs = memory::zeroed(self.layout.shape.cycle())?;
        let carry = self.wrapped(cx, &mut limbs, first, second)?;
        unwrap::subtract_from(value, &mut limbs, carry);
        limbs.truncate(len);
        Ok(limbs)
    }

    /// As [`Transform::multiply`].
    fn wrapped(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<i64> {
        ensure(self.accepts(first.len()), OPERAND_TOO_LONG)?;
        let second = match (&self.spectrum, self.second) {
            (Some(spectrum), _) => Factor::Spectrum(spectrum.words()),
            (None, Second::Same) => Factor::Same,
            (None, _) => Factor::Limbs(second),
        };
        self.with_workers(cx, first.len(), |transform, workers| {
            transform.multiply(cx, out, first, second, workers)
        })
    }

    /// Lends `work` what a first operand of this length takes.
    fn with_workers<R>(
        &self,
        cx: Context,
        first: usize,
        work: impl FnOnce(&Transform, Workers<f64>) -> Result<R>,
    ) -> Result<R> {
        let (isa, threads) = (cx.settings.isa()?, self.threads(cx, first));
        let transform = Transform::new(cx, &isa, self.layout)?;
        let len = self.scratch_len(first, threads);
        cx.with_scratch(len, |scratch| work(&transform, Workers { threads, scratch }))
    }

    /// The threads of the current pool that pay, and whose scratch fits.
    fn threads(&self, cx: Context, first: usize) -> usize {
        let fits =
            |&threads: &usize| self.scratch_len(first, threads) <= cx.settings.memory_limit / 8;
        (2..=self.layout.shape.threads(cx, self.pieces(first))).rfind(fits).unwrap_or(1)
    }

    /// The second operand's matrix, if it needs one, and then each team's scratch.
    fn scratch_len(&self, first: usize, threads: usize) -> usize {
        let (teams, is_streamed) = (self.teams(first, threads), self.pieces(first) > 1);
        let has_matrix = self.second == Second::Fresh || is_streamed && self.second == Second::Same;
        let piece = if is_streamed { 2 * self.layout.shape.cycle() } else { 0 };
        usize::from(has_matrix) * self.layout.shape.matrix_len()
            + teams * (piece + self.layout.shape.matrix_len() + self.layout.carries())
    }
}

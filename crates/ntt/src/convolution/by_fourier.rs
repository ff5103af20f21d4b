//! Whole convolutions by the floating-point transform: by conjugates, or else by an approximation and
//! one prime fewer.
//!
//! Each is tried only if it would be exact for random residues. Whether it is for these operands shows
//! once they are split, and if not, the caller goes on with primes alone.

use super::mend::mend;
use super::ring::Ring;
use super::sinks::OverApproximations;
use crate::crt::primes;
use crate::kernel::{Centring, Terms, TermsMut};
use crate::product::fourier::{AnyCoding, ResidueProduct, conjugates};
use crate::product::primes::{PrimeProduct, Request, Sequence};
use crate::product::{Second, Wrap};
use crate::runtime::{Context, memory};
use crate::tuning::{
    FOURIER_RESIDUES_MAX_RATIO, FOURIER_RESIDUES_SMALL_PART, FOURIER_SQUARES_MARGIN,
    approximated_terms, conjugated_terms, fourier_matrix_fits, pinned_fourier_matrix_fits,
};
use crate::{Method, Multiplier, Result, Word};
use std::ops::Range;

/// A whole convolution of residues, or of any `u32`s.
#[derive(Clone, Copy)]
pub(crate) struct FourierConvolution<'a, W> {
    pub ring: Ring,
    /// The longer comes first.
    pub operands: [&'a [W]; 2],
    pub second: Second,
    /// No term of each operand is larger than this.
    pub largest: [u64; 2],
    /// How many primes it would take without this transform.
    pub primes: usize,
}

impl<W: Word> FourierConvolution<'_, W> {
    /// Fills `out`, and returns `true`. Returns `false` instead if the primes alone should do the work.
    pub fn run(self, cx: Context, out: &mut [W]) -> Result<bool> {
        let [long, short] = self.operands.map(<[W]>::len);
        let is_wanted = match cx.settings.pinned_method() {
            Method::FloatingPoint => true,
            // One prime is faster. So are two, if each has a thread.
            Method::Auto => {
                self.primes > 1
                    && long / FOURIER_RESIDUES_MAX_RATIO <= short
                    && cx.threads_for(out.len() * size_of::<u64>()) == 1
            }
            _ => false,
        };
        Ok(is_wanted && (self.by_conjugates(cx, out)? || self.by_approximation(cx, out)?))
    }

    /// [`run`](Self::run) by conjugates alone. A result that is a little too long wraps round, and is mended.
    pub fn by_conjugates(self, cx: Context, out: &mut [W]) -> Result<bool> {
        let (Self { ring, operands, .. }, terms) = (self, out.len());
        if !is_chosen(cx, terms, conjugated_terms(cx.isa.backend())) {
            return Ok(false);
        }
        let Some(coding) = conjugates::modulo(ring.max().wrapping_add(1)) else { return Ok(false) };
        let cycle = operands[0].len().max(terms - terms / FOURIER_RESIDUES_SMALL_PART);
        let Some(product) = self.plan(cx, AnyCoding::Conjugates(coding), cycle) else {
            return Ok(false);
        };
        let accept = |squares| product.shape.is_exact_for_conjugates(squares).then_some(());
        let body = TermsMut::new(&mut out[..product.len().min(terms)]);
        let is_exact = accept(self.likely_squares([2.0 * coding.mean_square(); 2])).is_some()
            && product.run(cx, body, operands.map(Terms::new), &accept)?.is_some();
        if is_exact {
            mend(cx, ring, (Wrap::Negacyclic, product.len()), out, operands)?;
        }
        Ok(is_exact)
    }

    /// [`run`](Self::run) by an approximation alone. The approximations wait for the primes in `out` itself, if its words are wide enough.
    pub fn by_approximation(self, cx: Context, out: &mut [W]) -> Result<bool> {
        let (Self { ring, second, largest, .. }, terms) = (self, out.len());
        let (centring, operands) =
            (Centring { largest: ring.max() }, self.operands.map(Terms::new));
        let room_len = if W::BITS == 64 { 0 } else { terms };
        // A pinned multiplier has primes of its own. Those may take all of a memory limit, and leave no room.
        let suits = cx.settings.multiplier == Multiplier::Auto
            && (room_len == 0 || cx.settings.memory_limit == usize::MAX)
            && is_chosen(cx, terms, approximated_terms(cx.isa.backend(), ring.max() >> 32 == 0));
        let plan = || self.plan(cx, AnyCoding::Centred(centring), terms);
        let Some(approximation) = suits.then(plan).flatten() else { return Ok(false) };

        let primes_for = |squares| {
            let least = approximation.shape.least_product_of_primes(squares);
            let product =
                |primes: &[u64]| primes.iter().map(|&prime| prime as f64).product::<f64>();
            primes::beside_approximation(cx.isa.backend())
                .find(|primes| primes.len() < self.primes && product(primes) >= least)
        };
        let mean_square = |largest: u64| (largest.min(ring.max() / 2) as f64).powi(2) / 3.0;
        if primes_for(self.likely_squares(largest.map(mean_square))).is_none() {
            return Ok(false);
        }
        let mut room = memory::zeroed::<u64>(room_len)?;
        let words = if W::BITS == 64 { bytemuck::cast_slice_mut(out) } else { &mut room[..] };
        let Some(primes) =
            approximation.run(cx.part(1, 3), TermsMut::Wide(words), operands, &primes_for)?
        else {
            return Ok(false);
        };

        // The result's buffer holds the approximations, so none of it may be lent as scratch.
        let request =
            Request { result_bytes: 0, ..Request::whole(operands.map(Terms::len), second, false) };
        let mut product = PrimeProduct::plan(cx, primes, request)?;
        product.build_tables(cx)?;
        let operands = operands.map(|terms| Sequence::Centred(terms, centring));
        product.run(
            cx.part(2, 3),
            operands,
            &OverApproximations::new(cx.isa, ring, primes),
            words,
        )?;
        out.iter_mut().zip(room).for_each(|(slot, residue)| *slot = W::truncate(residue));
        Ok(true)
    }

    /// A product of at least `cycle` terms, if it fits both the cache and the memory limit.
    fn plan(self, cx: Context, coding: AnyCoding, cycle: usize) -> Option<ResidueProduct> {
        let product = ResidueProduct::plan(cx, coding, cycle, self.second)?;
        let fits =
            if cx.settings.is_pinned() { pinned_fourier_matrix_fits } else { fourier_matrix_fits };
        // `fits` is for the one matrix of an integer, so here it gets all the matrices of one operand.
        let operand_bytes = product.len().saturating_mul(product.parts() * size_of::<f64>());
        (fits(operand_bytes) && product.scratch_bytes() <= cx.settings.memory_limit)
            .then_some(product)
    }

    /// What random operands' squares will hardly exceed, given what each of their residues adds in the mean.
    fn likely_squares(self, means: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| FOURIER_SQUARES_MARGIN * means[i] * self.operands[i].len() as f64)
    }
}

/// Whether a way is pinned, or is the fastest for a result of this many `terms`.
fn is_chosen(cx: Context, terms: usize, fastest: Range<usize>) -> bool {
    cx.settings.is_pinned() || fastest.contains(&terms)
}

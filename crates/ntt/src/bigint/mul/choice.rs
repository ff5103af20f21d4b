//! The choice between the base case and the two transforms. It is made nowhere else.

use super::by_fourier::ByFourier;
use super::by_primes::{ByPrimes, Cycle, cyclic_digit_bits};
use super::{Costs, MulRequest};
use crate::kernel::basecase::max_short_limbs;
use crate::product::{GROUP, Second};
use crate::runtime::Context;
use crate::tuning::{
    MERSENNE_MIN_LIMBS, MERSENNE_NARROWEST_DIGIT, TRANSFORM_MIN_SHORT_LIMBS, fourier_beats_ifma,
    fourier_cost_percent, fourier_matrix_fits, lone_fourier_matrix_fits,
    pinned_fourier_matrix_fits, shared_fourier_matrix_fits, transform_min_limbs,
};
use crate::{Error, Method, Result, Strategy};

pub(super) enum Choice {
    BaseCase,
    /// It comes planned, as only planning shows whether it is exact and fits the memory.
    Fourier(ByFourier),
    /// The primes can do any product, so they are planned afterwards.
    Primes,
}

/// The method that is pinned, if it can do the product. Otherwise it is the base case for short operands;
/// then the floating-point transform, if an exact matrix passes the test of size that is picked here;
/// and else the primes. Where there is IFMA, [`fourier_beats_ifma`] must hold too.
pub(super) fn choose(cx: Context, request: &MulRequest) -> Choice {
    let ([first_len, second_len], pinned) = (request.lens, cx.settings.pinned_method());
    // A matrix needs half to two thirds of the transforms that its products would need one by one.
    let weight = |len: usize| if request.second == Second::Entry { len + len / 2 } else { len };
    if pinned == Method::BaseCase || prefers_base_case(cx, weight(first_len), weight(second_len)) {
        return Choice::BaseCase;
    }
    let result_len = ByFourier::result_len(request);
    let is_threaded = || cx.threads_for(result_len * size_of::<u64>()) > 1;
    let matrix_fits = match pinned {
        Method::Primes => return Choice::Primes,
        Method::FloatingPoint => pinned_fourier_matrix_fits,
        _ if cx.isa.has_ifma() && !fourier_beats_ifma(first_len.min(second_len), result_len) => {
            return Choice::Primes;
        }
        _ => match (request.second == Second::Same, is_threaded()) {
            (true, false) => lone_fourier_matrix_fits,
            (false, true) => shared_fourier_matrix_fits,
            _ => fourier_matrix_fits,
        },
    };
    ByFourier::plan(cx, request, matrix_fits).map_or(Choice::Primes, Choice::Fourier)
}

/// Whether the choice is the base case, and one call of its kernel does the product. This is the quick
/// start of [`choose`], for callers to whom a few nanoseconds matter.
///
/// The base case costs about `a_len b_len`, and a transform about `a_len + b_len`.
#[inline]
pub(in crate::bigint) fn prefers_base_case(cx: Context, a_len: usize, b_len: usize) -> bool {
    let (short_len, a_len, b_len) = (a_len.min(b_len), a_len as u64, b_len as u64);
    let is_within_kernel = short_len <= max_short_limbs(cx.isa);
    let is_faster =
        || a_len * b_len < transform_min_limbs(cx.isa.backend()) as u64 * (a_len + b_len);
    match cx.settings.pinned_method() {
        Method::Auto => short_len < TRANSFORM_MIN_SHORT_LIMBS || is_within_kernel && is_faster(),
        Method::BaseCase => is_within_kernel,
        _ => short_len == 0,
    }
}

/// A cyclic product modulo primes whose cycle is exactly `cycle_len` limbs, for operands of `lens`
/// limbs. Returns `None` if there is none, or if reducing the whole product is faster.
pub(super) fn choose_mersenne_cycle(
    cx: Context,
    lens: [usize; 2],
    cycle_len: usize,
) -> Option<Cycle> {
    let (long_len, short_len) = (lens[0].max(lens[1]), lens[0].min(lens[1]));
    let may_use_primes = matches!(cx.settings.pinned_method(), Method::Auto | Method::Primes);
    if cycle_len >= long_len + short_len || !may_use_primes {
        return None;
    }
    // The digits narrow until a power of two of them fills the cycle exactly, if they can.
    let widest = Cycle::holding(cycle_len, cyclic_digit_bits(cx, short_len));
    let cycle = Cycle { bits: (cycle_len / (widest.terms / GROUP)) as u32, ..widest };
    if cycle.len() != cycle_len || cycle.bits < MERSENNE_NARROWEST_DIGIT.min(widest.bits) {
        return None;
    }
    let percent = match choose(cx, &MulRequest::whole([long_len, short_len], Second::Fresh)) {
        Choice::BaseCase if short_len < MERSENNE_MIN_LIMBS => return None,
        Choice::Fourier(_) => fourier_cost_percent(cx.isa.backend()),
        _ => 100,
    };
    let whole_cost = Costs::new(cx, short_len).transform(long_len + short_len);
    (100 * (cycle.terms as u64) < percent * whole_cost).then_some(cycle)
}

/// What a whole product of operands of `lens` limbs would do. The longer comes first.
pub(in crate::bigint) fn strategy(
    cx: Context,
    lens: [usize; 2],
    second: Second,
) -> Result<Strategy> {
    let request = MulRequest::whole(lens, second);
    let by_primes = || Ok(ByPrimes::plan(cx, &request)?.strategy(cx));
    match choose(cx, &request) {
        Choice::BaseCase => Ok(Strategy::BASE_CASE),
        Choice::Primes => by_primes(),
        Choice::Fourier(product) => {
            let replaced = match by_primes() {
                // The shortest transform modulo primes needs more memory than a short one in doubles.
                Err(Error::MemoryLimit { .. }) => Strategy::BASE_CASE,
                result => result?,
            };
            Ok(replaced.replaced_by_floating_point(product.scratch_bytes(cx)))
        }
    }
}

//! Residuals: `value - x y`, where the product nearly cancels the value. `B` is 2^64.
//!
//! A residual of `len` limbs is below `B^len / 4` in magnitude, and is written in two's complement.
//! It follows from the product modulo `B^cycle - 1` and modulo `B^low`, if `cycle + low >= len`. So a
//! transform need only be about as long as the residual, however long the product is.

use super::Middle;
use super::by_fourier::ByFourier;
use super::cyclic::{Cycle, CyclicFactor};
use super::linear::reserve;
use super::mul::{mul_into, prefers_basecase};
use super::transformed::Transformed;
use crate::Result;
use crate::kernel::limbs::{add_assign, add_cyclic, add_word, complement, negate, sub_assign};
use crate::product::Second;
use crate::runtime::{Context, memory};
use crate::tuning::transform_cost;

/// A factor that is transformed once, for many residuals.
pub(crate) struct Residual {
    len: usize,
    method: Method,
}

#[expect(clippy::large_enum_variant, reason = "a box could not report that memory has run out")]
enum Method {
    /// `low` is for the limbs that `cyclic` leaves open, or for all without it.
    Cyclic { cyclic: Option<CyclicFactor>, low: Middle },
    /// Its lengths are so many that one product modulo `B^cycle + 1` serves.
    ByFourier(ByFourier),
}

impl Residual {
    /// For residuals of `len` limbs, and other factors of at most `other_len`.
    pub fn new(cx: Context, factor: &[u64], other_len: usize, len: usize) -> Result<Self> {
        let lens = [other_len, factor.len()];
        if let Some(mut product) = by_fourier(cx, lens, Second::Prepared, len)? {
            product.prepare(cx, factor)?;
            return Ok(Self { len, method: Method::ByFourier(product) });
        }
        let cyclic = match best_cycle(cx, [factor.len(), other_len], len)? {
            Some(cycle) => CyclicFactor::new(cx, cycle, factor)?,
            None => None,
        };
        let (cx, low_len) = match &cyclic {
            Some(cyclic) => (cx.part(0, 1), low_len(len, cyclic.limbs())),
            None => (cx, len),
        };
        let low = Middle::new(cx, lowest(factor, low_len), other_len.min(low_len), 0..low_len)?;
        Ok(Self { len, method: Method::Cyclic { cyclic, low } })
    }

    /// `value - factor * other`. `value` has `len` limbs or more, and `other` is not empty.
    pub fn of(&self, cx: Context, value: &[u64], other: &[u64]) -> Result<Vec<u64>> {
        let (cyclic, low) = match &self.method {
            Method::ByFourier(product) => {
                return product.residual(cx, value, [other, &[]], self.len);
            }
            Method::Cyclic { cyclic, low } => (cyclic, low),
        };
        let low_product = |cx: Context, len: usize| -> Result<Vec<u64>> {
            let mut limbs = memory::zeroed(len)?;
            low.mul_into(cx, &mut limbs, lowest(other, len))?;
            Ok(limbs)
        };
        let Some(cyclic) = cyclic else {
            return Ok(subtracted(value, low_product(cx, self.len)?));
        };
        let low = low_product(cx.part(0, 1), low_len(self.len, cyclic.limbs()))?;
        recombined(value, self.len, cyclic.mul(cx, other)?, low)
    }
}

/// `value - root^2`, a residual of `len <= 2 * root.len()` limbs.
pub(crate) fn less_square(
    cx: Context,
    value: &[u64],
    root: &[u64],
    len: usize,
) -> Result<Vec<u64>> {
    if let Some(product) = by_fourier(cx, [root.len(); 2], Second::Same, len)? {
        return product.residual(cx, value, [root; 2], len);
    }
    let low_square = |cx: Context, len: usize| -> Result<Vec<u64>> {
        let root = lowest(root, len);
        let mut square = memory::zeroed(2 * root.len())?;
        mul_into(cx, &mut square, root, root)?;
        square.truncate(len);
        Ok(square)
    };
    if let Some(cycle) = best_cycle(cx, [root.len(); 2], len)?
        && let Some(wrapped) = cycle.mul(cx, root, root)?
    {
        let low = low_square(cx.part(0, 1), low_len(len, cycle.limbs()))?;
        return recombined(value, len, wrapped, low);
    }
    Ok(subtracted(value, low_square(cx, len)?))
}

/// The cost of one transform for a residual of `len` limbs, from factors of `lens` limbs, and the
/// cycle that has it, unless the whole product is cheapest.
pub(super) fn cheapest(lens: [usize; 2], len: usize, bits: u32) -> (u64, Option<Cycle>) {
    let cost = |limbs: usize| transform_cost(limbs, bits);
    let above = Cycle::holding(len, bits);
    let below = Cycle::holding(above.limbs() / 2, bits);
    let cycles = [above, below].into_iter().filter(|cycle| len <= 2 * cycle.limbs()).map(|cycle| {
        let low = low_len(len, cycle.limbs());
        (cost(cycle.limbs()) + cost(low.min(lens[0]) + low.min(lens[1])), Some(cycle))
    });
    let whole = (cost(lens[0] + lens[1]), None);
    cycles.fold(whole, |best, next| if next.0 < best.0 { next } else { best })
}

fn by_fourier(
    cx: Context,
    lens: [usize; 2],
    second: Second,
    len: usize,
) -> Result<Option<ByFourier>> {
    if prefers_basecase(cx.settings, lens[0], lens[1])? {
        return Ok(None);
    }
    ByFourier::for_residuals(cx, lens, second, len)
}

fn best_cycle(cx: Context, lens: [usize; 2], len: usize) -> Result<Option<Cycle>> {
    if prefers_basecase(cx.settings, lens[0], lens[1])? {
        return Ok(None);
    }
    Ok(cheapest(lens, len, Transformed::cyclic_digit_bits(cx, lens[0].min(lens[1]))).1)
}

/// The low limbs of a product that are needed beside a cycle. One at least tells the sign.
fn low_len(len: usize, cycle: usize) -> usize {
    len.saturating_sub(cycle).max(1)
}

fn lowest(limbs: &[u64], len: usize) -> &[u64] {
    &limbs[..len.min(limbs.len())]
}

/// `value - low`, modulo `B^low.len()`.
fn subtracted(value: &[u64], mut low: Vec<u64>) -> Vec<u64> {
    let value = &value[..low.len()];
    negate(&mut low);
    add_assign(&mut low, value);
    low
}

/// The residual, given the product modulo `B^wrapped.len() - 1`, and its `low` limbs.
fn recombined(value: &[u64], len: usize, mut wrapped: Vec<u64>, low: Vec<u64>) -> Result<Vec<u64>> {
    complement(&mut wrapped);
    add_cyclic(&mut wrapped, value);

    // The residual is `wrapped + turns (B^cycle - 1)`, so its low limbs are `wrapped - turns`.
    let turns = subtracted(&wrapped, subtracted(value, low));
    reserve(&mut wrapped, turns.len())?;
    wrapped.extend(&turns);
    sub_assign(&mut wrapped, &turns);
    if turns[turns.len() - 1] >> 63 == 1 {
        add_word(&mut wrapped[turns.len()..], 1);
    }
    wrapped.truncate(len);
    Ok(wrapped)
}

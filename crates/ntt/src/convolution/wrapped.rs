//! Cyclic and negacyclic convolutions: by a transform of their own length where there is one, and
//! otherwise by folding a linear convolution.

use super::definition;
use super::modular::convolve;
use super::ring::Ring;
use super::route::Route;
use crate::crt::primes::TermBound;
use crate::error::check_len;
use crate::kernel::{Direction, pointwise, word_bits};
use crate::product::primes::Request;
use crate::product::{Second, Wrap};
use crate::runtime::{Context, memory};
use crate::transform::{MixedRadix, Order, Points, is_smooth};
use crate::tuning::OWN_TABLES_MIN_TERMS;
use crate::{Engine, Result, Word};
use modmath_core::{Modulus, primes};

impl Engine {
    /// [`convolution::cyclic`](super::cyclic) on this engine.
    pub fn cyclic<W: Word>(&self, a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
        let mut out = memory::zeroed(a.len())?;
        self.cyclic_into(&mut out, a, b, modulus)?;
        Ok(out)
    }

    /// [`convolution::negacyclic`](super::negacyclic) on this engine.
    pub fn negacyclic<W: Word>(&self, a: &[W], b: &[W], modulus: W) -> Result<Vec<W>> {
        let mut out = memory::zeroed(a.len())?;
        self.negacyclic_into(&mut out, a, b, modulus)?;
        Ok(out)
    }

    /// [`convolution::cyclic_into`](super::cyclic_into) on this engine.
    pub fn cyclic_into<W: Word>(&self, out: &mut [W], a: &[W], b: &[W], modulus: W) -> Result<()> {
        self.call(|cx| wrapped(cx, Wrap::Cyclic, Ring::new(modulus.into())?, out, a, b))
    }

    /// [`convolution::negacyclic_into`](super::negacyclic_into) on this engine.
    pub fn negacyclic_into<W: Word>(
        &self,
        out: &mut [W],
        a: &[W],
        b: &[W],
        modulus: W,
    ) -> Result<()> {
        self.call(|cx| wrapped(cx, Wrap::Negacyclic, Ring::new(modulus.into())?, out, a, b))
    }
}

fn wrapped<W: Word>(
    cx: Context,
    wrap: Wrap,
    ring: Ring,
    out: &mut [W],
    a: &[W],
    b: &[W],
) -> Result<()> {
    check_len(b.len(), a.len())?;
    check_len(out.len(), a.len())?;
    if !definition::is_faster(cx, ring, [a.len(), b.len()]) {
        let is_done = if a.len().is_power_of_two() {
            by_power_of_two(cx, wrap, ring, out, a, b)?
        } else {
            by_mixed_radix(cx, wrap, ring, out, a, b)?
        };
        if is_done {
            return Ok(());
        }
    }
    let terms = convolve(cx, ring, a, b)?;
    let (bottom, top) = terms.split_at(a.len());
    out.copy_from_slice(bottom);
    for (term, &top) in out.iter_mut().zip(top) {
        *term = if wrap == Wrap::Cyclic { ring.add(*term, top) } else { ring.sub(*term, top) };
    }
    Ok(())
}

/// For a power of two and any modulus. Returns `false` if the length is too short for a transform,
/// or too long for the primes' roots or the memory limit.
fn by_power_of_two<W: Word>(
    cx: Context,
    wrap: Wrap,
    ring: Ring,
    out: &mut [W],
    a: &[W],
    b: &[W],
) -> Result<bool> {
    let (len, second) = (a.len(), Second::of(a, b));
    let ((a, a_max), (b, b_max)) = (ring.residues(cx, a)?, ring.residues(cx, b)?);
    // Terms of either sign take more room, and with this much their top digit tells which.
    let count = if wrap == Wrap::Cyclic { len as u64 } else { 4 * len as u64 };
    let bound = TermBound { first: a_max, second: b_max, count };
    let mut route = Route::plan(cx, ring, Request::wrapped(len, second, wrap), bound)?;
    if !route.product.recipe.is_own_length() {
        return Ok(false);
    }
    route.product.build_tables(cx)?;
    route.run(cx, ring, out, &a, &b).map(|()| true)
}

/// Returns `false` unless the modulus is a prime with such a transform, and that repays its tables.
fn by_mixed_radix<W: Word>(
    cx: Context,
    wrap: Wrap,
    ring: Ring,
    out: &mut [W],
    a: &[W],
    b: &[W],
) -> Result<bool> {
    let (Ring::Modulo(ring), len, multiplier) = (ring, a.len(), cx.settings.multiplier) else {
        return Ok(false);
    };
    let (prime, is_negacyclic) = (ring.modulus(), wrap == Wrap::Negacyclic);
    let order = (len as u64) << u32::from(is_negacyclic);
    let suits = is_smooth(len)
        && 1 << len.trailing_zeros() >= OWN_TABLES_MIN_TERMS
        && (prime - 1).is_multiple_of(order)
        && prime <= multiplier.max_modulus()
        && word_bits(multiplier, prime, W::BITS) == W::BITS
        && size_of_val(a) <= cx.settings.memory_limit / 5;
    let Some(root) = suits.then(|| primes::root_of_unity(prime, order).ok()).flatten() else {
        return Ok(false);
    };

    let transform = MixedRadix::<W>::new(cx, ring, Points::new(&ring, len, root, is_negacyclic))?;
    let run = |data: &mut [W], direction| {
        transform.transform(cx.part(1, 3), data, direction, Order::BitReversed)
    };
    let mut other = memory::collect(b.iter().copied())?;
    out.copy_from_slice(a);
    run(out, Direction::Forward)?;
    run(&mut other, Direction::Forward)?;
    pointwise(&*transform.prime().kernel, out, None, &other);
    run(out, Direction::Inverse).map(|()| true)
}

//! Schoolbook products and squares on limbs, by *strips*: a few limbs of one operand times all of
//! the other, with the running sum's top limbs in registers.

use crate::kernel::limbs::add_assign;
use crate::tuning::{BasecaseLimits, PORTABLE_LIMITS};

/// A way to multiply by a strip.
pub(super) trait Strips: Copy {
    /// The most limbs in a strip.
    const WIDTH: usize;
    const LIMITS: BasecaseLimits;

    /// Fills `out` with `long * strip`, plus its own first `long.len()` limbs if `ADD`. Neither
    /// operand is empty.
    fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], strip: &[u64]);
}

#[cfg(target_arch = "x86_64")]
impl Strips for modmath_core::isa::Adx {
    const WIDTH: usize = Self::MAX_WIDTH;
    const LIMITS: BasecaseLimits = crate::tuning::ADX_LIMITS;

    #[inline(always)]
    fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], strip: &[u64]) {
        Self::mul_strip::<ADD>(self, out, long, strip);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Strips for Portable {
    const WIDTH: usize = 4;
    const LIMITS: BasecaseLimits = PORTABLE_LIMITS;

    #[inline]
    fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], strip: &[u64]) {
        match *strip {
            [a] => portable_strip::<1, ADD>(out, long, [a]),
            [a, b] => portable_strip::<2, ADD>(out, long, [a, b]),
            [a, b, c] => portable_strip::<3, ADD>(out, long, [a, b, c]),
            _ => portable_strip::<4, ADD>(out, long, [strip[0], strip[1], strip[2], strip[3]]),
        }
    }
}

#[inline(always)]
fn portable_strip<const WIDTH: usize, const ADD: bool>(
    out: &mut [u64],
    long: &[u64],
    strip: [u64; WIDTH],
) {
    let (body, top) = out.split_at_mut(long.len());
    let mut window = [0; WIDTH];
    for (slot, &limb) in body.iter_mut().zip(long) {
        let (low, mut carry) = mul_add(limb, strip[0], if ADD { *slot } else { 0 }, window[0]);
        *slot = low;
        for i in 1..WIDTH {
            (window[i - 1], carry) = mul_add(limb, strip[i], window[i], carry);
        }
        window[WIDTH - 1] = carry;
    }
    top.copy_from_slice(&window);
}

/// The low and high limb of `x y + a + b`, which cannot overflow them.
#[inline(always)]
fn mul_add(x: u64, y: u64, a: u64, b: u64) -> (u64, u64) {
    let wide = u128::from(x) * u128::from(y) + u128::from(a) + u128::from(b);
    (wide as u64, (wide >> 64) as u64)
}

/// `out = long * short`; neither is empty.
#[inline(always)]
pub(super) fn multiply<S: Strips>(strips: S, out: &mut [u64], long: &[u64], short: &[u64]) {
    if short.len() <= S::WIDTH {
        return strips.mul_strip::<false>(out, long, short);
    }
    // A very narrow strip waits on its carries, so the first two share what is over.
    let mut done = ((short.len() - 1) % S::WIDTH + 1 + S::WIDTH) / 2;
    strips.mul_strip::<false>(&mut out[..long.len() + done], long, &short[..done]);
    while done < short.len() {
        let width = (short.len() - done - 1) % S::WIDTH + 1;
        strips.mul_strip::<true>(
            &mut out[done..][..long.len() + width],
            long,
            &short[done..][..width],
        );
        done += width;
    }
}

/// `out = a * a`, for `a` of more than one strip, with scratch as long as `out`. Each product of two
/// different strips is computed once and added twice.
pub(super) fn square<S: Strips>(strips: S, out: &mut [u64], a: &[u64], scratch: &mut [u64]) {
    let (len, width) = (a.len(), S::WIDTH);
    for (strip, square) in a.chunks(width).zip(out.chunks_mut(2 * width)) {
        strips.mul_strip::<false>(square, strip, strip);
    }
    // These limbs have the weight of `out[width..]`.
    let end = len + (len - 1) / width * width;
    let mixed = &mut scratch[..end - width];
    strips.mul_strip::<false>(&mut mixed[..len], &a[width..], &a[..width]);
    for start in (width..len - width).step_by(width) {
        let (strip, above) = a[start..].split_at(width);
        strips.mul_strip::<true>(&mut mixed[2 * start..len + start], above, strip);
    }
    add_assign(&mut out[width..], mixed);
    add_assign(&mut out[width..], mixed);
}

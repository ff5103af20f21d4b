//! Schoolbook products and squares on limbs, by *strips*: a few limbs of one operand times all of
//! the other, with the running sum's top limbs in registers.

use crate::tuning::{BasecaseLimits, PORTABLE_LIMITS};

/// A way to multiply by a strip.
pub(super) trait Strips: Copy {
    /// The most limbs in a strip.
    const WIDTH: usize;
    const LIMITS: BasecaseLimits;

    /// Fills `out` with `long * strip`, plus its own first `long.len()` limbs if `ADD`. Neither
    /// operand is empty.
    fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], strip: &[u64]);

    /// Fills `out` with the product of two strips of one width.
    #[inline(always)]
    fn mul_balanced(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        self.mul_strip::<false>(out, a, b);
    }

    /// Fills `out` with the square of a strip.
    #[inline(always)]
    fn square_strip(self, out: &mut [u64], a: &[u64]) {
        self.mul_balanced(out, a, a);
    }

    /// Fills `out` with the products `a[i] a[j]` for `i < j` and `i < WIDTH`, each at limb
    /// `i + j - 1`, plus its own first `a.len() - 1` limbs if `ADD`. It ends where they do.
    fn triangle_strip<const ADD: bool>(self, out: &mut [u64], a: &[u64]);

    /// Doubles `out`, and adds the square of each `a[i]` at limb `2i`. The result fits.
    fn double_and_add_squares(self, out: &mut [u64], a: &[u64]);
}

#[cfg(target_arch = "x86_64")]
impl Strips for modmath_core::isa::Adx {
    const WIDTH: usize = Self::MAX_WIDTH;
    const LIMITS: BasecaseLimits = crate::tuning::ADX_LIMITS;

    #[inline(always)]
    fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], strip: &[u64]) {
        Self::mul_strip::<ADD>(self, out, long, strip);
    }

    #[inline(always)]
    fn mul_balanced(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        Self::mul_balanced(self, out, a, b);
    }

    #[inline(always)]
    fn square_strip(self, out: &mut [u64], a: &[u64]) {
        Self::square_strip(self, out, a);
    }

    #[inline(always)]
    fn triangle_strip<const ADD: bool>(self, out: &mut [u64], a: &[u64]) {
        Self::triangle_strip::<ADD>(self, out, a);
    }

    #[inline(always)]
    fn double_and_add_squares(self, out: &mut [u64], a: &[u64]) {
        Self::double_and_add_squares(self, out, a);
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

    fn triangle_strip<const ADD: bool>(self, out: &mut [u64], a: &[u64]) {
        let (body, top) = out.split_at_mut(a.len() - 1);
        let (mut strip, mut accumulator) = ([0; Self::WIDTH], [0; Self::WIDTH]);
        for (index, (slot, &limb)) in body.iter_mut().zip(&a[1..]).enumerate() {
            // Each of the first limbs joins the strip once it has been passed.
            unrolled!(i in [0 1 2 3] < 4, { strip[i] = if i == index { a[index] } else { strip[i] } });
            portable_row::<_, ADD>(slot, &mut accumulator, strip, limb);
        }
        top.copy_from_slice(&accumulator[..top.len()]);
    }

    fn double_and_add_squares(self, out: &mut [u64], a: &[u64]) {
        let (mut shifted_out, mut carry) = (0, 0);
        for ([low, high], &limb) in out.as_chunks_mut().0.iter_mut().zip(a) {
            let (bottom, top) = mul_add(limb, limb, *low << 1 | shifted_out, carry);
            let (top, overflow) = top.overflowing_add(*high << 1 | *low >> 63);
            (shifted_out, carry) = (*high >> 63, overflow.into());
            (*low, *high) = (bottom, top);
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
    let mut accumulator = [0; WIDTH];
    for (slot, &limb) in body.iter_mut().zip(long) {
        portable_row::<WIDTH, ADD>(slot, &mut accumulator, strip, limb);
    }
    top.copy_from_slice(&accumulator);
}

/// Adds `strip * limb` to the `accumulator`, whose lowest limb then leaves it for `slot`.
#[inline(always)]
fn portable_row<const WIDTH: usize, const ADD: bool>(
    slot: &mut u64,
    accumulator: &mut [u64; WIDTH],
    strip: [u64; WIDTH],
    limb: u64,
) {
    let (low, mut carry) = mul_add(limb, strip[0], if ADD { *slot } else { 0 }, accumulator[0]);
    *slot = low;
    for i in 1..WIDTH {
        (accumulator[i - 1], carry) = mul_add(limb, strip[i], accumulator[i], carry);
    }
    accumulator[WIDTH - 1] = carry;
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

/// `out = a * a`, for two limbs or more. Each product of two different limbs is computed once.
#[inline(always)]
pub(super) fn square<S: Strips>(strips: S, out: &mut [u64], a: &[u64]) {
    let len = |rows: usize| rows + rows.min(S::WIDTH);
    (out[0], out[2 * a.len() - 1]) = (0, 0);
    strips.triangle_strip::<false>(&mut out[1..][..len(a.len() - 1)], a);
    let mut done = S::WIDTH;
    while done + 1 < a.len() {
        strips.triangle_strip::<true>(
            &mut out[2 * done + 1..][..len(a.len() - done - 1)],
            &a[done..],
        );
        done += S::WIDTH;
    }
    strips.double_and_add_squares(out, a);
}

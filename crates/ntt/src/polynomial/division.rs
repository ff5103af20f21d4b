//! Division with a remainder.

use super::field::{PrimeField, clipped, reversed};
use crate::convolution::{CyclicTransform, convolve_window};
use crate::kernel::limbs::trimmed;
use crate::runtime::{Context, memory};
use crate::{Result, Word};
use std::borrow::Cow;

impl<W: Word> PrimeField<W> {
    /// The quotient and the remainder. Neither they nor the operands have high zeros, and `d` is not zero.
    pub fn div_rem(&self, cx: Context, a: &[W], d: &[W]) -> Result<(Vec<W>, Vec<W>)> {
        if a.len() < d.len() {
            return Ok((Vec::new(), memory::collect(a.iter().copied())?));
        }
        // Read from the top down, the quotient is one of power series.
        let (len, degree) = (a.len() - d.len() + 1, d.len() - 1);
        let tops = [reversed(&a[degree..])?, reversed(&d[d.len().saturating_sub(len)..])?];
        let mut q = self.quotient(cx.part(4 * len, 4 * len + degree), &tops[0], &tops[1], len)?;
        q.reverse();
        drop(tops);
        let mut r = self.remainder(cx.part(degree, 4 * len + degree), a, &q, d)?;
        r.truncate(trimmed(&r).len());
        Ok((q, r))
    }

    /// `a - q d`, which is known to be shorter than `d`. So it can be found modulo `x^degree`, from the low terms of a
    /// product, or modulo `x^len - 1` for any `len >= degree`, from a cyclic one. This takes the shorter transform.
    fn remainder(&self, cx: Context, a: &[W], q: &[W], d: &[W]) -> Result<Vec<W>> {
        let (degree, len) = (d.len() - 1, (d.len() - 1).next_power_of_two());
        if degree + q.len().min(degree) <= len + len / 4 {
            let mut r = convolve_window(cx, self.ring, q, d, 0..degree)?;
            self.subtract_from(a, &mut r);
            return Ok(r);
        }
        let (transform, d) =
            (CyclicTransform::new(cx, self.ring, len, len, 1)?, self.folded(cx, d, len)?);
        let mut r = transform.with_room(cx, 1, |room| {
            let d = transform.operand(cx.part(1, 3), &d, &mut { room })?;
            transform.product(cx.part(2, 3), &self.folded(cx, q, len)?, d, len)
        })?;
        r.truncate(degree);
        self.subtract_from(&self.folded(cx, a, len)?, &mut r);
        Ok(r)
    }

    /// `terms` modulo `x^len - 1`.
    fn folded<'a>(&self, cx: Context, terms: &'a [W], len: usize) -> Result<Cow<'a, [W]>> {
        if terms.len() <= len {
            return Ok(Cow::Borrowed(terms));
        }
        let mut sum = memory::collect(clipped(terms, 0..len).iter().copied())?;
        terms[len..].chunks(len).for_each(|more| self.ring.add_all(cx.isa, &mut sum, more));
        Ok(Cow::Owned(sum))
    }
}
